"""Progress on standard error: a bar on a terminal, and a line now and then elsewhere."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from skycache.cli.console import printable, say

_LINE_EVERY = 5.0

Report = Callable[[float | None, str], None]
"""Takes the share that is done, if that is known, and a few words."""


@contextmanager
def progress(*, bar: bool = True) -> Iterator[Report]:
    if not (bar and sys.stderr.isatty()):
        yield _lines()
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = BarColumn(24), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as shown:
        task = shown.add_task("", total=None)

        def report(share: float | None, words: str) -> None:
            total = None if share is None else 1
            shown.update(task, total=total, completed=share or 0, description=printable(words))

        yield report


def _lines() -> Report:
    due = time.monotonic() + _LINE_EVERY

    def report(share: float | None, words: str) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _LINE_EVERY
            say(words if share is None else f"{min(share, 1):4.0%}  {words}")

    return report
