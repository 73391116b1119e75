"""What the core asks for, and what it reports."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from skycache.model.decisions import Plan, Predict, Route
from skycache.model.errors import PolicyError
from skycache.model.events import Deadline, Tick
from skycache.model.ids import Place, Seam
from skycache.model.outcome import Leg, Outcome


class Transfer(NamedTuple):
    """Move the last `bytes` of a content: all of it, unless an earlier transfer was cut short."""

    id: int
    content: str
    size: int
    bytes: int
    route: Route
    via: tuple[str, ...] = ()
    """The caches on the way that are on, and so may be left a copy."""


class Cancel(NamedTuple):
    """End a transfer now. It is answered with a `TransferEnded`, like any other."""

    transfer: int


@dataclass(slots=True)
class Store:
    cache: str
    content: str
    size: int
    instead_of: Sequence[str] = ()
    """What is evicted first, to make room."""


class Evict(NamedTuple):
    cache: str
    content: str


class FlyTo(NamedTuple):
    uav: str
    place: Place


class WakeAt(NamedTuple):
    """Hand this event back when its time has come."""

    event: Tick | Deadline


class PlanJob(Protocol):
    def plan(self) -> Plan | PolicyError: ...

    def detached(self) -> "PlanJob":
        """The same job on a snapshot, which another thread may run."""


class MakePlan(NamedTuple):
    """Run the job, and answer with a `Planned` that has this ticket."""

    ticket: int
    job: PlanJob


class Placed(NamedTuple):
    """A plan is in force."""

    policy: str
    plan: Plan


class PolicyFailed(NamedTuple):
    """A policy raised or broke a constraint, and `successor` has taken over."""

    seam: Seam
    policy: str
    problem: str
    successor: str


class Decided(NamedTuple):
    """What a policy was asked and what it answered, in plain values."""

    account: dict[str, Any]


Order = Transfer | Cancel | Store | Evict | FlyTo | WakeAt | MakePlan
Command = Order | Placed | Predict | Leg | Decided | PolicyFailed | Outcome
