"""JSON lists of nodes and links: NetJSON's NetworkGraph, and Freifunk's mesh maps."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from skycache.model.errors import InputError
from skycache.topologies.geography import is_on_earth
from skycache.topologies.sketch import Sketch

log = logging.getLogger(__name__)


def from_netjson(document: dict[str, Any], path: Path) -> Sketch:
    return _from_lists(document, path, may_leave=False)


def from_freifunk(document: dict[str, Any], path: Path) -> Sketch:
    """Freifunk's `x` is latitude. Other programs write the same lists with `x` in metres."""
    sketch = _from_lists(document, path, may_leave=True)
    points = sketch.metres
    if points and not sketch.degrees and all(is_on_earth(*point) for point in points.values()):
        log.info("%s: x is read as latitude and y as longitude, as Freifunk has them", path.name)
        sketch.degrees = points
    return sketch


def lower_keys(record: dict[str, Any]) -> dict[str, Any]:
    return {key.strip().lower(): value for key, value in record.items()}


def _from_lists(document: dict[str, Any], path: Path, *, may_leave: bool) -> Sketch:
    sketch = Sketch(path)
    for where, node in _records(document, "nodes", path):
        fields = node
        for part in "properties", "location":
            if isinstance(inner := fields.get(part), dict):
                fields = lower_keys(inner) | fields
        sketch.add_node(where, node.get("id", node.get("node_id")), fields)
    for where, link in _records(document, "edges" if "edges" in document else "links", path):
        sketch.add_link(where, link.get("source"), link.get("target"), may_leave=may_leave)
    return sketch


def _records(
    document: dict[str, Any], key: str, path: Path
) -> Iterator[tuple[str, dict[str, Any]]]:
    if not isinstance(document.get(key), list):
        raise InputError(f"{path}: should have a list of {key!r}")
    for index, record in enumerate(document[key]):
        if not isinstance(record, dict):
            raise InputError(f"{path}, {key}[{index}]: should be an object")
        yield f"{key}[{index}]", lower_keys(record)
