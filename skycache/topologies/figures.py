"""The figures by which topologies are compared."""

from typing import Any

import networkx as nx
import numpy as np

from skycache.topologies.topology import Topology


def describe(topology: Topology) -> dict[str, Any]:
    """Path lengths are those of the largest component."""
    graph = topology.graph
    connected = topology.largest_component().graph
    total = longest = 0
    for _, hops in nx.all_pairs_shortest_path_length(connected):
        total += sum(hops.values())
        longest = max(longest, *hops.values())
    return {
        "nodes": len(topology.sites),
        "links": len(topology.links),
        "components": nx.number_connected_components(graph),
        "degree": _spread([len(graph[site]) for site in graph]),
        "link_length_m": _spread(topology.lengths),
        "clustering": round(nx.average_clustering(graph), 3),
        "mean_path_hops": round(total / max(1, len(connected) * (len(connected) - 1)), 3),
        "diameter": longest,
    }


def _spread(values: list[float]) -> dict[str, float] | None:
    if not values:
        return None
    low, middle, high = np.percentile(values, [0, 50, 100]).round(1).tolist()
    return {"min": low, "median": middle, "max": high}
