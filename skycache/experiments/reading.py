"""The CSV files of run folders and study folders, read back."""

import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from skycache.files.sheets import unguard
from skycache.files.tables import Table, open_table

Kinds = Mapping[str, Any]
"""For each column: `str`, `int`, `float`, `bool` or `float | None`."""


def read_rows(path: Path, kinds: Kinds) -> Iterator[dict[str, Any]]:
    """As a stream, with only the columns that are asked for."""
    # The table knows a column by its letters and digits alone.
    headings = {name: [re.sub(r"[\W_]", "", name.casefold())] for name in kinds}
    with open_table(path, headings) as table:
        for row in table:
            yield {name: _convert(table, row, name, kind) for name, kind in kinds.items()}


def _convert(table: Table, row: Mapping[str, str], column: str, kind: Any) -> Any:
    cell = row[column]
    if kind is str:
        return unguard(cell)
    if kind is bool:
        return cell.lower() == "true"
    if kind is int:
        return int(cell) if cell.isdecimal() else int(table.number(row, column, whole=True))
    try:
        if math.isfinite(number := float(cell)):  # as it was written; the table knows other forms
            return number
    except ValueError:
        if not cell and kind is not float:
            return None
    return table.number(row, column)
