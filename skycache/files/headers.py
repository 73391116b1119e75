"""Finding a table's header, its delimiter, and the columns that a reader wants."""

import csv
import logging
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from skycache.files.numbers import PLAIN_NUMBER
from skycache.model.errors import InputError

log = logging.getLogger(__name__)

HEADER_WITHIN = 30
_DELIMITERS = ",;\t|"
_UNIT = re.compile(
    r"[(\[] ?([^()\[\]]{1,20}?) ?[)\]]$|[_ ](s|sec|ms|us|ns|m|km|deg|bytes|[kmg]i?b)$",
    re.IGNORECASE,
)

Columns = Mapping[str, Sequence[str]]
"""Each column that the caller wants, with the other headings that it may have, best first."""


class Layout(NamedTuple):
    """A format that has no header, and is known by the look of its lines."""

    line: str
    delimiter: str
    headings: tuple[str, ...]


class Header(NamedTuple):
    line: int
    """0 if there is none."""
    delimiter: str
    cells: Sequence[str]
    columns: dict[str, int]

    def unit(self, column: str) -> str | None:
        """As in `time (ms)` or `size_kB`."""
        match = _UNIT.search(self.cells[self.columns[column]])
        return (match[1] or match[2]) if match else None


def find_header(
    path: Path, top: Sequence[str], required: Columns, optional: Columns, layouts: Sequence[Layout]
) -> Header:
    """The line that names the most columns, since a title may happen to name one."""
    wanted = {**required, **optional}
    candidates = [
        Header(number, delimiter, cells, _match(cells, wanted))
        for number, line in enumerate(top, start=1)
        for delimiter in _DELIMITERS
        if any(cells := _split(line, delimiter))
    ]
    if not candidates:
        raise InputError(f"{path}: is empty")
    best = max(candidates, key=lambda each: (required.keys() <= each.columns.keys(), _merit(each)))
    missing = [name for name in required if name not in best.columns]
    above = [
        (n, line) for n, line in enumerate(top[: best.line - 1], start=1) if re.search(r"\w", line)
    ]
    if (missing or above) and (header := _headless(path, top, layouts, wanted)):
        return header
    if missing:
        name = missing[0]
        others = f" (or {', '.join(required[name][:4])})" if required[name] else ""
        raise InputError(f"{path}, line {best.line}: no column named {name}{others}")
    _check_titles(path, above, best)
    _check_rivals(path, best, wanted)
    return best


def _merit(header: Header) -> tuple[int, int]:
    return len(header.columns), -header.line


def _split(line: str, delimiter: str) -> list[str]:
    cells = next(csv.reader([line[:10_000]], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _fold(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())


def _fitting(cells: Sequence[str], wanted: Columns) -> dict[str, list[int]]:
    """For each column the cells that could head it, best first. A unit may follow the name."""
    spellings: defaultdict[str, list[int]] = defaultdict(list)
    for index, cell in enumerate(cells):
        spellings[_fold(cell)].append(index)
    for index, cell in enumerate(cells):
        if (bare := _UNIT.sub("", cell)) != cell:
            spellings[_fold(bare)].append(index)
    return {
        name: list(dict.fromkeys(index for each in (name, *others) for index in spellings[each]))
        for name, others in wanted.items()
    }


def _match(cells: Sequence[str], wanted: Columns) -> dict[str, int]:
    return {name: found[0] for name, found in _fitting(cells, wanted).items() if found}


def _headless(
    path: Path, top: Sequence[str], layouts: Sequence[Layout], wanted: Columns
) -> Header | None:
    lines = [(number, line.strip()) for number, line in enumerate(top, start=1) if line.strip()]
    for layout in layouts:
        if all(re.fullmatch(layout.line, line) for _, line in lines):
            (number, first), *rest = lines
            if first[0].isalpha() and len(rest) > 2 and all(line.isdigit() for _, line in rest):
                raise InputError(
                    f"{path}, line {number}: is {first!r:.40} a heading or a row? "
                    f"Make the first line {', '.join(layout.headings)}"
                )
            return Header(0, layout.delimiter, layout.headings, _match(layout.headings, wanted))
    return None


def _check_titles(path: Path, above: Sequence[tuple[int, str]], header: Header) -> None:
    for number, line in above:
        cells = _split(line, header.delimiter)
        as_wide = sum(map(bool, cells)) >= len(header.columns) and len(cells) >= len(header.cells)
        if as_wide and any(map(PLAIN_NUMBER.fullmatch, cells)):
            raise InputError(f"{path}, line {number}: a row above the header (line {header.line})")
    if above:
        log.info("%s: the header is line %d; what is above is a title", path.name, header.line)


def _check_rivals(path: Path, header: Header, wanted: Columns) -> None:
    for name, found in _fitting(header.cells, wanted).items():
        if len(found) < 2:
            continue
        best, rival = (header.cells[index] for index in found[:2])
        if _fold(best) == _fold(rival):
            raise InputError(f"{path}, line {header.line}: two columns are {best!r}")
        if _fold(best) != _fold(name):
            log.warning(
                "%s, line %d: %r or %r could be the %s; using the first",
                *(path.name, header.line, best, rival, name),
            )
