"""The one writer of tables: CSV in which no text is a formula to a spreadsheet."""

import csv
from collections.abc import Iterable
from typing import TextIO

from skycache.files.numbers import PLAIN_NUMBER

_FORMULA_STARTS = frozenset("=+-@\t\r")
_SUSPECT = _FORMULA_STARTS | {"'"}


class TableWriter:
    """None is an empty cell."""

    def __init__(self, file: TextIO) -> None:
        self._writer = csv.writer(file, lineterminator="\n")

    def write(self, cells: Iterable[object]) -> None:
        row = list(cells)
        for index, cell in enumerate(row):
            if isinstance(cell, str) and cell and cell[0] in _SUSPECT and _needs_guard(cell):
                row[index] = f"'{cell}"
        self._writer.writerow(row)

    def write_plain(self, rows: Iterable[Iterable[object]]) -> None:
        """Quicker, for rows that hold no text of a user's."""
        self._writer.writerows(rows)


def unguard(cell: str) -> str:
    """The text that `TableWriter` was given."""
    return cell[1:] if cell.startswith("'") and _needs_guard(cell[1:]) else cell


def _needs_guard(text: str) -> bool:
    return text.lstrip("'")[:1] in _FORMULA_STARTS and not PLAIN_NUMBER.fullmatch(text)
