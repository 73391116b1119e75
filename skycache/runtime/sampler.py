"""`uavs.csv`: each UAV over time, thinned as the run grows so that it stays small."""

import math
from itertools import islice
from pathlib import Path

from skycache.files.output import Appender, replacing
from skycache.runtime.flight import Flight
from skycache.runtime.rows import UavRow, uav_rows

MOST_SAMPLES = 1000
_AIMED_AT = 240


class Sampler:
    def __init__(self, flight: Flight, path: Path) -> None:
        self._flight = flight
        self._path = path
        self._file = Appender(path)
        self._file.table.write(UavRow._fields)
        horizon = flight.assembly.horizon
        self._period = float(math.ceil(horizon / _AIMED_AT) or 1) if horizon < math.inf else 5.0
        self._samples = 0
        self._last = -1.0
        flight.agenda.add(0.0, self._on_time)

    def flush(self) -> None:
        self._file.flush()

    def close(self) -> None:
        if self._flight.now > self._last:
            self._sample()
        self.flush()

    def _on_time(self) -> None:
        self._sample()
        if self._samples == MOST_SAMPLES - 1:
            self._thin()
        self._flight.agenda.add(self._samples * self._period, self._on_time)

    def _sample(self) -> None:
        self._file.table.write_all(uav_rows(self._flight))
        self._samples += 1
        self._last = self._flight.now

    def _thin(self) -> None:
        """Keep every other sample, and from now on take them half as often."""
        self.flush()
        uavs = len(self._flight.world.cast.nodes)
        with self._path.open(encoding="utf-8") as old, replacing(self._path) as new:
            new.write(next(old))
            while sample := list(islice(old, 2 * uavs)):
                new.writelines(sample[:uavs])
        self._samples = math.ceil(self._samples / 2)
        self._period *= 2
