"""What the core is told, and what policies may observe. Times are scenario seconds."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from skycache.model.decisions import Plan
from skycache.model.errors import PolicyError
from skycache.model.ids import Link, Position, Seam
from skycache.model.mesh import Mesh


class Request(NamedTuple):
    """A user asks for a content."""

    time: float
    id: int
    user: str
    content: str
    size: int


class TransferEnded(NamedTuple):
    """`bytes` reached the sink. Fewer than were asked for come with an `error`."""

    time: float
    transfer: int
    bytes: int
    error: str = ""


class Telemetry(NamedTuple):
    """The state of the world. Only what is alive is in `mesh`, `access` and `rates`."""

    time: float
    mesh: Mesh
    access: Mapping[str, str]
    """The UAV of each user."""
    rates: Mapping[Link, float]
    """Bits a second."""
    positions: Mapping[str, Position]
    energy: Mapping[str, float]
    """Joules left; infinite for an unlimited battery."""
    departed: Collection[str] = ()
    """Users who will not be back, since their UAV's battery is empty."""


class Tick(NamedTuple):
    """The time that the core asked to be woken at has come."""

    time: float


class Swap(NamedTuple):
    """Put another policy in force."""

    time: float
    seam: Seam
    name: str
    parameters: Mapping[str, Any]


class Planned(NamedTuple):
    """A placement has answered."""

    time: float
    ticket: int
    plan: Plan | PolicyError


class Restarted(NamedTuple):
    """A `switch` or an `agent` crashed and runs again. An agent has lost what it held."""

    time: float
    part: str
    node: str


class Stop(NamedTuple):
    """Fail every open request."""

    time: float
    reason: str


Event = Request | TransferEnded | Telemetry | Tick | Swap | Planned | Restarted | Stop


class Stored(NamedTuple):
    """A copy has fully arrived in a cache."""

    cache: str
    content: str


class Hit(NamedTuple):
    """A cache was chosen to serve a request."""

    cache: str
    content: str


class Evicted(NamedTuple):
    """A copy has left a cache, to make room or because the cache went off."""

    cache: str
    content: str


Observation = Event | Stored | Hit | Evicted
