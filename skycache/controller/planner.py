"""When to ask the placement, and what to do with its answer."""

from skycache.controller.caches import Caches
from skycache.controller.loads import Loads
from skycache.controller.seats import Seats
from skycache.model.commands import Command, FlyTo, MakePlan, Placed, WakeAt
from skycache.model.decisions import Plan, Push
from skycache.model.errors import PolicyError
from skycache.model.events import Planned, Tick
from skycache.model.ids import ORIGIN, Place
from skycache.policies.routing import route_from
from skycache.policies.view import Knowledge

QUIET_PERIODS = 3
"""After so many periods without a request, planning rests until the next one."""


class Planner:
    def __init__(
        self,
        period: float,
        knowledge: Knowledge,
        seats: Seats,
        caches: Caches,
        loads: Loads,
        commands: list[Command],
    ) -> None:
        self.thinking = False
        self._period = period
        self._known = knowledge
        self._seats = seats
        self._caches = caches
        self._loads = loads
        self._commands = commands
        self._ticket = 0
        self._ask_again = False
        self._periods = 0
        self._quiet_periods = 0
        self._bound_for: dict[str, Place] = {}

    def on_tick(self) -> None:
        self._quiet_periods += 1
        if self._quiet_periods > QUIET_PERIODS:
            return
        if not self.thinking:
            self.ask()
        self._periods = max(self._periods, int(self._known.time / self._period)) + 1
        self._commands.append(WakeAt(Tick(self._periods * self._period)))

    def on_request(self) -> None:
        rested = self._quiet_periods > QUIET_PERIODS
        self._quiet_periods = 0
        if rested:
            self.on_tick()
            self._quiet_periods = 0

    def prompt(self) -> None:
        """Something has happened that the placement acts on."""
        if self.thinking:
            self._ask_again = True
        else:
            self.ask()

    def ask(self) -> None:
        """The answer to any earlier question no longer counts."""
        self._ticket += 1
        self.thinking, self._ask_again = True, False
        self._seats.placement.hold_back()
        self._commands.append(MakePlan(self._ticket, self._seats.placement))

    def on_planned(self, event: Planned) -> None:
        if event.ticket != self._ticket:
            return
        self.thinking = False
        seat = self._seats.placement
        if isinstance(event.plan, PolicyError):
            self._seats.replace(seat, event.plan)
            self.ask()
            return
        if self._seats.explaining:
            self._seats.explain(seat, "plan", event.plan)
        seat.catch_up()
        self.adopt(event.plan)
        self._commands.append(Placed(seat.spec.name, self._known.plan))
        if self._ask_again or self._seats.placement is not seat:
            self.ask()

    def adopt(self, plan: Plan) -> None:
        """Put a plan in force, as far as the nodes and links that are there now allow."""
        alive = self._known.telemetry.mesh.neighbours
        if not all(map(alive.__contains__, plan.active)):
            survivors = dict.fromkeys(filter(alive.__contains__, plan.active))
            plan = plan._replace(active=survivors.keys())
        before, self._known.plan, active = self._known.plan, plan, plan.active
        for uav in before.active:
            if uav not in active:
                self._caches.empty(uav)
        for uav, place in plan.positions.items():
            if uav in alive and self._bound_for.get(uav) != place:
                self._bound_for[uav] = place
                self._commands.append(FlyTo(uav, place))
        for cache, wanted in plan.contents.items():
            if cache in active:
                self._caches.keep_only(cache, wanted)
                self._load(cache)

    def _load(self, cache: str) -> None:
        view = self._seats.placement.view
        held = view.contents(cache)
        missing = [content for content in self._known.plan.contents[cache] if content not in held]
        self._loads.forget(cache)
        if missing and (route := route_from(ORIGIN, cache, view)):
            self._loads.add([Push(content, route) for content in missing], "load")
