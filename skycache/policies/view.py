"""What a policy may know."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from random import Random
from types import MappingProxyType

from skycache.content_server.server import ContentServer
from skycache.model.decisions import Plan
from skycache.model.events import Telemetry
from skycache.model.ids import Position
from skycache.model.mesh import Mesh
from skycache.policies.grants import Future, Grant
from skycache.world.energy import EnergyModel


@dataclass(slots=True)
class Knowledge:
    """All that the core knows. Only the core changes it."""

    server: str
    max_active: int
    costs: EnergyModel
    contents: ContentServer
    telemetry: Telemetry
    plan: Plan
    time: float = 0.0
    grants: Collection[Grant] = ()
    future: Future | None = None


class View:
    """A read-only window on the core's knowledge. A cache is named after its UAV or its user."""

    def __init__(self, knowledge: Knowledge, random: Random, needs: Collection[Grant] = ()) -> None:
        self._known = knowledge
        self._directory = knowledge.contents.directory
        self.random = random
        """This seam's own stream, from the scenario's seed."""
        self._needs = needs
        self.notes: dict[str, object] = {}

    @property
    def time(self) -> float:
        return self._known.time

    @property
    def server(self) -> str:
        """The UAV that carries the origin."""
        return self._known.server

    @property
    def max_active(self) -> int:
        return self._known.max_active

    @property
    def plan(self) -> Plan:
        """The placement in force, with its scores."""
        return self._known.plan

    @property
    def active(self) -> Collection[str]:
        """The UAVs whose caches are on."""
        return self._known.plan.active

    @property
    def mesh(self) -> Mesh:
        """The living UAVs and their links."""
        return self._known.telemetry.mesh

    @property
    def alive(self) -> tuple[str, ...]:
        return self._known.telemetry.mesh.uavs

    @property
    def access(self) -> Mapping[str, str]:
        """The UAV of each user who has one."""
        return self._known.telemetry.access

    @property
    def positions(self) -> Mapping[str, Position]:
        return self._known.telemetry.positions

    @property
    def energy(self) -> Mapping[str, float]:
        """Joules left in each living UAV, as last reported; infinite if unlimited."""
        return self._known.telemetry.energy

    @property
    def costs(self) -> EnergyModel:
        return self._known.costs

    @property
    def demand(self) -> Mapping[str, int]:
        """Requests so far for each content that has had any."""
        return MappingProxyType(self._known.contents.popularity)

    @property
    def caches(self) -> Collection[str]:
        """Every cache, on or off."""
        return self._directory.stores.keys()

    def rate(self, sender: str, receiver: str) -> float:
        """Bits a second of a link between two UAVs, or a UAV and its user."""
        return self._known.telemetry.rates[sender, receiver]

    def degree(self, uav: str) -> int:
        return len(self.mesh.neighbours[uav])

    def capacity(self, uav: str) -> float:
        """The sum of the rates of a UAV's links to other UAVs."""
        return sum(self.rate(uav, other) for other in self.mesh.neighbours[uav])

    def popularity(self, content: str) -> int:
        """Requests for it so far, from the whole network."""
        return self._known.contents.popularity.get(content, 0)

    def size(self, content: str) -> int:
        return self._known.contents.catalog.size(content)

    def holders(self, content: str) -> Collection[str]:
        """The caches that have a whole copy, oldest copy first."""
        return self._directory.holders(content)

    def contents(self, cache: str) -> Mapping[str, int]:
        """What a cache holds, with sizes, oldest first."""
        return MappingProxyType(self._directory.stores[cache])

    def free(self, cache: str) -> int:
        """Bytes that a cache could take without evicting."""
        return self._directory.free[cache]

    def cache_size(self, cache: str) -> int:
        return self._directory.capacities[cache]

    def next_request(self, content: str) -> float:
        """The place in the workload of its next request, or infinity. It needs `future`."""
        if "future" not in self._needs or self._known.future is None:
            raise PermissionError('only a policy with needs = ("future",) may ask this')
        return self._known.future.next_place(content, self.time, self.popularity(content))

    def note(self, **scores: object) -> None:
        """Under `--explain`, these are written beside the decision that is being made."""
        self.notes |= scores

    def frozen(self) -> "View":
        """This view as it is now, safe to read on another thread."""
        snapshot = replace(self._known, contents=self._known.contents.snapshot())
        view = View(snapshot, self.random, self._needs)
        view.notes = self.notes
        return view
