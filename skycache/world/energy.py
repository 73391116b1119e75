"""What flying, sending and caching cost, and the batteries that pay for them."""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

from skycache.model.ids import Link

RECEIVE_SHARE = 0.5
"""Of the transmit power: what a UAV spends on taking a content from a user."""

Use = Literal["radio", "cache"]


class EnergyModel(NamedTuple):
    transmit_power: float
    read_per_byte: float
    write_per_byte: float

    def sending(self, size: int, rate: float) -> float:
        return self.transmit_power * 8 * size / rate

    def receiving(self, size: int, rate: float) -> float:
        return RECEIVE_SHARE * self.sending(size, rate)

    def reading(self, size: int) -> float:
        return self.read_per_byte * size

    def writing(self, size: int) -> float:
        return self.write_per_byte * size

    def crossing(self, link: Link, size: int, rate: float, *, from_user: bool) -> tuple[str, float]:
        """Which UAV pays for one link, and how much."""
        if from_user:
            return link[1], self.receiving(size, rate)
        return link[0], self.sending(size, rate)


class Batteries:
    """Flight drains every battery steadily, so only the other uses need to be booked."""

    def __init__(self, initial: Mapping[str, float], fly_power: float) -> None:
        self.initial = initial
        self.died: dict[str, float] = {}
        self.next_death = math.inf
        self._fly_power = fly_power
        self._for_flight = dict(initial)
        """Of each living UAV: its initial energy, less all that radio and cache have used."""
        self._used: dict[str, float] = {"radio": 0.0, "cache": 0.0}
        self._find_next_death(0.0)

    def left(self, now: float) -> dict[str, float]:
        """Joules in each living UAV."""
        flown = self._fly_power * now
        return {uav: max(0.0, joules - flown) for uav, joules in self._for_flight.items()}

    def draw(self, now: float, uav: str, joules: float, use: Use) -> None:
        had = self._for_flight.get(uav)
        if had is None:
            return
        joules = min(joules, max(0.0, had - self._fly_power * now))
        self._used[use] += joules
        self._for_flight[uav] = had - joules
        if had != math.inf:
            self.next_death = min(self.next_death, self._empty_at(now, had - joules))

    def remove_empty(self, now: float) -> list[str]:
        empty = [u for u, joules in self._for_flight.items() if self._empty_at(now, joules) <= now]
        for uav in empty:
            del self._for_flight[uav]
            self.died[uav] = now
        self._find_next_death(now)
        return empty

    def used(self, now: float) -> dict[str, float]:
        airborne = sum(self.died.values()) + now * len(self._for_flight)
        return {"flight": self._fly_power * airborne, **self._used}

    def _find_next_death(self, now: float) -> None:
        self.next_death = self._empty_at(now, min(self._for_flight.values(), default=math.inf))

    def _empty_at(self, now: float, for_flight: float) -> float:
        if self._fly_power:
            return max(now, for_flight / self._fly_power)
        return now if for_flight <= 0 else math.inf
