"""Transfers as fluid flows over shared links."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from heapq import heapify, heappop, heappush

from skycache.model.engine import GOODPUT
from skycache.model.ids import Link
from skycache.simulation.fairness import Path, entangled, max_min

_BYTES_PER_BIT = GOODPUT / 8


class _Bundle:
    """The flows on one path. They all move at one rate, so one odometer serves them all."""

    __slots__ = ("finishes", "odometer", "rate", "since")

    def __init__(self) -> None:
        self.finishes: list[tuple[float, int]] = []
        """A heap of the reading at which each flow is complete, and its id."""
        self.odometer = self.rate = self.since = 0.0

    def read(self, now: float) -> float:
        self.odometer += self.rate * (now - self.since)
        self.since = now
        return self.odometer


class Flows:
    """A flow that has the network to itself is entered in the books only if that changes."""

    def __init__(self) -> None:
        self.next_finish = math.inf
        self._capacity: Mapping[Link, float] = {}
        self._bottlenecks: dict[Path, float] = {}
        self._alone: tuple[float, int, Path, int] | None = None
        self._bundles: dict[Path, _Bundle] = {}
        self._due: dict[Path, float] = {}
        self._users: defaultdict[Link, dict[Path, None]] = defaultdict(dict)

    def set_capacity(self, now: float, capacity: Mapping[Link, float]) -> None:
        self._open_books()
        self._capacity, self._bottlenecks = capacity, {}
        if self._bundles:
            self._share(now, self._bundles.keys())

    def add(self, now: float, flow: int, path: Path, size: int) -> None:
        if self._alone or self._bundles:
            self._open_books()
            self._enter(now, flow, path, size)
        else:
            self._alone = now, flow, path, size
            rate = self._bottlenecks.get(path) or self._bottleneck(path)
            self.next_finish = now + size / rate if rate > 0 else math.inf

    def pop_finished(self, now: float) -> int:
        """The flow that `next_finish` spoke of."""
        if self._alone:
            flow, self._alone, self.next_finish = self._alone[1], None, math.inf
            return flow
        path = min(self._due, key=self._due.__getitem__)
        _, flow = heappop(self._bundles[path].finishes)
        self._left(now, path)
        return flow

    def remove(self, now: float, flow: int, path: Path) -> float:
        """Returns the bytes that it had still to move."""
        self._open_books()
        bundle = self._bundles[path]
        entry = next(entry for entry in bundle.finishes if entry[1] == flow)
        bundle.finishes.remove(entry)
        heapify(bundle.finishes)
        missing = entry[0] - bundle.read(now)
        self._left(now, path)
        return missing

    def _bottleneck(self, path: Path) -> float:
        rate = self._bottlenecks[path] = max_min({path: 1}, self._capacity)[path] * _BYTES_PER_BIT
        return rate

    def _open_books(self) -> None:
        if self._alone:
            self._enter(*self._alone)
            self._alone = None

    def _enter(self, now: float, flow: int, path: Path, size: int) -> None:
        bundle = self._bundles.get(path)
        if bundle is None:
            bundle = self._bundles[path] = _Bundle()
            for link in path:
                self._users[link][path] = None
        heappush(bundle.finishes, (bundle.read(now) + size, flow))
        self._share(now, (path,))

    def _left(self, now: float, path: Path) -> None:
        if not self._bundles[path].finishes:
            del self._bundles[path], self._due[path]
            for link in path:
                del self._users[link][path]
        self._share(now, (path,))

    def _share(self, now: float, changed: Collection[Path]) -> None:
        bundles = self._bundles
        if bundles:
            paths = entangled(changed, self._users) if len(bundles) > 1 else bundles
            counts = {path: len(bundles[path].finishes) for path in paths if path in bundles}
            for path, rate in max_min(counts, self._capacity).items():
                bundle = bundles[path]
                missing = max(0.0, bundle.finishes[0][0] - bundle.read(now))
                bundle.rate = rate * _BYTES_PER_BIT
                self._due[path] = now + missing / bundle.rate if rate > 0 else math.inf
        self.next_finish = min(self._due.values()) if self._due else math.inf
