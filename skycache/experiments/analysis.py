"""A study's rows, gathered by point."""

from collections.abc import Iterable, Mapping
from itertools import product
from statistics import fmean
from typing import Any, NamedTuple

from skycache.experiments.settings import StudySettings, label
from skycache.experiments.statistics import Estimate, estimate, paired

Point = tuple[str, ...]
"""A label on each of the study's axes."""


class Failure(NamedTuple):
    point: Point
    seed: int
    error: str


class Analysis:
    def __init__(
        self,
        settings: StudySettings,
        rows: Iterable[Mapping[str, Any]],
        failures: Iterable[Failure] = (),
    ) -> None:
        self.settings = settings
        self.axes = settings.axes
        self.failures = list(failures)
        self.runs: dict[Point, dict[int, Mapping[str, Any]]] = {
            point: {} for point in product(*self.axes.values())
        }
        for row in rows:
            self.runs[self._point_of(row)][row["seed"]] = row
        records = settings.reference.records() if settings.reference else []
        self._reference = {self._point_of(record): record for record in records}

    @property
    def rows(self) -> list[Mapping[str, Any]]:
        return [row for runs in self.runs.values() for row in runs.values()]

    @property
    def telling_axes(self) -> list[str]:
        """Those that tell points apart, or else `case`."""
        return [axis for axis, labels in self.axes.items() if len(labels) > 1] or ["case"]

    @property
    def baseline(self) -> tuple[str, str]:
        """An axis and its label. With one case, it is the first value of the first varied key."""
        axis = self.telling_axes[0]
        return axis, (self.settings.baseline if axis == "case" else None) or self.axes[axis][0]

    def labels(self, point: Point) -> dict[str, str]:
        return dict(zip(self.axes, point, strict=True))

    def mean(self, point: Point, figure: str) -> Estimate:
        return estimate(self._values(point, figure).values())

    def pairs(self) -> list[tuple[Point, Point]]:
        """Each point off the baseline, with the one on it that is otherwise the same."""
        axis, base = self.baseline
        pairs = [
            (point, tuple((self.labels(point) | {axis: base}).values())) for point in self.runs
        ]
        return [(point, other) for point, other in pairs if point != other]

    def difference(self, point: Point, other: Point, figure: str) -> Estimate:
        return paired(self._values(point, figure), self._values(other, figure))

    def reference(self, point: Point, figure: str) -> float | None:
        return self._reference.get(point, {}).get(figure)

    def reference_error(self, figure: str) -> float | None:
        """The mean absolute error, over the points that have both a mean and a reference."""
        pairs = [(self.mean(p, figure).mean, self.reference(p, figure)) for p in self.runs]
        errors = [abs(a - b) for a, b in pairs if a is not None and b is not None]
        return fmean(errors) if errors else None

    def _values(self, point: Point, figure: str) -> dict[int, float]:
        runs = self.runs[point]
        return {seed: row[figure] for seed, row in runs.items() if row.get(figure) is not None}

    def _point_of(self, record: Mapping[str, Any]) -> Point:
        return tuple(label(record.get(axis, labels[0])) for axis, labels in self.axes.items())
