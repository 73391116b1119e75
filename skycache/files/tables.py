"""The one reader of tables, and the one writer."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

from skycache.files.text import open_text
from skycache.model.errors import InputError

MAX_ROWS = 50_000_000
_HEADER_WITHIN = 30
_DELIMITERS = ",;\t|"
_FORMULA_STARTS = frozenset("=+-@\t\r")
_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{groups} '\u00a0\u202f]\d{{3}})+([{mark}]\d*)?")
    for mark, groups in {".": ",", ",": "."}.items()
}

Columns = Mapping[str, Sequence[str]]
"""Each column that the caller wants, with the other headings that it may have."""


class Table:
    """Rows as dictionaries of trimmed text, read as a stream."""

    def __init__(self, path: Path, file: TextIO, required: Columns, optional: Columns) -> None:
        self.path = path
        top = list(islice(file, _HEADER_WITHIN))
        self._skipped, delimiter, self._headings = self._find_header(top, required)
        self.columns = self._match(required) | self._match(optional)
        self._comma_is_delimiter = delimiter == ","
        self._reader = csv.reader(
            chain(top[self._skipped :], file), delimiter=delimiter, skipinitialspace=True
        )

    def __iter__(self) -> Iterator[dict[str, str]]:
        width = len(self._headings)
        try:
            for count, raw in enumerate(self._reader):
                cells = [cell.strip() for cell in raw]
                if not any(cells):
                    continue
                if count >= MAX_ROWS:
                    raise self.error(f"more than the limit of {MAX_ROWS:,} rows")
                if any(cells[width:]):
                    raise self.error(f"{len(cells)} values under {width} headings")
                cells += [""] * (width - len(cells))
                yield {name: cells[index] for name, index in self.columns.items()}
        except csv.Error as error:
            raise self.error(f"{error}; is a quote left open?") from None

    def error(self, problem: str) -> InputError:
        """An error about the row that was read last."""
        return InputError(f"{self.path}, line {self._skipped + self._reader.line_num}: {problem}")

    def text(self, row: Mapping[str, str], column: str) -> str:
        if not row[column]:
            raise self.error(f"{column} is empty")
        if "\n" in row[column]:
            raise self.error(f"{column} runs over several lines; is a quote left open?")
        return row[column]

    def number(self, row: Mapping[str, str], column: str, *, whole: bool = False) -> float:
        """The cell as a number, with a decimal point or comma, and perhaps grouped digits."""
        cell = self.text(row, column)
        readings = {mark: n for mark in ".," if (n := _read_number(cell, mark)) is not None}
        if whole:
            readings = {mark: n for mark, n in readings.items() if n.is_integer()}
        if not readings:
            raise self.error(f"{column} should be a {'whole ' * whole}number, not {cell!r:.40}")
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if "," not in cell and (self._comma_is_delimiter or not whole):
            return readings["."]
        if not self._comma_is_delimiter and not whole:
            return readings[","]
        raise self.error(f"{column} {cell!r} is ambiguous; write it without a thousands separator")

    def _find_header(self, top: list[str], required: Columns) -> tuple[int, str, list[str]]:
        fewest_missing = list(required)
        for number, line in enumerate(top, start=1):
            for delimiter in _DELIMITERS:
                cells = next(
                    csv.reader([line[:10_000]], delimiter=delimiter, skipinitialspace=True)
                )
                headings = [_fold(cell) for cell in cells]
                missing = [
                    name
                    for name, others in required.items()
                    if {name, *others}.isdisjoint(headings)
                ]
                if not missing:
                    return number, delimiter, headings
                fewest_missing = min(fewest_missing, missing, key=len)
        raise InputError(
            f"{self.path}: no column named {', '.join(fewest_missing)}; "
            f"the header should have {', '.join(required)}"
        )

    def _match(self, wanted: Columns) -> dict[str, int]:
        columns = {}
        for name, others in wanted.items():
            heading = next((h for h in (name, *others) if h in self._headings), None)
            if heading is None:
                continue
            if self._headings.count(heading) > 1:
                raise InputError(f"{self.path}, line {self._skipped}: two columns are {heading!r}")
            columns[name] = self._headings.index(heading)
        return columns


@contextmanager
def open_table(path: Path, required: Columns, optional: Columns | None = None) -> Iterator[Table]:
    with open_text(path) as file:
        yield Table(path, file, required, optional or {})


class TableWriter:
    """CSV in which no text is a formula to a spreadsheet. None is an empty cell."""

    def __init__(self, file: TextIO) -> None:
        self._writer = csv.writer(file, lineterminator="\n")

    def write(self, cells: Iterable[object]) -> None:
        self._writer.writerow(
            [f"'{cell}" if isinstance(cell, str) and _needs_guard(cell) else cell for cell in cells]
        )

    def write_plain(self, rows: Iterable[Iterable[object]]) -> None:
        """Quicker, for rows that hold no text of a user's."""
        self._writer.writerows(rows)


def unguard(cell: str) -> str:
    """The text that `TableWriter` was given."""
    return cell[1:] if cell.startswith("'") and _needs_guard(cell[1:]) else cell


def _needs_guard(text: str) -> bool:
    return text.lstrip("'")[:1] in _FORMULA_STARTS and not _PLAIN_NUMBER.fullmatch(text)


def _fold(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())


def _read_number(cell: str, decimal_mark: str) -> float | None:
    if _GROUPED[decimal_mark].fullmatch(cell):
        cell = re.sub(rf"[^-+\d{decimal_mark}]", "", cell)
    elif decimal_mark == "," and "." in cell:
        return None
    cell = cell.replace(decimal_mark, ".")
    return n if _PLAIN_NUMBER.fullmatch(cell) and math.isfinite(n := float(cell)) else None
