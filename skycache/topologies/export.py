"""A topology as GraphML or NetJSON, with `x` and `y` in metres. Both read back the same."""

import json
import re
from collections.abc import Callable

import networkx as nx

from skycache.topologies.topology import Topology

_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_safe(text: str) -> str:
    return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text)


def as_graphml(topology: Topology) -> str:
    graph: nx.Graph[str] = nx.Graph()
    for uav, site in zip(topology.uavs, topology.sites, strict=True):
        graph.add_node(uav, label=xml_safe(site.label), x=float(site.x), y=float(site.y))
    graph.add_edges_from((topology.uavs[a], topology.uavs[b]) for a, b in topology.links)
    return "\n".join(['<?xml version="1.0" encoding="utf-8"?>', *nx.generate_graphml(graph), ""])


def as_netjson(topology: Topology) -> str:
    uavs = topology.uavs
    document = {
        "type": "NetworkGraph",
        "protocol": "static",
        "version": None,
        "metric": None,
        "nodes": [
            {"id": uav, "label": site.label, "properties": {"x": site.x, "y": site.y}}
            for uav, site in zip(uavs, topology.sites, strict=True)
        ],
        "links": [{"source": uavs[a], "target": uavs[b], "cost": 1} for a, b in topology.links],
    }
    return json.dumps(document, indent=2) + "\n"


WRITERS: dict[str, Callable[[Topology], str]] = {"graphml": as_graphml, "netjson": as_netjson}
