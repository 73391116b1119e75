"""A table of `time,name,x,y`, or of `time,name,lat,lon`."""

from pathlib import Path

from skycache.files.headers import Layout
from skycache.files.sheets import unguard
from skycache.files.tables import open_table
from skycache.files.times import Times
from skycache.model import units
from skycache.topologies.formats.positions import PLACE_COLUMNS
from skycache.world.mobility.recording import LARGEST, Recording

_REQUIRED = {
    "time": ("timestamp", "t", "datetime", "seconds", "ts", "epoch", "timestep"),
    "name": (
        *("user", "uav", "node", "vehicle", "person", "userid", "uavid", "nodeid", "vehicleid"),
        *("personid", "device", "deviceid", "label", "id"),
    ),
}
_OPTIONAL = {"date": (), **PLACE_COLUMNS}
_LAYOUTS = (Layout(r"[\d.]+,[^,]+(, ?[-+]?[\d.]+){2}", ",", ("time", "name", "x", "y")),)


def read_table(path: Path) -> Recording:
    recording = Recording(path)
    with open_table(path, _REQUIRED, _OPTIONAL, _LAYOUTS) as table:
        recording.line = table.line
        in_metres = {"x", "y"} <= table.columns.keys()
        if not in_metres and not {"lat", "lon"} <= table.columns.keys():
            raise table.error("no columns named x and y, nor lat and lon")
        recording.in_degrees = not in_metres
        times = Times(table)
        for row in table:
            recording.line = table.line
            if in_metres:
                x, y = (table.quantity(row, axis, units.METRES) for axis in "xy")
            else:
                x, y = table.number(row, "lon"), table.number(row, "lat")
            if max(abs(x), abs(y)) > LARGEST:
                raise table.error(f"{x, y} is too far out to be a place")
            recording.add(recording.mover(unguard(table.text(row, "name"))), times.read(row), x, y)
    return recording
