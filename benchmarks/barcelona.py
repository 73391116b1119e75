"""How like segments of the real mesh are the generated networks? Give it the capture's path."""

import sys
from random import Random

import numpy as np

from skycache.topologies.figures import describe
from skycache.topologies.settings import TopologySettings
from skycache.topologies.sources import build_topology, read_source
from skycache.topologies.topology import Topology

NETWORKS = 200


def generated() -> list[Topology]:
    return [build_topology(TopologySettings(), seed) for seed in range(NETWORKS)]


def segments(capture: str) -> list[Topology]:
    whole = read_source(TopologySettings(source=capture), 1).topology
    return [whole.segment(20, Random(seed)) for seed in range(NETWORKS)]


def quantiles(networks: list[Topology]) -> dict[str, list[float]]:
    """Seven for what is pooled over the networks; 10, 50 and 90% for what each has one of."""
    pooled = {
        "length": [length for each in networks for length in each.lengths],
        "degree": [len(each.graph[site]) for each in networks for site in each.graph],
    }
    described = [describe(each) for each in networks]
    return {
        name: np.percentile(values, [0, 10, 25, 50, 75, 90, 100]).round().tolist()
        for name, values in pooled.items()
    } | {
        name: np.percentile([each[name] for each in described], [10, 50, 90]).round(2).tolist()
        for name in ("links", "clustering", "mean_path_hops", "diameter")
    }


if __name__ == "__main__":
    sources = {"generated": generated()} | {path: segments(path) for path in sys.argv[1:]}
    for source, networks in sources.items():
        print(source)
        for name, values in quantiles(networks).items():
            print(f"  {name:<16}", *(f"{value:>7,g}" for value in values))
