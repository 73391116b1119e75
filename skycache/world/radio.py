"""Where each antenna is, and so what each link carries."""

from collections.abc import Mapping

from skycache.model.ids import ORIGIN, Link, Place, Position
from skycache.model.nodes import Node
from skycache.world.channel import Channel
from skycache.world.hover import Hover


class Radio:
    def __init__(
        self, nodes: Mapping[str, Node], hover: Hover, channel: Channel, user_backhaul: float
    ) -> None:
        self._nodes = nodes
        self._hover = hover
        self._channel = channel
        self._user_backhaul = user_backhaul

    def position(self, places: Mapping[str, Place], step: int, uav: str) -> Position:
        return self._hover.position(uav, (*places[uav], self._nodes[uav].altitude), step)

    def rate(self, places: Mapping[str, Place], step: int, link: Link) -> float:
        nodes = self._nodes
        a, b = link if link[0] in nodes else reversed(link)
        if ORIGIN in link:
            return nodes[a].backhaul if a in nodes else self._user_backhaul
        above = self.position(places, step, a)
        if b in nodes:
            return self._channel.air_rate(above, self.position(places, step, b))
        return self._channel.access_rate(nodes[a], above, (*places[b], 0))
