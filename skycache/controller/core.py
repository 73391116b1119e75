"""Events in, commands out. No I/O, no clock, one thread."""

from collections.abc import Callable
from typing import Any

from skycache.controller.caches import Caches
from skycache.controller.deliveries import Deliveries
from skycache.controller.planner import Planner
from skycache.controller.seats import Seats
from skycache.model.commands import Command
from skycache.model.events import (
    Event,
    Planned,
    Request,
    Restarted,
    Stop,
    Swap,
    Telemetry,
    Tick,
    TransferEnded,
)
from skycache.model.ids import ORIGIN
from skycache.policies.settings import PolicySettings, PolicySpec
from skycache.policies.view import Knowledge


class Core:
    """The first `Tick` starts the placement."""

    def __init__(
        self, knowledge: Knowledge, policies: PolicySettings, seed: int, *, stay_up: bool = False
    ) -> None:
        self.knowledge = knowledge
        self._commands: list[Command] = []
        emit = self._commands.append
        self.seats = Seats(policies.specs(), knowledge, seed, emit, stay_up=stay_up)
        self._caches = Caches(knowledge.contents.directory, self.seats, emit)
        self._planner = Planner(policies.period, knowledge, self.seats, self._caches, emit)
        self.deliveries = Deliveries(knowledge, self.seats, self._caches, emit)
        self._handlers: dict[type, Callable[[Any], None]] = {
            Request: self._on_request,
            TransferEnded: self._on_transfer_ended,
            Telemetry: self._on_telemetry,
            Tick: self._on_tick,
            Swap: self._on_swap,
            Planned: self._planner.on_planned,
            Restarted: self._on_restarted,
            Stop: self._on_stop,
        }

    @property
    def planning(self) -> bool:
        """Whether a placement has been asked, and has yet to answer."""
        return self._planner.thinking

    def handle(self, event: Event) -> list[Command]:
        self.knowledge.time = event.time
        self._handlers[type(event)](event)
        commands = self._commands.copy()
        self._commands.clear()
        return commands

    def _on_request(self, request: Request) -> None:
        self.knowledge.contents.popularity[request.content] += 1
        self.seats.notify(request)
        self.deliveries.on_request(request)
        self._planner.on_request()

    def _on_transfer_ended(self, event: TransferEnded) -> None:
        self.seats.notify(event)
        self.deliveries.on_transfer_ended(event)

    def _on_telemetry(self, telemetry: Telemetry) -> None:
        before, self.knowledge.telemetry = self.knowledge.telemetry, telemetry
        if telemetry.mesh is not before.mesh or telemetry.access is not before.access:
            self._planner.adopt(self.knowledge.plan)
            for user in telemetry.departed:
                self._caches.empty(user)
            self.deliveries.cancel_broken()
        self.seats.notify(telemetry)

    def _on_tick(self, tick: Tick) -> None:
        self.seats.notify(tick)
        self._planner.on_tick()

    def _on_swap(self, swap: Swap) -> None:
        self.seats.swap(swap.seam, PolicySpec(swap.name, swap.parameters))
        if swap.seam == "placement":
            self._planner.ask()

    def _on_restarted(self, event: Restarted) -> None:
        if event.part == "agent" and event.node != ORIGIN:
            self._caches.empty(event.node)

    def _on_stop(self, stop: Stop) -> None:
        self.deliveries.stop(stop.reason)
