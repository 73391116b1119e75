"""Telling a topology file's format by its content."""

import re
from pathlib import Path

from skycache.files.documents import read_json
from skycache.files.markup import read_gml, read_xml
from skycache.files.settings import SettingError
from skycache.files.text import read_start
from skycache.model.errors import InputError
from skycache.topologies.formats import graphs, guifi, meshes, positions, qmp
from skycache.topologies.settings import TopologySettings
from skycache.topologies.sketch import Sketch
from skycache.topologies.topology import Source

_GML = re.compile(r"^[^\S\n]*graph\s*\[|^(creator|version)\b.*\bgraph\s*\[", re.I | re.M)
_JSON = re.compile(r'\{|\[\s*[\[\]{"\d]')
_GUIFI_EXPORT = "guifi.net GML"


def read_file(path: Path, settings: TopologySettings) -> Source:
    start = read_start(path)
    if start.startswith("<"):
        name, sketch = _read_xml(path, settings)
        source = Source(name, sketch.finish(settings.spacing))
    elif _JSON.match(start):
        source = _read_json(path, settings)
    elif _GML.search(start):
        source = Source("GML", graphs.from_gml(read_gml(path), path).finish(settings.spacing))
    else:
        # Links follow from distances, so here the rescaling has to come first.
        sites = positions.read_positions(path).rescaled(settings.span)
        source = Source("positions", positions.link_by_range(sites, settings.range, path))
    if settings.links and source.format != _GUIFI_EXPORT:
        raise SettingError(
            "topology.links", f"is for a {_GUIFI_EXPORT} export, which {path} is not"
        )
    return source


def _read_xml(path: Path, settings: TopologySettings) -> tuple[str, Sketch]:
    root = read_xml(path)
    match root.tag:
        case "graphml":
            return "GraphML", graphs.from_graphml(root, path)
        case "cnml":
            return "CNML", guifi.from_cnml(root, path)
        case "featurecollection":
            links = Path(settings.links) if settings.links else None
            return _GUIFI_EXPORT, guifi.from_export(root, path, links)
    raise InputError(
        f"{path}, line {root.line}: <{root.tag:.40}> is not GraphML, CNML or {_GUIFI_EXPORT}"
    )


def _read_json(path: Path, settings: TopologySettings) -> Source:
    document = read_json(path)
    document = meshes.lower_keys(document) if isinstance(document, dict) else {}
    if str(document.get("type")).strip().lower() == "networkgraph":
        return Source("NetJSON", meshes.from_netjson(document, path).finish(settings.spacing))
    if isinstance(document.get("nodes"), list):
        return Source("Freifunk", meshes.from_freifunk(document, path).finish(settings.spacing))
    if isinstance(document.get("nodes"), dict):
        return qmp.from_capture(document["nodes"], path)
    raise InputError(f"{path}: has no 'nodes', so it is not a NetworkGraph or a mesh's map")
