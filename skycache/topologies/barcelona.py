"""A generated mesh with the shape of 20-site segments of the qMp network in Sants, Barcelona.

Sites crowd towards the middle. Each has a lognormal prominence, as a tall roof has, and pairs
that are prominent and near are linked first, with some luck. The constants are fitted to the
real segments' link lengths, degrees, clustering and path lengths (docs/topologies.md).
"""

import math
from heapq import nlargest
from random import Random

import networkx as nx
import numpy as np

from skycache.topologies.topology import Site, Topology

FITTED_SIZE = 20
LINKS_PER_SITE = 2.35
LINKS_SPREAD = 0.13
RADIUS = 3600
CROWDING = 1.69
"""A site's distance from the middle is a uniform draw to this power; 0.5 would be even."""
REACH = 680
"""Metres that cost a pair one point of appeal."""
PROMINENCE_SPREAD = 0.92
LUCK_SPREAD = 0.73
_CANDIDATES = 24


def barcelona(size: int, random: Random) -> Topology:
    """A larger network covers more ground, at the same density."""
    rng = np.random.default_rng(random.getrandbits(128))
    scale = math.sqrt(size / FITTED_SIZE)
    # Crowding fades with size, or the middle of a large network would be one heap.
    exponent = 0.5 + (CROWDING - 0.5) / max(1.0, scale)
    distance = RADIUS * scale * ((rng.permutation(size) + rng.random(size)) / size) ** exponent
    bearing = rng.uniform(0, math.tau, size)
    x, y = distance * np.cos(bearing), distance * np.sin(bearing)
    prominence = rng.normal(0, PROMINENCE_SPREAD, size)

    appeal: dict[tuple[int, int], float] = {}
    for site in range(1, size):
        apart = np.hypot(x[:site] - x[site], y[:site] - y[site])
        scores = prominence[:site] + prominence[site] - apart / REACH
        scores += rng.normal(0, LUCK_SPREAD, site)
        for other in np.argsort(-scores)[:_CANDIDATES].tolist():
            appeal[other, site] = float(scores[other])

    candidates: nx.Graph[int] = nx.Graph()
    candidates.add_weighted_edges_from((a, b, score) for (a, b), score in appeal.items())
    backbone = {(min(link), max(link)) for link in nx.maximum_spanning_tree(candidates).edges}
    wanted = round(size * LINKS_PER_SITE * rng.lognormal(0, LINKS_SPREAD / max(1.0, scale)))
    wanted = min(wanted, size * (size - 1) // 4)
    others = (pair for pair in appeal if pair not in backbone)
    return Topology.of(
        (Site(str(i), float(x[i]), float(y[i])) for i in range(size)),
        [*backbone, *nlargest(wanted - len(backbone), others, key=appeal.__getitem__)],
    )
