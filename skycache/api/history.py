"""The run's totals over time, in bounded space, so that a page opened late can chart it all."""

from collections import deque
from math import isfinite
from statistics import fmean

from skycache.model.outcome import SOURCES
from skycache.runtime.flight import Entry, Flight
from skycache.runtime.state import Record

MOST_SAMPLES = 300
MOST_MARKS = 1000
_MARKED = ("swap", "fault", "policy_failed")


class History:
    """Samples each wall second. They hold totals, so dropping one loses no request or joule."""

    def __init__(self, flight: Flight) -> None:
        self._flight = flight
        self._recent: deque[Record] = deque(maxlen=MOST_SAMPLES)
        self._whole: list[Record] = []
        self._marks: deque[Entry] = deque(maxlen=MOST_MARKS)
        self._taken = 0
        self._stride = 1
        flight.on_entry.append(self._on_entry)
        flight.agenda.add(0.0, self._on_time)

    def read(self, *, recent: bool) -> Record:
        """Call it on the flight's thread. The last sample is of this moment."""
        now = self._sample()
        kept = self._recent if recent else self._whole
        samples = [*(each for each in kept if each["time"] < now["time"]), now]
        marks = [mark for mark in self._marks if mark["time"] >= samples[0]["time"]]
        return {"samples": samples, "marks": marks}

    def _on_entry(self, entry: Entry) -> None:
        if entry["event"] in _MARKED:
            self._marks.append(entry)

    def _on_time(self) -> None:
        sample = self._sample()
        self._recent.append(sample)
        if self._taken % self._stride == 0:
            self._whole.append(sample)
        if len(self._whole) > MOST_SAMPLES:
            del self._whole[1::2]
            self._stride *= 2
        self._taken += 1
        self._flight.agenda.add(self._taken * self._flight.scenario.speed, self._on_time)

    def _sample(self) -> Record:
        now, tally = self._flight.now, self._flight.tally
        used = self._flight.world.batteries.used(now)
        return {
            "time": round(now, 6),
            "served": {source: tally.counts[source] for source in SOURCES},
            "failed": tally.counts["failed"],
            "origin_bytes": tally.origin_bytes,
            "bytes_delivered": tally.bytes_delivered,
            "energy_j": {use: round(joules, 6) for use, joules in used.items()},
            "charge": self._charge(),
        }

    def _charge(self) -> Record | None:
        batteries = self._flight.world.batteries
        left = batteries.left(self._flight.now)
        shares = [
            left.get(uav, 0.0) / full for uav, full in batteries.initial.items() if isfinite(full)
        ]
        if not shares:
            return None
        return {"mean": round(fmean(shares), 6), "lowest": round(min(shares), 6)}
