"""Arguments and options that several commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from skycache.scenario.overrides import Override

DEFAULT_URL = "http://127.0.0.1:8080"
RUNS = Path("runs")

ScenarioName = Annotated[
    str, typer.Argument(metavar="[SCENARIO]", help="A file, a run folder or a bundled name.")
]
Sets = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a setting; VALUE is YAML."),
]
Seed = Annotated[int | None, typer.Option(metavar="N", help="Override the seed.")]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Where to write. Default: a new folder in runs/.")
]
Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE", help="A Python file with policies of your own."),
]
Explain = Annotated[bool, typer.Option("--explain", help="Write each decision to decisions.jsonl.")]
Debug = Annotated[
    bool, typer.Option("--debug", help="Stop at a policy's exception, and let breakpoint() work.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")]
Url = Annotated[str, typer.Option(envvar="SKYCACHE_URL", help="Where the testbed answers.")]


def overrides(sets: Sequence[str] | None, seed: int | None = None) -> "list[Override]":
    from skycache.scenario.overrides import Override

    given = [Override.parse(text) for text in sets or ()]
    return given if seed is None else [*given, Override(("seed",), seed, "--seed")]


def group(about: str) -> typer.Typer:
    return typer.Typer(
        help=about,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
