"""Names, addresses and port numbers of the emulated network."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from ipaddress import IPv4Address

from skycache.controller.openflow.rules import Hop
from skycache.model.ids import ORIGIN

_FIRST_ADDRESS = IPv4Address("10.0.0.1")
HOST_INTERFACE = "eth0"


@dataclass(frozen=True)
class Layout:
    """A UAV is a switch. Its cache is a host, which goes by the UAV's name in routes."""

    uavs: Sequence[str]
    links: Sequence[Sequence[str]]
    homes: Mapping[str, str]
    server: str

    @cached_property
    def hosts(self) -> dict[str, str]:
        """The UAV that each host is plugged into."""
        return {uav: uav for uav in self.uavs} | {ORIGIN: self.server} | dict(self.homes)

    @cached_property
    def addresses(self) -> dict[str, str]:
        return {host: str(_FIRST_ADDRESS + index) for index, host in enumerate(self.hosts)}

    @cached_property
    def datapaths(self) -> dict[str, int]:
        return {uav: index for index, uav in enumerate(self.uavs, start=1)}

    @cached_property
    def ports(self) -> dict[str, dict[str, int]]:
        """On each switch, the port that leads to each host or neighbour."""
        ports: dict[str, dict[str, int]] = {uav: {} for uav in self.uavs}
        ends = [(uav, host) for host, uav in self.hosts.items()]
        for uav, peer in [*ends, *self.links, *((b, a) for a, b in self.links)]:
            ports[uav][peer] = len(ports[uav]) + 1
        return ports

    def node(self, host: str) -> str:
        """A host's name in Mininet, and in `skycache exec`."""
        return f"{host}-cache" if host in self.datapaths else host

    def interface(self, sender: str, receiver: str) -> str:
        if sender in self.homes:
            return HOST_INTERFACE
        return "to-cache" if sender == receiver else f"to-{receiver}"

    def hops(self, sender: str, path: Sequence[str], receiver: str) -> list[Hop]:
        stops = [sender, *path, receiver]
        return [
            Hop(self.datapaths[uav], self.ports[uav][before], self.ports[uav][after])
            for before, uav, after in zip(stops, path, stops[2:], strict=False)
        ]
