"""The links that are up at one moment, as a set that costs nothing to make."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from skycache.model.ids import ORIGIN, Link
from skycache.model.mesh import Mesh


class LiveLinks(Collection[Link]):
    """Each is there in both directions. `backhauls` are the nodes and users that have one."""

    def __init__(
        self, mesh: Mesh, attached: Mapping[str, tuple[str, ...]], backhauls: Collection[str]
    ) -> None:
        self._neighbours = mesh.neighbours
        self._mesh = mesh
        self._attached = attached
        self._backhauls = backhauls

    def __contains__(self, link: Any) -> bool:
        a, b = link
        return (
            b in self._neighbours.get(a, ())
            or a in self._attached.get(b, ())
            or b in self._attached.get(a, ())
            or (a == ORIGIN and b in self._backhauls)
            or (b == ORIGIN and a in self._backhauls)
        )

    def __iter__(self) -> Iterator[Link]:
        access = ((user, node) for user, nodes in self._attached.items() for node in nodes)
        for a, b in (*self._mesh.links, *access, *((ORIGIN, end) for end in self._backhauls)):
            yield a, b
            yield b, a

    def __len__(self) -> int:
        return sum(1 for _ in self)
