"""The `topology` settings."""

from pathlib import Path
from typing import Any

from pydantic import Field

from skycache.files.settings import Count, Metres, Settings
from skycache.topologies.formats.guifi import find_pair

DEFAULT_UAVS = 20
MAX_UAVS = 20_000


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
    spacing: Metres = Field(
        500, gt=0, description="Between neighbours of a grid, line, ring or file without places."
    )
    columns: Count | None = Field(
        None, ge=1, le=MAX_UAVS, description="Of a grid. Null: as near to a square as it can be."
    )
    span: Metres | None = Field(
        None, gt=0, description="Rescale the source, so that its farthest nodes are this far apart."
    )
    range: Metres = Field(1500, gt=0, description="In a table of positions, the longest link.")
    links: str | None = Field(
        None, description="The file of links of a guifi.net GML export. Null: beside the nodes."
    )

    @classmethod
    def expand(cls, data: Any) -> Any:
        """Name both files of a guifi.net export, so that a run folder keeps both."""
        data = super().expand(data)
        source = data.get("source") if isinstance(data, dict) and not data.get("links") else None
        if isinstance(source, str) and (pair := find_pair(Path(source))):
            return data | {"source": str(pair[0]), "links": str(pair[1])}
        return data
