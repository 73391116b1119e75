"""A network as a file gives it, and the repairs that every format needs to become a topology."""

import logging
import math
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

import networkx as nx
import numpy as np

from skycache.files.numbers import read_number
from skycache.model.errors import InputError
from skycache.topologies.geography import Point, Projection, is_on_earth, project
from skycache.topologies.layout import place
from skycache.topologies.topology import LONGEST_LINK, Site, Topology

log = logging.getLogger(__name__)

MAX_NODES = 100_000
MAX_LINKS = 500_000
MAX_METRES = 1e9
LATITUDES = "latitude", "lat"
LONGITUDES = "longitude", "lon", "lng", "long"

Fields = Mapping[str, object]
"""What a file says of a node, under names in lower case."""


class Sketch:
    """`where` is a record's place in the file, such as `line 7`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.degrees: dict[int, Point] = {}
        self.metres: dict[int, Point] = {}
        self._nodes: dict[str, int] = {}
        self._labels: list[str] = []
        self._links: list[tuple[int, int]] = []
        self._leaving: list[str] = []

    def error(self, where: str, problem: str) -> InputError:
        return InputError(f"{self.path}, {where}: {problem}")

    def add_node(self, where: str, name: object, fields: Fields) -> None:
        name, index = self._name(where, name, "id"), len(self._nodes)
        if name in self._nodes:
            raise self.error(where, f"a second node has the id {name!r:.40}")
        if index >= MAX_NODES:
            raise InputError(f"{self.path}: more than the limit of {MAX_NODES:,} nodes")
        self._nodes[name] = index
        self._labels.append(_first(fields, ("label", "name", "title", "hostname")) or name)
        if degrees := self._pair(where, fields, LATITUDES, LONGITUDES):
            if not is_on_earth(*degrees):
                raise self.error(where, f"{degrees} is not a latitude and longitude in degrees")
            self.degrees[index] = degrees
        elif metres := self._pair(where, fields, ("x",), ("y",)):
            if max(map(abs, metres)) > MAX_METRES:
                raise self.error(where, f"{metres} is too far out to be x and y in metres")
            self.metres[index] = metres

    def add_link(self, where: str, a: object, b: object, *, may_leave: bool = False) -> None:
        """After the nodes. In an extract of a larger network a link `may_leave` the file."""
        ends = self._name(where, a, "source"), self._name(where, b, "target")
        unknown = [end for end in ends if end not in self._nodes]
        if unknown and not may_leave:
            raise self.error(where, f"a link names {unknown[0]!r:.40}, which is not a node")
        if unknown:
            self._leaving.append(where)
        elif len(self._links) >= MAX_LINKS:
            raise InputError(f"{self.path}: more than the limit of {MAX_LINKS:,} links")
        else:
            self._links.append((self._nodes[ends[0]], self._nodes[ends[1]]))

    def finish(self, spacing: float) -> Topology:
        """`spacing` is the usual length of a link, where no coordinates tell it."""
        if not self._nodes:
            raise InputError(f"{self.path}: has no nodes")
        graph = self._graph()
        places, projection = self._places()
        if unplaced := len(graph) - len(places):
            how = "placed among their neighbours"
            if not places:
                how = f"laid out with links of about {spacing:,.0f} m (topology.spacing)"
            self._note(f"nodes without coordinates are {how}", unplaced)
        places = self._without_strays(places)
        if len(places) < len(graph):
            places = place(graph, places, spacing)
        labels = distinct_labels(self._labels, self.path)
        sites = (Site(label, *places[i]) for i, label in enumerate(labels))
        return Topology.of(sites, graph.edges, projection)

    def _graph(self) -> "nx.Graph[int]":
        pairs = [(min(link), max(link)) for link in self._links if link[0] != link[1]]
        graph: nx.Graph[int] = nx.empty_graph(len(self._nodes))
        graph.add_edges_from(sorted(pairs))
        self._note("parallel links are merged", len(pairs) - graph.number_of_edges())
        self._note("links within one node are left out", len(self._links) - len(pairs))
        if leaving := self._leaving:
            self._note(f"links that leave the file are left out, from {leaving[0]}", len(leaving))
        return graph

    def _places(self) -> tuple[dict[int, Point], Projection | None]:
        if not self.degrees:
            return self.metres, None
        metres, projection = project(list(self.degrees.values()))
        return dict(zip(self.degrees, metres, strict=True)), projection

    def _without_strays(self, places: dict[int, Point]) -> dict[int, Point]:
        """A town's map has a few nodes far outside it: mistyped, or at the end of a tunnel."""
        if not self.degrees:
            return places
        distances = {node: math.hypot(*point) for node, point in places.items()}
        town = np.percentile(list(distances.values()), 90, method="higher")
        if town > LONGEST_LINK:
            return places
        strays = {node for node, far in distances.items() if far > max(LONGEST_LINK, 3 * town)}
        if strays:
            first = f"{self._labels[min(strays)]!r:.40}"
            self._note(f"nodes far outside the town, such as {first}, are moved in", len(strays))
        return {node: point for node, point in places.items() if node not in strays}

    def _name(self, where: str, name: object, role: str) -> str:
        if not isinstance(name, str) or not name.strip():
            raise self.error(where, f"{role} is missing, or is neither text nor a number")
        return unicodedata.normalize("NFC", name.strip())

    def _pair(
        self, where: str, fields: Fields, firsts: Sequence[str], seconds: Sequence[str]
    ) -> Point | None:
        numbers = []
        for names in firsts, seconds:
            text = _first(fields, names)
            if text.lower() in ("", "nan", "none", "null"):
                return None
            number = read_number(text.replace(",", "."), ".")
            if number is None:
                raise self.error(where, f"{names[0]} should be a number, not {text!r:.40}")
            numbers.append(number)
        return numbers[0], numbers[1]

    def _note(self, what: str, count: int) -> None:
        if count:
            log.info("%s: %s (%d)", self.path.name, what, count)


def distinct_labels(labels: Sequence[str], path: Path) -> list[str]:
    """The second `Paris` becomes `Paris (2)`."""
    taken, seen, distinct = set(labels), Counter[str](), []
    for label in labels:
        seen[label] += 1
        if seen[label] > 1:
            while f"{label} ({seen[label]})" in taken:
                seen[label] += 1
            label = f"{label} ({seen[label]})"
        distinct.append(label)
    if renamed := [new for new, old in zip(distinct, labels, strict=True) if new != old]:
        log.info(
            "%s: repeated labels are numbered, as %r (%d)", path.name, renamed[0], len(renamed)
        )
    return distinct


def _first(fields: Fields, names: Sequence[str]) -> str:
    for name in names:
        if isinstance(value := fields.get(name), str) and value.strip():
            return unicodedata.normalize("NFC", value.strip())
    return ""
