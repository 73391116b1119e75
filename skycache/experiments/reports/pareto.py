"""Two figures against each other, and the cases that no other beats on both."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

from skycache.experiments.analysis import Analysis
from skycache.experiments.figures import style
from skycache.experiments.reports.blocks import Block, Figure, series

K = TypeVar("K")


def pareto_plots(analysis: Analysis) -> Iterator[Block]:
    bases = dict(analysis.pairs())
    for plot in analysis.settings.pareto:
        across, up = style(plot.x), style(plot.y)
        dots, scores = [], {}
        for point in analysis.runs:
            x, y = analysis.mean(point, plot.x).mean, analysis.mean(point, plot.y)
            if x is not None and y.mean is not None:
                name = ", ".join(analysis.labels(point)[axis] for axis in analysis.telling_axes)
                margin = point in bases and analysis.difference(point, bases[point], plot.y).margin
                spread = [(y.mean + side * margin) * up.scale for side in (-1, 1)] if margin else []
                dots.append(series(name, [[x * across.scale, y.mean * up.scale, *spread]]))
                scores[x * across.scale, y.mean * up.scale] = across.merit(x), up.merit(y.mean)
        front = series("Pareto front", unbeaten(scores), colour="faint")
        data = {
            "x": {"label": across.heading, "inset": 16},
            "y": {"label": up.heading},
            "dots": True,
        }
        caption = (
            f"Means over seeds; a bar is the 95% interval of the paired difference from "
            f"{analysis.baseline[1]}. The line joins the cases that no other beats on both."
        )
        title = f"{up.name} against {across.name.lower()}"
        yield Figure(title, caption, "lines", data | {"series": [front, *dots]})


def unbeaten(scores: Mapping[K, tuple[float, float]]) -> list[K]:
    """Higher is better."""
    return [
        key
        for key, (a, b) in scores.items()
        if not any(c >= a and d >= b and (c, d) != (a, b) for c, d in scores.values())
    ]
