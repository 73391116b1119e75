"""Reading a trace, whose format is told by its content."""

import logging
from pathlib import Path

from skycache.files.headers import Layout
from skycache.files.settings import MAX_BYTES
from skycache.files.sheets import unguard
from skycache.files.tables import Row, Table, open_table
from skycache.files.times import Times
from skycache.model import units
from skycache.model.errors import InputError
from skycache.workloads.oracle import is_oracle_general, read_oracle_general
from skycache.workloads.recorded import Trace as Trace

log = logging.getLogger(__name__)

_REQUIRED = {
    "content": (
        *("object", "item", "key", "url", "contentid", "objectid", "objid", "obj", "itemid"),
        *("movieid", "movie", "videoid", "video", "fileid", "file", "filename", "uri", "lbn"),
        *("contentname", "resource", "path", "name", "id"),
    )
}
_OPTIONAL = {
    "time": ("timestamp", "ts", "datetime", "requesttime", "clocktime", "epoch", "seconds", "t"),
    "date": (),
    "user": ("userid", "client", "clientid", "uid", "username", "receiver", "clientip", "ip"),
    "size": ("objectsize", "objsize", "contentsize", "filesize", "bytes", "length"),
    "rating": (),
}
_RATINGS = "user", "content", "rating", "time"
_LAYOUTS = (
    Layout(r"\d+::\d+::[\d.]+::\d+", "::", _RATINGS),  # MovieLens 1M and 10M
    Layout(r"\d+\t\d+\t[1-5]\t\d{9}", "\t", _RATINGS),  # MovieLens 100K
    Layout(r'[^\s,;|"<>{}]+', ",", ("content",)),  # libCacheSim's text
)
_SIZE_UNITS = {**units.BYTES, "bytes": 1}


def read_trace(path: Path) -> Trace:
    if is_oracle_general(path):
        return read_oracle_general(path)
    with open_table(path, _REQUIRED, _OPTIONAL, _LAYOUTS) as table:
        trace = _from_table(table)
    if not trace:
        raise InputError(f"{path}: has a header but no requests")
    return trace


def _from_table(table: Table) -> Trace:
    trace = Trace(table.path.name)
    times = Times(table) if table.columns.keys() & {"time", "date"} else None
    _say_what_is_unused(table)
    for row in table:
        content = unguard(table.text(row, "content"))
        trace.add(
            times.read(row) if times else None,
            unguard(table.text(row, "user")) if "user" in row else None,
            content,
            _size(table, row) if row.get("size") else None,
            table.number(row, "rating") if row.get("rating") else None,
        )
    return trace


def _say_what_is_unused(table: Table) -> None:
    """A column that is missing may be there under a heading that is not known."""
    cells, used = table.header.cells, table.columns
    unused = [cell for index, cell in enumerate(cells) if cell and index not in used.values()]
    if unused and not used.keys() >= {"time", "user", "content", "size"}:
        reading = ", ".join(f"{name} from {cells[index]!r}" for name, index in used.items())
        log.info("%s: %s; not used: %.200s", table.path.name, reading, ", ".join(unused))


def _size(table: Table, row: Row) -> int:
    size = table.quantity(row, "size", _SIZE_UNITS, whole=True)
    if not 1 <= size <= MAX_BYTES:
        raise table.error(f"size should be from 1 byte to 1,000 TB, not {row['size']!r:.40}")
    return round(size)
