"""A workload under way: it puts its requests on a flight's agenda, one at a time."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from skycache.model.outcome import Outcome
from skycache.runtime.tally import Tally
from skycache.workloads.arrival import Arrival

if TYPE_CHECKING:
    from skycache.runtime.flight import Flight


class Workload:
    def __init__(self, flight: "Flight", arrivals: Iterator[Arrival], duration: float | None):
        self.running = False
        self.tally: Tally | None = None
        """Set it before the start, to count this workload's requests apart from the rest."""
        self._flight = flight
        self._arrivals = arrivals
        self._duration = math.inf if duration is None else duration
        self._open = 0
        self._stopped = False

    @property
    def state(self) -> str:
        if self._stopped:
            return "stopped"
        return "running" if self.running or self._open else "finished"

    def start(self, *, lasts: bool) -> None:
        """One that `lasts` runs out its duration even if it has no more requests."""
        self.running = True
        self._lasts = lasts
        self._began = self._flight.now
        self._schedule()

    def stop(self) -> None:
        """Requests that are under way go on."""
        self._stopped = self._stopped or self.running
        self._finish()

    def _schedule(self) -> None:
        arrival = next(self._arrivals, None)
        if arrival and arrival.time <= self._duration:
            self._next = arrival
            self._flight.agenda.add(self._began + arrival.time, self._arrive)
        elif arrival or self._lasts:
            self._flight.agenda.add(self._began + self._duration, self._finish)
        else:
            self._finish()

    def _arrive(self) -> None:
        if not self.running:
            return
        flight = self._flight
        _, user, content, size = self._next
        if user in flight.world.departed or user in flight.world.motion.absent:
            for tally in flight.tally, self.tally:
                if tally and flight.now >= tally.warmup:
                    tally.unsent += 1
        elif self.tally:
            self._open += 1
            flight.request(user, content, size, self._count)
        else:
            flight.request(user, content, size)
        self._schedule()

    def _count(self, outcome: Outcome) -> None:
        assert self.tally
        self._open -= 1
        self.tally.add(outcome)

    def _finish(self) -> None:
        self.running = False
        self._arrivals = iter(())
