"""Reading a file of movements, whose format is told by its content, and laying it on the map."""

import logging
import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from skycache.files.text import read_start
from skycache.topologies.geography import Projection, middle
from skycache.topologies.topology import Topology
from skycache.world.mobility.formats.bonnmotion import read_bonnmotion
from skycache.world.mobility.formats.ns2 import read_ns2
from skycache.world.mobility.formats.sumo import asked_for_degrees, read_sumo
from skycache.world.mobility.formats.table import read_table
from skycache.world.mobility.recording import Recording, Tracks
from skycache.world.mobility.settings import TraceSettings

log = logging.getLogger(__name__)

Places = NDArray[np.float64]
"""A row of x and a row of y."""

_NS2 = re.compile(r"^[^\S\n]*\$(node_\(|ns_?\s+at\s|god_\s)", re.MULTILINE)
_BONNMOTION = re.compile(r"(#.*\n\s*)*+([-+]?[\d.]+([eE][-+]?\d+)?[ \t]+){2}[-+]?[\d.]")
_EARLIEST_DATE = 1e8
"""As an epoch time this is 1973, and as a simulator's clock over three years."""
_LONG_WAIT = 600.0
_NEARBY = 500.0


def load_tracks(settings: TraceSettings, topology: Topology) -> Tracks:
    """In the topology's metres and the scenario's seconds."""
    path = Path(settings.file)
    tracks, in_degrees = _read(path, settings.units)
    places, align = tracks.places, settings.align
    if in_degrees:
        projection = topology.projection or Projection(*middle(places[1], places[0]))
        places = projection.metres(places[1], places[0])
        if not topology.projection and not align:
            log.info("%s: is in degrees and the topology is not, so it is centred on it", path.name)
            align = "centre"
    nodes = np.transpose([(site.x, site.y) for site in topology.sites])
    places = _aligned(places, nodes, align) + np.reshape(settings.shift, (2, 1))
    _warn_if_apart(path, places, nodes)
    times = tracks.times - _start(path, tracks, settings.start)
    return tracks._replace(times=times, places=np.ascontiguousarray(places))


def _record(path: Path) -> Recording:
    start = read_start(path)
    if start.startswith("<"):
        return read_sumo(path)
    if _NS2.search(start):
        return read_ns2(path)
    return read_bonnmotion(path) if _BONNMOTION.match(start) else read_table(path)


def _read(path: Path, units: str | None) -> tuple[Tracks, bool]:
    """The tracks, and whether they are in degrees."""
    recording = _record(path)
    tracks = recording.tracks()
    in_degrees = units == "degrees" if units else recording.in_degrees
    if recording.off_earth:
        if in_degrees:
            raise recording.off_earth
    elif in_degrees is None:
        slow = tracks.move_like_degrees()
        in_degrees = asked_for_degrees(path) if slow is None else slow
    elif not in_degrees and not units and tracks.move_like_degrees():
        log.warning(
            "%s: read as metres, it hardly moves; does it need `units: degrees`?", path.name
        )
    return tracks, bool(in_degrees)


def _box(places: Places) -> tuple[Places, Places]:
    return places.min(axis=1, keepdims=True), places.max(axis=1, keepdims=True)


def _aligned(places: Places, nodes: Places, how: str | None) -> Places:
    if how is None:
        return places
    (low, high), (west_south, east_north) = _box(places), _box(nodes)
    if how == "corner":
        return places - low + west_south
    scale = 1.0
    if how == "fit":
        # A side of no length, as a line of nodes has, sets no limit.
        sides = zip((east_north - west_south).flat, (high - low).flat, strict=True)
        scale = min((room / side for room, side in sides if min(room, side) > 1e-3), default=1.0)
    return (places - (low + high) / 2) * scale + (west_south + east_north) / 2


def _warn_if_apart(path: Path, places: Places, nodes: Places) -> None:
    (low, high), (west_south, east_north) = _box(places), _box(nodes)
    gap = float(np.linalg.norm(np.maximum(low - east_north, west_south - high).clip(0)))
    if gap > _NEARBY:
        log.warning(
            "%s: it all lies %s m or more from the nodes; `align: centre` would lay it over them",
            *(path.name, f"{gap:,.0f}"),
        )


def _start(path: Path, tracks: Tracks, given: float | None) -> float:
    if given is not None:
        return given
    first = float(tracks.times.min())
    if first >= _EARLIEST_DATE:
        return first
    if first > _LONG_WAIT:
        log.warning("%s: nothing moves for %g s; `start: %g` skips that", path.name, first, first)
    return 0.0
