"""What the core asks for, and what it reports."""

from typing import NamedTuple, Protocol

from skycache.model.decisions import Plan, Route
from skycache.model.outcome import Leg, Outcome


class Transfer(NamedTuple):
    """Move the last `bytes` of a content: all of it, unless an earlier transfer was cut short."""

    id: int
    content: str
    bytes: int
    route: Route


class Cancel(NamedTuple):
    """End a transfer now. It is answered with a `TransferEnded`, like any other."""

    transfer: int


class Store(NamedTuple):
    cache: str
    content: str
    size: int


class Evict(NamedTuple):
    cache: str
    content: str


class WakeAt(NamedTuple):
    time: float


class PlanJob(Protocol):
    def __call__(self) -> Plan: ...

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


class Moved(NamedTuple):
    """A transfer is over. `ahead` is true if it served no request."""

    leg: Leg
    ahead: bool


Command = Transfer | Cancel | Store | Evict | WakeAt | MakePlan | Placed | Moved | Outcome
