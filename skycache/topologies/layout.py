"""Places for nodes that come without any. The same graph always gets the same ones."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean, median

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from skycache.topologies.geography import Point

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_LARGEST_TO_RELAX = 400
_RELAXATIONS = 80

Points = NDArray[np.float64]


def place(graph: "nx.Graph[int]", known: Mapping[int, Point], spacing: float) -> dict[int, Point]:
    """Every node's place. Components with no known place are set in rows below the rest."""
    places = _among_neighbours(graph, known, spacing)
    unplaced = [node for node in graph if node not in places]
    apart = [sorted(nodes) for nodes in nx.connected_components(graph.subgraph(unplaced))]
    left = x = min((x for x, _ in places.values()), default=0.0)
    top = bottom = min((y for _, y in places.values()), default=spacing) - spacing
    row_width = spacing * math.sqrt(2 * len(graph))
    for nodes in sorted(apart, key=lambda nodes: (-len(nodes), nodes[0])):
        points = spacing * _by_hops(graph, nodes)
        points += (x - points[:, 0].min(), top - points[:, 1].max())
        places.update(zip(nodes, map(tuple, points.round(1).tolist()), strict=True))
        x, bottom = points[:, 0].max() + spacing, min(bottom, points[:, 1].min())
        if x > left + row_width:
            x, top = left, bottom - spacing
    return places


def _among_neighbours(
    graph: "nx.Graph[int]", known: Mapping[int, Point], spacing: float
) -> dict[int, Point]:
    """Outwards from the known: amid a node's placed neighbours, and a step aside from its like."""
    places = dict(known)
    lengths = [math.dist(known[a], known[b]) for a, b in graph.edges if a in known and b in known]
    step = median([length for length in lengths if length] or [spacing]) / 4
    wave = set(known)
    while wave := {other for node in wave for other in graph[node] if other not in places}:
        found = {}
        for node in wave:
            around = [places[other] for other in graph[node] if other in places]
            x, y = map(fmean, zip(*around, strict=True))
            angle = node * _GOLDEN_ANGLE
            found[node] = round(x + step * math.cos(angle), 1), round(y + step * math.sin(angle), 1)
        places |= found
    return places


def _by_hops(graph: "nx.Graph[int]", nodes: Sequence[int]) -> Points:
    """A component, with distances that follow hop counts and a median link of 1."""
    if len(nodes) < 3:
        return np.array([(float(index), 0.0) for index in range(len(nodes))])

    def hops_from(index: int) -> Points:
        hops = nx.single_source_shortest_path_length(graph, nodes[index])
        return np.array([hops[node] for node in nodes], dtype=float)

    # Each axis runs between two far-apart nodes.
    poles = [hops_from(int(hops_from(0).argmax()))]
    for _ in range(3):
        poles.append(hops_from(int(np.min(poles, axis=0).argmax())))
    angles = np.arange(len(nodes)) * _GOLDEN_ANGLE
    points: Points = np.column_stack(
        [poles[0] - poles[1] + np.cos(angles), poles[2] - poles[3] + np.sin(angles)]
    )
    if len(nodes) <= _LARGEST_TO_RELAX:
        points = _relax(points / 2, np.array([hops_from(index) for index in range(len(nodes))]))
    at = dict(zip(nodes, points.tolist(), strict=True))
    return points / (median(math.dist(at[a], at[b]) for a, b in graph.edges(nodes)) or 1.0)


def _relax(points: Points, hops: Points) -> Points:
    """Stress majorisation: each node moves to where the others would have it, the near most."""
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    weights /= weights.sum(axis=1, keepdims=True)
    plane = points[:, 0] + 1j * points[:, 1]
    for _ in range(_RELAXATIONS):
        apart = plane[:, None] - plane
        plane = (weights * (plane + hops * apart / np.maximum(abs(apart), 1e-9))).sum(axis=1)
    return np.column_stack([plane.real, plane.imag])
