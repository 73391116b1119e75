"""GraphML and GML, as the Internet Topology Zoo, networkx, Gephi and yEd write them."""

from pathlib import Path

from skycache.files.markup import Element
from skycache.model.errors import InputError
from skycache.topologies.sketch import Sketch


def from_graphml(root: Element, path: Path) -> Sketch:
    sketch = Sketch(path)
    graph = _only_graph(root, path)
    names: dict[str, str] = {}
    defaults: dict[str, str] = {}
    for key in root.children:
        if key.tag == "key" and key.attributes.get("for", "all") in ("node", "all"):
            name = key.attributes.get("attr.name", key.attributes.get("id", "")).lower()
            names[key.attributes.get("id", "")] = name
            for default in key.find_all("default"):
                defaults[name] = default.text
    for node in graph.find_all("node"):
        fields = dict(defaults)
        for data in node.children:
            if data.tag == "data":
                key_id = data.attributes.get("key", "")
                fields[names.get(key_id, key_id.lower())] = data.text
                for geometry in data.find_all("geometry"):
                    fields = geometry.attributes | fields
                for label in data.find_all("nodelabel"):
                    fields.setdefault("label", label.text)
        sketch.add_node(f"line {node.line}", node.attributes.get("id"), fields)
    for hyperedge in graph.find_all("hyperedge"):
        raise sketch.error(f"line {hyperedge.line}", "a hyperedge cannot be a radio link")
    return _with_edges(sketch, graph)


def from_gml(root: Element, path: Path) -> Sketch:
    sketch = Sketch(path)
    graph = _only_graph(root, path)
    for node in graph.find_all("node"):
        fields = node.attributes
        for graphics in node.find_all("graphics"):
            fields = graphics.attributes | fields
        sketch.add_node(f"line {node.line}", node.attributes.get("id"), fields)
    return _with_edges(sketch, graph)


def _only_graph(root: Element, path: Path) -> Element:
    graphs = [child for child in root.children if child.tag == "graph"]
    if not graphs:
        raise InputError(f"{path}: has no graph")
    if len(graphs) > 1:
        raise InputError(f"{path}, line {graphs[1].line}: a second graph; keep one to a file")
    return graphs[0]


def _with_edges(sketch: Sketch, graph: Element) -> Sketch:
    for edge in graph.find_all("edge"):
        ends = edge.attributes.get("source"), edge.attributes.get("target")
        sketch.add_link(f"line {edge.line}", *ends)
    return sketch
