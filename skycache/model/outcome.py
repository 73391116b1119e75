"""How a request ended."""

from typing import Final, Literal, NamedTuple

from skycache.model.decisions import Route
from skycache.model.events import Request
from skycache.model.ids import ORIGIN

Served = Literal["local", "uav", "peer", "server", "failed"]
SOURCES: Final[tuple[Served, ...]] = ("local", "uav", "peer", "server")
Cause = Literal["uncovered", "not_cached", "battery_empty"]


class Leg(NamedTuple):
    """One transfer, as it turned out."""

    route: Route
    bytes: int
    seconds: float


class Outcome(NamedTuple):
    request: Request
    ended: float
    legs: tuple[Leg, ...]
    local: bool
    """Whether the user's own cache had all of it, if only after a transfer was cut short."""
    error: str = ""
    cause: Cause = "not_cached"
    """Why it missed every cache, if it did."""
    handovers: int = 0

    @property
    def served(self) -> Served:
        if self.error:
            return "failed"
        if self.local:
            return "local"
        route = self.legs[-1].route
        return "server" if route.source == ORIGIN else "uav" if route.from_uav else "peer"

    @property
    def delay(self) -> float:
        return self.ended - self.request.time
