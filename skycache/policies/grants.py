"""Knowledge that no real controller has. A policy must declare it, and a scenario grant it."""

import math
from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from typing import Literal

from skycache.files.settings import SettingError
from skycache.workloads.arrival import Arrival

Grant = Literal["rates", "future"]

MOST_FORESEEN = 20_000_000


def require(name: str, needs: Iterable[Grant], granted: Collection[Grant]) -> None:
    for need in needs:
        if need not in granted:
            raise SettingError("grants", f"the policy {name!r} needs `grants: [{need}]`")


class Future:
    """The requests that the scenario's workload will make, and where users will go."""

    def __init__(
        self,
        arrivals: Iterable[Arrival],
        horizon: float,
        next_node: Callable[[str, float], str | None],
    ) -> None:
        if horizon == math.inf:
            raise SettingError("duration", "needed, since the future is granted")
        self.next_node = next_node
        self._times = array("d")
        self._places: defaultdict[str, array[int]] = defaultdict(lambda: array("I"))
        for place, arrival in enumerate(arrivals):
            if arrival.time > horizon:
                break
            if place >= MOST_FORESEEN:
                raise SettingError("duration", f"at most {MOST_FORESEEN:,} requests are foreseen")
            self._times.append(arrival.time)
            self._places[arrival.content].append(place)

    def next_place(self, content: str, now: float, made: int) -> float:
        """`made`, the count of its requests so far, tells apart those that share a time."""
        places = self._places.get(content, ())
        index = bisect_left(places, bisect_left(self._times, now))
        while index < min(made, len(places)) and self._times[places[index]] == now:
            index += 1
        return places[index] if index < len(places) else math.inf
