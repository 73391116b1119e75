"""The policy in force at each seam."""

import inspect
import sys
import traceback
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from random import Random
from typing import Any, Generic, TypeVar, TypeVarTuple, cast

from skycache.controller.accounts import plain
from skycache.controller.constraints import ConstraintError
from skycache.files.settings import SettingError
from skycache.model.commands import Command, Decided, PolicyFailed
from skycache.model.errors import PolicyError
from skycache.model.events import Observation
from skycache.model.ids import SEAMS, Seam
from skycache.model.streams import stream
from skycache.policies import grants, registry
from skycache.policies.seams import Eviction, Placement, Policy, Prefetch, Replication, Selection
from skycache.policies.settings import PolicySpec
from skycache.policies.view import Knowledge, View

P = TypeVar("P", bound=Policy)
T = TypeVar("T")
Args = TypeVarTuple("Args")


class Seat(Generic[P]):
    """One policy with its view. Whatever goes wrong in it comes out under its name."""

    def __init__(self, policy: P, spec: PolicySpec, view: View, seats: "Seats") -> None:
        self.policy = policy
        self.spec = spec
        self.view = view
        self._seats = seats
        self._held_back: list[Observation] | None = None

    def ask(self, question: Callable[[P, View, *Args], T], *args: *Args) -> T:
        """If the policy fails, its successor answers."""
        try:
            answer = question(self.policy, self.view, *args)
        except Exception as error:
            return self._seats.replace(self, self._blame(error)).ask(question, *args)
        if self._seats.explaining:
            self._seats.explain(self, question, args, answer)
        return answer

    def attempt(self, question: Callable[[P, View], T]) -> T:
        try:
            return question(self.policy, self.view)
        except Exception as error:
            raise self._blame(error) from error

    def observe(self, event: Observation) -> None:
        if self._held_back is not None:
            self._held_back.append(event)
            return
        try:
            self.policy.observe(event, self.view)
        except Exception as error:
            self._seats.replace(self, self._blame(error))

    def on_snapshot(self) -> "Seat[P]":
        return Seat(self.policy, self.spec, self.view.frozen(), self._seats)

    def hold_back(self) -> None:
        """Keep events from the policy while it may be thinking on another thread."""
        self._held_back = []

    def catch_up(self) -> None:
        events, self._held_back = self._held_back, None
        for event in events or ():
            self.observe(event)

    def _blame(self, error: Exception) -> PolicyError:
        problem = str(error)
        if not isinstance(error, ConstraintError):
            frames = traceback.extract_tb(error.__traceback__)
            own_file = getattr(sys.modules.get(type(self.policy).__module__), "__file__", None)
            frame = ([frame for frame in frames if frame.filename == own_file] or frames)[-1]
            where = f"{Path(frame.filename).name}, line {frame.lineno}"
            problem = f"raised {type(error).__name__}: {error} ({where})"
        blamed = PolicyError(f"the {self.policy.seam} policy {self.spec.name!r} {problem}")
        blamed.__cause__ = error
        return blamed


def suitable_view(policy: Policy, name: str, knowledge: Knowledge, random: Random) -> View:
    """Raises a SettingError if the scenario lacks what the policy needs."""
    grants.require(name, policy.needs, knowledge.grants)
    if "rates" in policy.needs and knowledge.demand is None:
        raise SettingError("workload", f"the policy {name!r} needs a generated one, for its rates")
    view = View(knowledge, random, (*policy.needs, *policy.wants))
    try:
        policy.check(view)
    except SettingError as error:
        raise SettingError(error.key, f"the policy {name!r} {error.problem}") from None
    except Exception as error:
        raise PolicyError(f"the {policy.seam} policy {name!r} raised {error!r} in check") from error
    return view


class Seats:
    placement: Seat[Placement]
    selection: Seat[Selection]
    replication: Seat[Replication]
    eviction: Seat[Eviction]
    prefetch: Seat[Prefetch]

    def __init__(
        self,
        specs: Mapping[Seam, PolicySpec],
        knowledge: Knowledge,
        seed: int,
        emit: Callable[[Command], None],
        *,
        stay_up: bool,
    ) -> None:
        """With `stay_up`, a seam's default stands behind even its first policy."""
        self.explaining = False
        self.strict = False
        """Whether a policy's first failure ends the run."""
        self._knowledge = knowledge
        self._seed = seed
        self._emit = emit
        self._seats: dict[Seam, Seat[Any]] = {}
        self._observers: defaultdict[type, list[Seat[Any]]] = defaultdict(list)
        self._earlier: dict[Seam, list[PolicySpec]] = {
            seam: [PolicySpec.parse(seam, None)] if stay_up else [] for seam in SEAMS
        }
        for seam in SEAMS:
            self._seat(seam, specs[seam])

    @property
    def specs(self) -> dict[Seam, PolicySpec]:
        return {seam: seat.spec for seam, seat in self._seats.items()}

    def swap(self, seam: Seam, spec: PolicySpec) -> None:
        """Raises a PolicyError, and changes nothing, if the policy cannot start."""
        before = self._seats[seam].spec
        self._seat(seam, spec)
        others = [each for each in self._earlier[seam] if each.name != before.name]
        self._earlier[seam] = [*others, before]

    def replace(self, failed: Seat[P], error: PolicyError) -> Seat[P]:
        """Bring back the last good policy. If there is none, the error is raised."""
        seam = failed.policy.seam
        if self._seats[seam] is failed:
            earlier = self._earlier[seam]
            earlier[:] = [spec for spec in earlier if spec != failed.spec]
            if self.strict or not earlier:
                raise error
            self._seat(seam, earlier.pop())
            self._emit(
                PolicyFailed(seam, failed.spec.name, str(error), self._seats[seam].spec.name)
            )
        return self._seats[seam]

    def notify(self, event: Observation) -> None:
        for seat in self._observers[type(event)]:
            seat.observe(event)

    def explain(
        self, seat: Seat[Any], question: Callable[..., Any], given: Sequence[object], answer: object
    ) -> None:
        names = list(inspect.signature(question).parameters)[2:]
        account = {
            "time": round(self._knowledge.time, 6),
            "seam": seat.policy.seam,
            "policy": seat.spec.name,
            "question": question.__name__,
            "given": dict(zip(names, given, strict=True)),
            "answer": answer,
            "notes": seat.view.notes,
        }
        self._emit(Decided(plain(account)))
        seat.view.notes.clear()

    def _seat(self, seam: Seam, spec: PolicySpec) -> None:
        random = stream(self._seed, f"{seam}/{self._knowledge.time!r}")
        policy = registry.create(seam, spec.name, spec.parameters)
        seat = Seat(policy, spec, suitable_view(policy, spec.name, self._knowledge, random), self)
        seat.attempt(lambda policy, view: policy.start(view))
        self._seats[seam] = seat
        setattr(self, seam, seat)
        self._observers = defaultdict(list)
        for each in self._seats.values():
            for kind in cast(Policy, each.policy).observes:
                self._observers[kind].append(each)
