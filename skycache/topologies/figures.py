"""The figures by which topologies are compared."""

from collections.abc import Sequence
from random import Random
from typing import Any

import networkx as nx
import numpy as np

from skycache.topologies.topology import Topology

EXACT_UP_TO = 1000
_SAMPLE = 100


def describe(topology: Topology) -> dict[str, Any]:
    """Clustering and paths are the largest component's, from a sample if it is large."""
    graph = topology.graph
    connected = topology.largest_component().graph
    starts = _sample(connected)
    total = longest = 0
    for start in starts:
        hops = nx.single_source_shortest_path_length(connected, start).values()
        total, longest = total + sum(hops), max(longest, *hops)
    return {
        "nodes": len(topology.sites),
        "links": len(topology.links),
        "components": nx.number_connected_components(graph),
        "largest": {"nodes": len(connected), "links": connected.number_of_edges()},
        "span_m": round(topology.span, 1),
        "degree": _spread([len(graph[site]) for site in graph]),
        "link_length_m": _spread(topology.lengths),
        "clustering": round(nx.average_clustering(connected, starts), 3),
        "mean_path_hops": round(total / max(1, len(starts) * (len(connected) - 1)), 3),
        "diameter": longest,
        "sampled": len(starts) < len(connected),
    }


def _sample(graph: "nx.Graph[int]") -> list[int]:
    return list(graph) if len(graph) <= EXACT_UP_TO else Random(0).sample(list(graph), _SAMPLE)


def _spread(values: Sequence[float]) -> dict[str, float] | None:
    if not values:
        return None
    low, middle, high = np.percentile(values, [0, 50, 100]).round(1).tolist()
    return {"min": low, "median": middle, "max": high}
