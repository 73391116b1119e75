"""A scenario's settings as things: its world, its catalog and its requests."""

import logging
import math
from collections.abc import Iterator
from pathlib import Path

from skycache.content_server.catalog import Catalog
from skycache.content_server.directory import Directory
from skycache.content_server.server import ContentServer
from skycache.files.settings import SettingError
from skycache.model.decisions import Plan
from skycache.model.streams import stream
from skycache.policies.grants import Future
from skycache.policies.view import Knowledge
from skycache.scenario.scenario import Scenario
from skycache.topologies.sources import build_topology, find_server
from skycache.workloads.arrival import Arrival
from skycache.workloads.demand import Demand
from skycache.workloads.trace import Trace, read_trace
from skycache.workloads.zipf import zipf_arrivals
from skycache.world.world import World

log = logging.getLogger(__name__)


class Assembly:
    """Reads every input, so that what is wrong with one shows before anything is built."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        seed = scenario.seed
        topology = build_topology(scenario.topology, seed)
        server = find_server(scenario.topology, topology)
        self.world = World(topology, server, scenario.uavs, scenario.users, scenario.channel, seed)
        self.users = list(self.world.homes)
        for index, fault in enumerate(scenario.faults):
            try:
                self.world.check(fault)
            except SettingError as error:
                raise SettingError(("faults", index, *error.key), error.problem) from None
        path = scenario.workload.trace
        self.trace = None if path is None else read_trace(Path(path))
        self.catalog = (
            Catalog(self.trace.contents, self.trace.sizes, scenario.catalog.size, seed)
            if self.trace
            else Catalog.generated(scenario.catalog, seed)
        )
        self.demand = None if scenario.workload.zipf is None else self._demand()
        """The true rates, if the workload is generated."""

    def _demand(self) -> Demand:
        topology = self.world.topology
        sites = dict(zip(topology.uavs, topology.sites, strict=True))
        places = {user: (sites[uav].x, sites[uav].y) for user, uav in self.world.homes.items()}
        return Demand(self.scenario.workload, places, self.catalog.names, self.scenario.seed)

    def knowledge(self) -> Knowledge:
        world, uavs = self.world, self.scenario.uavs
        capacities = dict.fromkeys(world.topology.uavs, uavs.cache)
        capacities |= dict.fromkeys(self.users, self.scenario.users.cache)
        return Knowledge(
            server=world.server,
            max_active=uavs.active_limit(len(world.topology.uavs)),
            costs=world.costs,
            contents=ContentServer(self.catalog, Directory(capacities)),
            telemetry=world.telemetry(0.0),
            plan=Plan(active=()),
            grants=self.scenario.grants,
            future=Future(self.arrivals(), self.horizon)
            if "future" in self.scenario.grants
            else None,
        )

    def arrivals(self) -> Iterator[Arrival]:
        if self.trace:
            self._warn_if_cut_short(self.trace)
            return self.trace.arrivals(self.users, self.scenario.workload.interval)
        return self.demand.arrivals() if self.demand else iter(())

    def _warn_if_cut_short(self, trace: Trace) -> None:
        span = trace.span(self.scenario.workload.interval)
        if self.horizon < span and self.horizon != self.scenario.duration:
            log.info(
                "%s lasts %s s, but the batteries at most %s s; "
                "set uavs.battery=unlimited, or a shorter workload.interval, to replay it all",
                *(trace.name, f"{span:,.0f}", f"{self.horizon:,.0f}"),
            )

    def zipf(self, exponent: float, interval: float, name: str) -> Iterator[Arrival]:
        random = stream(self.scenario.seed, name)
        return zipf_arrivals(self.users, self.catalog.names, exponent, interval, random)

    @property
    def horizon(self) -> float:
        """When the run will end at the latest, as far as can be told; else infinity."""
        scenario, power = self.scenario, self.scenario.uavs.fly_power
        return min(
            math.inf if scenario.duration is None else scenario.duration,
            self.trace.span(scenario.workload.interval) if self.trace else math.inf,
            self.world.reserve(0.0) / power if power else math.inf,
        )

    def require_an_end(self) -> None:
        radio_drains = (
            self.scenario.workload.zipf is not None and self.world.reserve(0.0) < math.inf
        )
        if math.isinf(self.horizon) and not radio_drains:
            raise SettingError("duration", "needed, since no trace or battery would end this run")
