"""Results on standard output. A user's text is never markup, nor a terminal's control code."""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any


def printable(text: str) -> str:
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def say(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def print_json(data: Any) -> None:
    print(json.dumps(data, indent=2))


def print_table(
    headings: Sequence[str] | None,
    rows: Iterable[Sequence[Any]],
    *,
    title: str = "",
    right: Sequence[int] = (),
) -> None:
    """Columns of numbers, and those listed in `right`, are set to the right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    rows = list(rows)
    table = Table(box=box.SIMPLE_HEAD, show_header=bool(headings), show_edge=False, pad_edge=False)
    for index, heading in enumerate(headings or [""] * len(rows[0])):
        numeric = all(type(row[index]) in (int, float, type(None)) for row in rows)
        justify: Any = "right" if numeric or index in right else "left"
        table.add_column(Text(printable(heading)), justify=justify, overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell(value))) for value in row))
    console = Console(width=None if sys.stdout.isatty() else 10_000)
    if title:
        console.print(Text(printable(title), "bold"))
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def print_records(records: Sequence[Mapping[str, Any]]) -> None:
    if records:
        print_table(list(records[0]), (list(record.values()) for record in records))
    else:
        say("none")


def print_record(record: Mapping[str, Any]) -> None:
    from skycache.model.records import flatten

    print_table(None, flatten(record).items())


def cell(value: Any) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.3f}".rstrip("0").rstrip(".")
    if isinstance(value, Mapping):
        return " ".join(f"{key}={cell(each)}" for key, each in value.items())
    if isinstance(value, list | tuple):
        return " ".join(map(cell, value))
    return str(value)
