"""A transfer waits out its set-up time, then flows at its fair share."""

import math
from collections import deque
from collections.abc import Mapping
from typing import Any

from skycache.model.commands import Evict, Store, Transfer
from skycache.model.engine import CANCELLED
from skycache.model.events import TransferEnded
from skycache.model.ids import Link
from skycache.simulation.flows import Flows


class Simulation:
    name = "simulation"
    network = None
    route_setups = ()
    degraded = False

    def __init__(self, setup: float) -> None:
        self._setup = setup
        self._setting_up: deque[tuple[float, Transfer]] = deque()
        self._flowing: dict[int, Transfer] = {}
        self._cancelled: deque[TransferEnded] = deque()
        self._flows = Flows()

    def set_rates(self, now: float, rates: Mapping[Link, float]) -> None:
        self._flows.set_capacity(now, rates)

    def start(self, now: float, transfer: Transfer) -> None:
        self._setting_up.append((now + self._setup, transfer))

    def cancel(self, now: float, transfer: int) -> None:
        if flowing := self._flowing.pop(transfer, None):
            missing = self._flows.remove(now, transfer, flowing.route.links)
            arrived = min(flowing.bytes, max(0, flowing.bytes - math.ceil(missing)))
        elif waiting := next((each for each in self._setting_up if each[1].id == transfer), None):
            self._setting_up.remove(waiting)
            arrived = 0
        else:
            return
        self._cancelled.append(TransferEnded(now, transfer, arrived, CANCELLED))

    def store(self, order: Store) -> None:
        """The directory is the only record that a simulation needs."""

    def evict(self, order: Evict) -> None:
        pass

    def next_time(self) -> float:
        if self._cancelled:
            return self._cancelled[0].time
        finish = self._flows.next_finish
        return ready if self._setting_up and (ready := self._setting_up[0][0]) < finish else finish

    def step(self, now: float) -> TransferEnded | None:
        if self._cancelled:
            return self._cancelled.popleft()
        if self._flows.next_finish <= now:
            transfer = self._flowing.pop(self._flows.pop_finished(now))
            return TransferEnded(now, transfer.id, transfer.bytes)
        _, transfer = self._setting_up.popleft()
        links = transfer.route.links
        if not links:  # from the origin to the cache of its own UAV, over a wire
            return TransferEnded(now, transfer.id, transfer.bytes)
        self._flowing[transfer.id] = transfer
        self._flows.add(now, transfer.id, links, transfer.bytes)
        return None

    def programs(self) -> dict[str, str]:
        return {}

    def inspect(self, what: str) -> list[dict[str, Any]]:
        """There are no switches or agents to ask."""
        return []
