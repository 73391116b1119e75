"""The times in a table: seconds, epoch times, ISO dates or times of day."""

import logging
import re
from datetime import UTC, datetime

from skycache.files.tables import Row, Table
from skycache.model import units

log = logging.getLogger(__name__)

MAX_SECONDS = 1e12

_UNITS = {**units.SECONDS, "sec": 1, "seconds": 1, "epoch": 1, "us": 1e-6, "µs": 1e-6, "ns": 1e-9}
_EPOCH_UNITS = (1e17, "ns"), (1e14, "us"), (1e11, "ms")
"""In seconds these would be past the year 5000."""
_SPREADSHEET_DAYS = range(36_526, 54_789)
"""The years 2000 to 2050, as a spreadsheet counts them."""
_DATE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:(?:T|\s+)(\d\d?)(:.*?)\s*(UTC|GMT)?)?")
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d):([0-5]\d(?:[.,]\d+)?)")
_DAY_OR_MONTH_FIRST = re.compile(r"\d\d?[-/.]\d\d?[-/.]\d{2,4}\b")


class Times:
    """A table's times as seconds. All must be of one kind, or their order would be a guess."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._column = "time" if "time" in table.columns else "date"
        self._bare = table.header.unit(self._column) in (None, "epoch")
        self._kind: str | None = None

    def read(self, row: Row) -> float:
        cell = self._table.text(row, self._column)
        if cell.isdecimal() or not _looks_like_a_date(cell):
            kind, seconds = self._number(row)
        else:
            if self._column != "date" and "date" in row and not _DATE.match(cell):
                cell = f"{self._table.text(row, 'date')} {cell}"
            kind, seconds = self._date(cell.upper())
        if kind != self._kind:
            self._settle(kind, cell, seconds)
        return seconds

    def _number(self, row: Row) -> tuple[str, float]:
        kind, number = "a number of seconds", self._table.quantity(row, self._column, _UNITS)
        if number >= _EPOCH_UNITS[-1][0] and self._bare:
            unit = next(unit for least, unit in _EPOCH_UNITS if number >= least)
            kind, number = f"an epoch time in {unit}", number * _UNITS[unit]
        if abs(number) > MAX_SECONDS:
            raise self._table.error(f"time {row[self._column]!r:.40} is too large")
        return kind, number

    def _date(self, cell: str) -> tuple[str, float]:
        if clock := _CLOCK.fullmatch(cell):
            hours, minutes, seconds = (float(part.replace(",", ".")) for part in clock.groups())
            return "a time of day", 3600 * hours + 60 * minutes + seconds
        if _DAY_OR_MONTH_FIRST.match(cell):
            raise self._table.error(
                f"time {cell!r:.40} may have the day or the month first; write it as 2024-01-31"
            )
        try:
            moment = datetime.fromisoformat(_as_iso(cell))
        except ValueError:
            raise self._table.error(
                f"time should be seconds, or a date such as 2024-01-31 18:30:00, not {cell!r:.40}"
            ) from None
        if moment.tzinfo:
            return "a date with a time zone", moment.timestamp()
        return "a date without a time zone", moment.replace(tzinfo=UTC).timestamp()

    def _settle(self, kind: str, cell: str, seconds: float) -> None:
        if self._kind:
            raise self._table.error(f"time {cell!r:.40} is {kind}, but the first is {self._kind}")
        self._kind = kind
        if "epoch" in kind:
            log.info("%s: time %s is read as %s", self._table.path.name, cell, kind)
        elif self._bare and "number" in kind and seconds % 1 and int(seconds) in _SPREADSHEET_DAYS:
            log.warning(
                "%s, line %d: time %s is read as seconds; if it is a spreadsheet's count of days, "
                "save the column as dates",
                *(self._table.path.name, self._table.line, cell),
            )


def _looks_like_a_date(cell: str) -> bool:
    return ":" in cell or "/" in cell or cell.count("-") > 1 + cell.startswith("-")


def _as_iso(cell: str) -> str:
    """Spreadsheets use slashes and drop leading zeros."""
    if not (match := _DATE.fullmatch(cell[:100])):
        return cell
    year, month, day, hour, rest, zone = match.groups()
    clock = f"T{hour:0>2}{rest.replace(' ', '')}{'Z' if zone else ''}" if hour else ""
    return f"{year}-{month:0>2}-{day:0>2}{clock}"
