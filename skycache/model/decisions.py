"""What policies answer with."""

from collections.abc import Collection, Mapping
from itertools import pairwise
from types import MappingProxyType
from typing import NamedTuple

from skycache.model.ids import ORIGIN, Link


class Plan(NamedTuple):
    """The UAVs whose caches are on, and any scores that other seams may want."""

    active: Collection[str]
    scores: Mapping[str, float] = MappingProxyType({})


class Route(NamedTuple):
    """From `source` (a UAV's cache, a user or the origin) to `sink` (a user or a UAV's cache).

    `path` holds the UAVs between them, the source's first and the sink's last.
    """

    source: str
    path: tuple[str, ...]
    sink: str

    @property
    def from_uav(self) -> bool:
        return self.source == self.path[0]

    @property
    def from_user(self) -> bool:
        return not self.from_uav and self.source != ORIGIN

    @property
    def links(self) -> tuple[Link, ...]:
        """The radio links that it crosses. Caches and the origin are wired to their UAV."""
        stops = self.path
        if self.from_user:
            stops = (self.source, *stops)
        if self.sink != stops[-1]:
            stops = (*stops, self.sink)
        return tuple(pairwise(stops))


class Push(NamedTuple):
    """A content to send to the cache at the end of `route` before anyone asks for it."""

    content: str
    route: Route
