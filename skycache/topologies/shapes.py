"""Regular networks, with `spacing` metres between neighbours."""

import math

from skycache.topologies.topology import Site, Topology


def line(size: int, spacing: float) -> Topology:
    return _rows(size, size, spacing)


def grid(size: int, spacing: float, columns: int | None = None) -> Topology:
    """Filled row by row. Without `columns`, as near to a square as `size` allows."""
    return _rows(size, columns or math.ceil(math.sqrt(size)), spacing)


def ring(size: int, spacing: float) -> Topology:
    if size < 3:
        return line(size, spacing)
    turn = math.tau / size
    radius = spacing / (2 * math.sin(turn / 2))
    return Topology.of(
        (
            Site(str(i), radius * math.cos(i * turn), radius * math.sin(i * turn))
            for i in range(size)
        ),
        ((i, (i + 1) % size) for i in range(size)),
    )


def _rows(size: int, width: int, spacing: float) -> Topology:
    across = [(i - 1, i) for i in range(size) if i % width]
    down = [(i - width, i) for i in range(width, size)]
    sites = (Site(str(i), i % width * spacing, i // width * spacing) for i in range(size))
    return Topology.of(sites, across + down)
