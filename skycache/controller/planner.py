"""When to ask the placement, and what to do with its answer."""

from collections.abc import Callable
from typing import NamedTuple

from skycache.controller import constraints
from skycache.controller.caches import Caches
from skycache.controller.seats import Seat, Seats
from skycache.model.commands import Command, MakePlan, Placed, WakeAt
from skycache.model.decisions import Plan
from skycache.model.errors import PolicyError
from skycache.model.events import Planned
from skycache.policies.seams import Placement
from skycache.policies.view import Knowledge

QUIET_PERIODS = 3
"""After so many periods without a request, planning rests until the next one."""


class Job(NamedTuple):
    seat: Seat[Placement]

    def __call__(self) -> Plan | PolicyError:
        try:
            return self.seat.attempt(constraints.plan)
        except PolicyError as error:
            return error

    def detached(self) -> "Job":
        return Job(self.seat.on_snapshot())


class Planner:
    def __init__(
        self,
        period: float,
        knowledge: Knowledge,
        seats: Seats,
        caches: Caches,
        emit: Callable[[Command], None],
    ) -> None:
        self._period = period
        self._known = knowledge
        self._seats = seats
        self._caches = caches
        self._emit = emit
        self._ticket = 0
        self._thinking = False
        self._periods = 0
        self._quiet_periods = 0

    @property
    def thinking(self) -> bool:
        return self._thinking

    def on_tick(self) -> None:
        self._quiet_periods += 1
        if self._quiet_periods > QUIET_PERIODS:
            return
        if not self._thinking:
            self.ask()
        self._periods = max(self._periods, int(self._known.time / self._period)) + 1
        self._emit(WakeAt(self._periods * self._period))

    def on_request(self) -> None:
        rested = self._quiet_periods > QUIET_PERIODS
        self._quiet_periods = 0
        if rested:
            self.on_tick()
            self._quiet_periods = 0

    def ask(self) -> None:
        """The answer to any earlier question no longer counts."""
        self._ticket += 1
        self._thinking = True
        self._seats.placement.hold_back()
        self._emit(MakePlan(self._ticket, Job(self._seats.placement)))

    def on_planned(self, event: Planned) -> None:
        if event.ticket != self._ticket:
            return
        self._thinking = False
        if isinstance(event.plan, PolicyError):
            self._seats.replace(self._seats.placement, event.plan)
            self.ask()
            return
        if self._seats.explaining:
            self._seats.explain(self._seats.placement, constraints.plan, (), event.plan)
        self._seats.placement.catch_up()
        self.adopt(event.plan)
        self._emit(Placed(self._seats.placement.spec.name, self._known.plan))

    def adopt(self, plan: Plan) -> None:
        """Put a plan in force, without any UAV that has died since it was made."""
        alive = self._known.telemetry.mesh.neighbours
        active = dict.fromkeys(uav for uav in plan.active if uav in alive).keys()
        before, self._known.plan = self._known.plan, Plan(active, plan.scores)
        for uav in before.active:
            if uav not in active:
                self._caches.empty(uav)
