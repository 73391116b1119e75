"""The UAVs and their users as time passes."""

import math
from functools import partial
from types import MappingProxyType

from skycache.files.settings import SettingError
from skycache.model.events import Telemetry
from skycache.model.ids import Link, Position, user_name
from skycache.model.mesh import Mesh
from skycache.model.outcome import Leg
from skycache.model.streams import stream
from skycache.topologies.topology import Topology
from skycache.world.channel import Channel
from skycache.world.energy import Batteries, EnergyModel
from skycache.world.faults import Fault
from skycache.world.hover import Hover
from skycache.world.lazy import LazyMapping
from skycache.world.settings import UavSettings, UserSettings


class World:
    def __init__(
        self,
        topology: Topology,
        server: str,
        uavs: UavSettings,
        users: UserSettings,
        channel: Channel,
        seed: int,
    ) -> None:
        names = topology.uavs
        self.topology = topology
        self.server = server
        self.homes = {
            user_name(k): names[k % len(names)] for k in range(len(names) * users.per_uav)
        }
        """The UAV that each user stands under."""
        self.links = [(names[a], names[b]) for a, b in topology.links]
        self._server_neighbours = Mesh(names, self.links).neighbours[server]
        self.costs = EnergyModel(channel.power, uavs.read_energy / 1e6, uavs.write_energy / 1e6)
        self.batteries = Batteries(
            {uav: uavs.initial_energy(server=uav == server) for uav in names}, uavs.fly_power
        )
        self.period = uavs.hover_period
        self._channel = channel
        self.hover = Hover(
            {uav: (s.x, s.y, uavs.altitude) for uav, s in zip(names, topology.sites, strict=True)},
            int(uavs.hover_box) if uavs.mobility == "hover" else 0,
            stream(seed, "hover"),
        )
        self.down: set[str | frozenset[str]] = set()
        """The UAVs, and the pairs of them, that a fault has taken out."""
        self._step = 0
        self._connect()

    @property
    def ended(self) -> bool:
        """Whether the server's UAV is dead, or has lost its last neighbour."""
        died, neighbours = self.batteries.died, self._server_neighbours
        return self.server in died or (bool(neighbours) and all(uav in died for uav in neighbours))

    def reserve(self, now: float) -> float:
        """The joules in the battery whose end would be the network's."""
        left = self.batteries.left(now)
        around = max((left.get(uav, 0.0) for uav in self._server_neighbours), default=math.inf)
        return min(left.get(self.server, 0.0), around)

    @property
    def next_step(self) -> float:
        """When the last telemetry goes out of date."""
        return (self._step + 1) * self.period

    def telemetry(self, now: float) -> Telemetry:
        if now >= self.next_step:
            self._step = max(self._step + 1, int(now / self.period))
            if self.hover.moves:
                self._move()
        energy = self.batteries.left(now)
        if self.down:
            energy = {uav: energy[uav] for uav in self.mesh.uavs}
        state = self.mesh, self.access, self.rates, self._positions, MappingProxyType(energy)
        return Telemetry(now, *state, self.departed)

    def position(self, uav: str, now: float) -> Position:
        return self.hover.position(uav, int(self.batteries.died.get(uav, now) / self.period))

    def check(self, fault: Fault) -> None:
        """Raises a SettingError if there is no such UAV or link."""
        uavs = self.topology.uavs
        for uav in fault.link or (fault.uav,):
            if uav not in uavs:
                problem = f"no UAV {uav!r}; they are {uavs[0]} to {uavs[-1]}"
                raise SettingError("link" if fault.link else "uav", problem)
        if fault.link and {fault.link, fault.link[::-1]}.isdisjoint(self.links):
            raise SettingError("link", f"{fault.link[0]} has no link to {fault.link[1]}")

    def suffer(self, fault: Fault) -> None:
        (self.down.add if fault.state == "down" else self.down.discard)(fault.target)
        self._connect()

    def remove_dead(self, now: float) -> list[str]:
        dead = self.batteries.remove_empty(now)
        self._connect()
        return dead

    def pay_for_transfer(self, now: float, leg: Leg) -> None:
        route, size, _ = leg
        draw, rates = self.batteries.draw, self.rates
        if route.from_uav:
            draw(now, route.source, self.costs.reading(size), "cache")
        for link in route.links:
            rate = rates[link] if link in rates else self._rate(self._step, link)
            uav, joules = self.costs.crossing(link, size, rate, from_user=link[0] in self.homes)
            draw(now, uav, joules, "radio")

    def pay_for_copy(self, now: float, cache: str, size: int) -> None:
        self.batteries.draw(now, cache, self.costs.writing(size), "cache")

    def _connect(self) -> None:
        died = self.batteries.died
        self.mesh = Mesh(
            (uav for uav in self.topology.uavs if uav not in died and uav not in self.down),
            (link for link in self.links if frozenset(link) not in self.down),
        )
        self.departed = dict.fromkeys(
            user for user, uav in self.homes.items() if uav in died
        ).keys()
        self.access = MappingProxyType(
            {user: uav for user, uav in self.homes.items() if uav in self.mesh.neighbours}
        )
        pairs = [*self.mesh.links, *self.access.items()]
        self._living_links = dict.fromkeys(link for a, b in pairs for link in ((a, b), (b, a)))
        self._move()

    def _move(self) -> None:
        step = self._step
        self._positions = LazyMapping(self.mesh.neighbours, partial(self.hover.position, step=step))
        self.rates = LazyMapping(self._living_links, partial(self._rate, step))

    def _rate(self, step: int, link: Link) -> float:
        a, b = reversed(link) if link[0] in self.homes else link
        if b not in self.homes:
            return self._channel.air_rate(
                self.hover.position(a, step), self.hover.position(b, step)
            )
        x, y, _ = self.hover.anchors[self.homes[b]]
        return self._channel.ground_rate(self.hover.position(a, step), (x, y, 0))
