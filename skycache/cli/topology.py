"""`topology`."""

from typing import Annotated

import typer

from skycache.cli.console import print_json, print_record
from skycache.cli.options import AsJson, group

app = group("Look at a network.")

Source = Annotated[str, typer.Argument(help="barcelona, grid, line, ring or a file.")]
Uavs = Annotated[
    int | None, typer.Option(min=1, max=20_000, metavar="N", help="How many to generate.")
]
TopologySeed = Annotated[int, typer.Option(min=0, metavar="N", help="For a generator.")]


@app.command()
def show(
    source: Source, as_json: AsJson = False, uavs: Uavs = None, seed: TopologySeed = 1
) -> None:
    """Describe a source as it is read, before any segment is cut."""
    from skycache.topologies.figures import describe
    from skycache.topologies.sources import TopologySettings, read_source

    figures = describe(read_source(TopologySettings(source=source, uavs=uavs), seed))
    (print_json if as_json else print_record)(figures)
