"""How a request ended."""

from typing import Final, Literal, NamedTuple

from skycache.model.decisions import Route
from skycache.model.events import Request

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
        return "uav" if route.from_uav else "peer" if route.from_user else "server"

    @property
    def delay(self) -> float:
        return self.ended - self.request.time
