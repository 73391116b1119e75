"""Recorded requests, held as columns of numbers so that millions fit."""

import logging
import zlib
from array import array
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from skycache.files.settings import MAX_BYTES
from skycache.files.tables import Table, open_table, unguard
from skycache.model import units
from skycache.model.errors import InputError
from skycache.workloads.arrival import Arrival

log = logging.getLogger(__name__)

_NO_SIZE = 0


class Trace:
    def __init__(self, name: str) -> None:
        self.name = name
        self.users: dict[str, int] = {}
        self.contents: dict[str, int] = {}
        """In order of first appearance."""
        self.sizes: dict[str, int] = {}
        """The first size that each content is given."""
        self._times = array("d")
        self._users = array("I")
        self._contents = array("I")
        self._sizes = array("Q")

    def __len__(self) -> int:
        return len(self._times)

    def add(self, time: float, user: str, content: str, size: int | None) -> None:
        self._times.append(time)
        self._users.append(self.users.setdefault(user, len(self.users)))
        self._contents.append(self.contents.setdefault(content, len(self.contents)))
        self._sizes.append(size or _NO_SIZE)
        if size:
            self.sizes.setdefault(content, size)

    def span(self, interval: float | None) -> float:
        """From the first request to the last."""
        return (len(self) - 1) * interval if interval else max(self._times) - min(self._times)

    def arrivals(self, users: Sequence[str], interval: float | None) -> Iterator[Arrival]:
        """In order of time, counted from the first; or `interval` apart."""
        known = set(users)
        stand_ins = [user if user in known else _stand_in(user, users) for user in self.users]
        if strangers := sum(user not in known for user in self.users):
            log.info("%s: %d users are spread over the %d here", self.name, strangers, len(users))
        return self._replay(stand_ins, interval)

    def _replay(self, users: Sequence[str], interval: float | None) -> Iterator[Arrival]:
        contents = list(self.contents)
        order = np.argsort(self._times, kind="stable").data
        start = self._times[order[0]]
        for count, row in enumerate(order):
            yield Arrival(
                count * interval if interval else self._times[row] - start,
                users[self._users[row]],
                contents[self._contents[row]],
                self._sizes[row] or None,
            )


def read_trace(path: Path) -> Trace:
    trace = Trace(path.name)
    with open_table(path, {"time": (), "user": (), "content": ()}, {"size": ()}) as table:
        for row in table:
            trace.add(
                _quantity(table, row, "time", units.SECONDS),
                unguard(table.text(row, "user")),
                unguard(table.text(row, "content")),
                _size(table, row) if row.get("size") else None,
            )
    if not trace:
        raise InputError(f"{path}: has a header but no requests")
    return trace


def _size(table: Table, row: dict[str, str]) -> int:
    size = round(_quantity(table, row, "size", units.BYTES))
    if not 0 < size <= MAX_BYTES:
        raise table.error(f"size should be from 1 byte to 1,000 TB, not {row['size']!r:.40}")
    return size


def _quantity(table: Table, row: dict[str, str], column: str, known: units.Units) -> float:
    if not row[column][-1:].isalpha():
        return table.number(row, column, whole=known is units.BYTES)
    try:
        return units.parse_quantity(row[column], known)
    except ValueError as error:
        raise table.error(f"{column}: {error}") from None


def _stand_in(user: str, users: Sequence[str]) -> str:
    if user.lower() in users:
        return user.lower()
    numeric = user.isascii() and user.isdigit() and len(user) < 100
    return users[(int(user) if numeric else zlib.crc32(user.encode())) % len(users)]
