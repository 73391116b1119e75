"""Movements as a file gives them, held as columns of numbers so that millions fit."""

import unicodedata
from array import array
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from skycache.model.errors import InputError
from skycache.topologies.geography import is_on_earth
from skycache.world.mobility.waypoints import Course, Waypoint

MAX_MOVERS = 100_000
MAX_POSITIONS = 20_000_000
LARGEST = 1e12
"""Of a time, a coordinate or a speed."""

_SLOWEST = 0.01
"""Metres a second. As many degrees a second would be a kilometre a second."""


class Tracks(NamedTuple):
    """Each mover's positions side by side, in order of time."""

    labels: list[str]
    """The file's own ids, in order of first appearance."""
    bounds: list[int]
    """Where each mover's positions begin, and where the last one's end."""
    times: NDArray[np.float64]
    places: NDArray[np.float64]
    """A row of x and a row of y; or of longitudes and latitudes."""
    present: NDArray[np.bool_]

    def course(self, mover: int) -> Course:
        own = slice(self.bounds[mover], self.bounds[mover + 1])
        columns = self.times, *self.places, self.present
        return map(Waypoint, *(column[own].data for column in columns))

    def start(self, mover: int) -> tuple[float, float]:
        """Where it is at time 0."""
        own = slice(self.bounds[mover], self.bounds[mover + 1])
        x, y = (float(np.interp(0, self.times[own], axis[own])) for axis in self.places)
        return x, y

    def move_like_degrees(self) -> bool | None:
        """Whether all is too slow to be in metres. None if nothing moves."""
        lengths, seconds = np.hypot(*np.diff(self.places)), np.diff(self.times)
        moving = (lengths > 0) & self.present[:-1]
        moving[np.array(self.bounds[1:-1], int) - 1] = False
        if not moving.any():
            return None
        return bool(lengths[moving].sum() < _SLOWEST * seconds[moving].sum())


class Recording:
    """Positions may come in any order. A reader keeps `line` up to date, for the errors."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.line = 1
        self.labels: list[str] = []
        self.in_degrees: bool | None = False
        """None if the format has both, and the file does not say which."""
        self.off_earth: InputError | None = None
        """What to raise if it turns out to be in degrees."""
        self._indexes: dict[tuple[str, str], int] = {}
        self._movers, self._present = array("I"), array("B")
        self._times, self._xs, self._ys = array("d"), array("d"), array("d")

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.path}, line {self.line}: {problem}")

    def number(self, text: str, what: str) -> float:
        try:
            number = float(text)
        except ValueError:
            raise self.error(f"{what} should be a number, not {text!r:.40}") from None
        if not abs(number) <= LARGEST:
            raise self.error(f"{what} should be a number up to {LARGEST:g}, not {text!r:.40}")
        return number

    def mover(self, label: str, kind: str = "") -> int:
        """Its index. Two of different kinds may have one label."""
        label = unicodedata.normalize("NFC", label)
        index = self._indexes.setdefault((kind, label), len(self.labels))
        if index == len(self.labels):
            if index >= MAX_MOVERS:
                raise self.error(f"more than the limit of {MAX_MOVERS:,} that move")
            self.labels.append(label)
        return index

    def add(self, mover: int, time: float, x: float, y: float, *, present: bool = True) -> None:
        """Of two at one time, the later holds from then on."""
        self.check_room(len(self._times))
        if not self.off_earth and not is_on_earth(y, x):
            self.off_earth = self.error(f"{x, y} is not a longitude and latitude in degrees")
        self._movers.append(mover)
        self._times.append(time)
        self._xs.append(x)
        self._ys.append(y)
        self._present.append(present)

    def check_room(self, positions: int) -> None:
        if positions >= MAX_POSITIONS:
            raise self.error(f"more than the limit of {MAX_POSITIONS:,} positions")

    def tracks(self) -> Tracks:
        if not self._times:
            raise self.error("it ends without a position")
        order = np.lexsort((self._times, self._movers))
        bounds = [0, *np.bincount(self._movers).cumsum().tolist()]
        times, xs, ys = (np.asarray(column)[order] for column in (self._times, self._xs, self._ys))
        present = np.asarray(self._present, bool)[order]
        return Tracks(self.labels, bounds, times, np.array([xs, ys]), present)
