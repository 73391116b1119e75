"""A study's tables, as text that the terminal and the report both show."""

from skycache.experiments.analysis import Analysis, Point
from skycache.experiments.figures import Style, style
from skycache.experiments.reports.blocks import Table
from skycache.experiments.statistics import Estimate


def study_tables(analysis: Analysis) -> list[Table]:
    tables = _means(analysis), _differences(analysis), _bounds(analysis)
    return [table for table in tables if table.rows]


def _means(analysis: Analysis) -> Table:
    figures, reference = analysis.settings.figures, analysis.settings.reference
    axes = analysis.telling_axes
    rows = []
    for point, runs in analysis.runs.items():
        row = [*_labels(analysis, point), str(len(runs))]
        for figure in figures:
            text = _with_margin(analysis.mean(point, figure), style(figure))
            if (published := analysis.reference(point, figure)) is not None:
                text += f" [{_as_published(published, style(figure))}]"
            row.append(text)
        rows.append(row)
    note = "Means over seeds, ± half of the 95% Student-t interval."
    if reference:
        source = f": {reference.source.rstrip('.')}" if reference.source else ""
        note += f" In brackets, the {reference.name}{source}."
        errors = [style(figure).text(analysis.reference_error(figure)) for figure in figures]
        rows.append(["mean error", *[""] * len(axes), *errors])
    headings = [*axes, "seeds", *(style(figure).heading for figure in figures)]
    return Table("Means", headings, rows, len(axes), note)


def _differences(analysis: Analysis) -> Table:
    figures, axes = analysis.settings.figures, analysis.telling_axes
    rows = []
    for point, other in analysis.pairs():
        pairs = analysis.runs[point].keys() & analysis.runs[other].keys()
        row = [*_labels(analysis, point), str(len(pairs))]
        for figure in figures:
            difference = analysis.difference(point, other, figure)
            mark = "* " if difference.excludes_zero else ""
            row.append(mark + _with_margin(difference, style(figure), signed=True))
        rows.append(row)
    return Table(
        f"Paired differences from {' '.join(analysis.baseline)}",
        [*axes, "pairs", *(style(figure).heading for figure in figures)],
        rows,
        len(axes),
        "Taken seed by seed. * The 95% interval excludes zero; each is judged on its own.",
    )


def _bounds(analysis: Analysis) -> Table:
    figures, (axis, base) = analysis.settings.bound_figures, analysis.baseline
    rows = [
        [
            *_labels(analysis, point),
            *(_with_margin(analysis.mean(point, f), style(f)) for f in figures),
        ]
        for point in analysis.runs
        if figures and analysis.labels(point)[axis] == base
    ]
    headings = [*analysis.telling_axes, *(style(figure).heading for figure in figures)]
    note = (
        "On these requests, the server's share cannot fall below that of first requests, and one "
        "clairvoyant cache the size of all together would miss the second share. The lifetime is "
        "that of the best routing of first requests alone."
    )
    return Table("Bounds", headings, rows, len(analysis.telling_axes), note)


def failure_table(analysis: Analysis) -> Table:
    seeds: dict[tuple[Point, str], list[int]] = {}
    for point, seed, error in analysis.failures:
        seeds.setdefault((point, error), []).append(seed)
    headings = [*analysis.telling_axes, "seeds", "error"]
    rows = [
        [*_labels(analysis, point), ", ".join(map(str, numbers)), error]
        for (point, error), numbers in seeds.items()
    ]
    return Table("Failed runs", headings, rows, len(headings), "They are in none of the means.")


def _labels(analysis: Analysis, point: Point) -> list[str]:
    return [analysis.labels(point)[axis] for axis in analysis.telling_axes]


def _with_margin(estimate: Estimate, look: Style, *, signed: bool = False) -> str:
    mean = look.text(estimate.mean, signed=signed)
    return mean if estimate.margin is None else f"{mean} ± {look.text(estimate.margin)}"


def _as_published(value: float, look: Style) -> str:
    """With the digits that it was given."""
    return f"{value * look.scale:,.10g}"
