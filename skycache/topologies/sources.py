"""From the `topology` settings to the network that flies."""

from collections.abc import Callable
from pathlib import Path
from random import Random

from pydantic import Field

from skycache.files.documents import read_json
from skycache.files.settings import Count, Metres, SettingError, Settings
from skycache.model.errors import suggestion
from skycache.model.streams import stream
from skycache.topologies import shapes
from skycache.topologies.barcelona import barcelona
from skycache.topologies.qmp import read_capture
from skycache.topologies.topology import Topology

DEFAULT_UAVS = 20
MAX_UAVS = 20_000

GENERATORS: dict[str, Callable[[int, float, Random], Topology]] = {
    "barcelona": lambda size, _, random: barcelona(size, random),
    "grid": lambda size, spacing, _: shapes.grid(size, spacing),
    "line": lambda size, spacing, _: shapes.line(size, spacing),
    "ring": lambda size, spacing, _: shapes.ring(size, spacing),
}


class TopologySettings(Settings):
    source: str = Field("barcelona", description="`barcelona`, `grid`, `line`, `ring` or a file.")
    uavs: Count | None = Field(
        None, ge=1, le=MAX_UAVS, description="Null: 20 if generated, else the whole file."
    )
    server: str | None = Field(
        None,
        coerce_numbers_to_str=True,
        description="The UAV that carries the origin, by name or label. Null: the best-connected.",
    )
    spacing: Metres = Field(500, gt=0, description="Between neighbours of a grid, line or ring.")


def read_source(settings: TopologySettings, seed: int) -> Topology:
    """The whole source, before any segment is cut."""
    if generate := GENERATORS.get(settings.source):
        return generate(settings.uavs or DEFAULT_UAVS, settings.spacing, stream(seed, "topology"))
    path = Path(settings.source)
    if not path.exists():
        hint = "" if path.suffix else f"; {suggestion(path.name, GENERATORS)}"
        raise SettingError("topology.source", f"no such generator or file: {path}{hint}")
    return read_capture(read_json(path), path)


def build_topology(settings: TopologySettings, seed: int) -> Topology:
    whole = read_source(settings, seed)
    available = len(whole.sites)
    if settings.uavs in (None, available):
        return whole
    if settings.uavs > available:
        raise SettingError(
            "topology.uavs", f"the source has {available} sites, not {settings.uavs}"
        )
    return whole.segment(settings.uavs, stream(seed, "topology"))


def find_server(settings: TopologySettings, topology: Topology) -> str:
    if settings.server is None:
        return topology.best_connected
    names = {site.label: uav for site, uav in zip(topology.sites, topology.uavs, strict=True)}
    names |= {uav: uav for uav in topology.uavs}
    if settings.server not in names:
        span = f"{topology.uavs[0]} to {topology.uavs[-1]}"
        raise SettingError("topology.server", f"no UAV {settings.server!r}; they are {span}")
    return names[settings.server]
