"""A table of positions, linked wherever two are within radio range."""

import logging
from pathlib import Path

from skycache.files.settings import SettingError
from skycache.files.sheets import unguard
from skycache.files.tables import Row, Table, open_table
from skycache.model import units
from skycache.model.errors import InputError
from skycache.topologies.geography import Point, is_on_earth, project
from skycache.topologies.sketch import (
    LATITUDES,
    LONGITUDES,
    MAX_LINKS,
    MAX_METRES,
    MAX_NODES,
    distinct_labels,
)
from skycache.topologies.topology import Site, Topology

log = logging.getLogger(__name__)

PLACE_COLUMNS = {
    "x": ("east", "easting", "posx"),
    "y": ("north", "northing", "posy"),
    "lat": LATITUDES,
    "lon": LONGITUDES,
}
_COLUMNS = {
    "name": ("label", "node", "site", "uav", "nodename", "sitename", "nodeid", "id"),
    **PLACE_COLUMNS,
}


def read_positions(path: Path) -> Topology:
    """The sites, with no links yet."""
    labels: list[str] = []
    points = []
    with open_table(path, {}, _COLUMNS) as table:
        in_metres = {"x", "y"} <= table.columns.keys()
        if not in_metres and not {"lat", "lon"} <= table.columns.keys():
            raise InputError(
                f"{path}, line {table.line}: not a topology: expected GraphML, GML, NetJSON, CNML, "
                "Freifunk JSON, or a table with the columns name,x,y or name,lat,lon"
            )
        for row in table:
            if len(labels) >= MAX_NODES:
                raise InputError(f"{path}: more than the limit of {MAX_NODES:,} nodes")
            labels.append(unguard(table.text(row, "name")) if "name" in row else str(len(labels)))
            points.append(_metres(table, row) if in_metres else _degrees(table, row))
    if not labels:
        raise InputError(f"{path}: has a header but no positions")
    metres, projection = (points, None) if in_metres else project(points)
    places = zip(distinct_labels(labels, path), metres, strict=True)
    return Topology.of((Site(label, *point) for label, point in places), (), projection)


def link_by_range(topology: Topology, reach: float, path: Path) -> Topology:
    from scipy.spatial import KDTree

    tree, count = KDTree([(site.x, site.y) for site in topology.sites]), len(topology.sites)
    links = (int(tree.count_neighbors(tree, reach)) - count) // 2
    if links > MAX_LINKS:
        raise SettingError(
            "topology.range", f"gives {path} {links:,} links; the limit is {MAX_LINKS:,}"
        )
    if count > 1 and not links:
        raise SettingError(
            "topology.range",
            f"no two nodes of {path} are within {reach:,g} m; raise it, or set topology.span",
        )
    log.info("%s: nodes within %s m are linked (topology.range)", path.name, f"{reach:,g}")
    return Topology.of(topology.sites, tree.query_pairs(reach), topology.projection)


def _metres(table: Table, row: Row) -> Point:
    x, y = (table.quantity(row, axis, units.METRES) for axis in "xy")
    if max(abs(x), abs(y)) > MAX_METRES:
        raise table.error(f"{x, y} is too far out to be x and y in metres")
    return x, y


def _degrees(table: Table, row: Row) -> Point:
    place = table.number(row, "lat"), table.number(row, "lon")
    if not is_on_earth(*place):
        raise table.error(f"{place} is not a latitude and longitude in degrees")
    return place
