"""Keeps every switch's table equal to the routes of the transfers under way."""

import threading
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, Protocol

from skycache.controller.openflow.rules import Rule
from skycache.model.errors import MachineError
from skycache.model.rpc import Later

PATIENCE = 10.0


class Switch(Protocol):
    """One connection to a switch. A change may wait for the next barrier to be sent."""

    def add(self, cookie: int, rule: Rule) -> None: ...

    def delete(self, cookie: int | None) -> None:
        """None deletes every rule."""

    def barrier(self, done: Callable[[Any], None]) -> None: ...

    def read(self, what: str, done: Callable[[list[dict[str, Any]]], None]) -> None:
        """Ask for the counters of `flows` or of `ports`."""


class _Question:
    def __init__(self, put: Callable[[Switch, Callable[[Any], None]], None]) -> None:
        self.answered = threading.Event()
        self.answer: Any = None
        self._put = put

    def put_to(self, switch: Switch) -> None:
        self._put(switch, self._hear)

    def _hear(self, answer: Any) -> None:
        self.answer = answer
        self.answered.set()


class Routes:
    """A switch that comes back is given its rules again, and asked what it left unanswered."""

    def __init__(self, patience: float = PATIENCE) -> None:
        self._patience = patience
        self._lock = threading.Lock()
        self._switches: dict[int, Switch] = {}
        self._wanted: dict[int, list[Rule]] = {}
        self._open: dict[_Question, int] = {}

    def on_connected(self, number: int, switch: Switch) -> None:
        with self._lock:
            self._switches[number] = switch
            switch.delete(None)
            for cookie, rules in self._wanted.items():
                for rule in rules:
                    if rule.switch == number:
                        switch.add(cookie, rule)
            switch.barrier(lambda _: None)
            for question, asked in self._open.items():
                if asked == number:
                    question.put_to(switch)

    def install(self, cookie: int, rules: Iterable[Sequence[Any]]) -> Later[object]:
        """Answers once every switch has confirmed its rules."""
        with self._lock:
            wanted = self._wanted[cookie] = [Rule(*rule) for rule in rules]
            for rule in wanted:
                if switch := self._switches.get(rule.switch):
                    switch.add(cookie, rule)
        return self.confirm({rule.switch for rule in wanted})

    def remove(self, cookie: int) -> Later[object]:
        with self._lock:
            numbers = {rule.switch for rule in self._wanted.pop(cookie, ())}
            for number in numbers & self._switches.keys():
                self._switches[number].delete(cookie)
        return self.confirm(numbers)

    def confirm(self, numbers: Iterable[int]) -> Later[object]:
        """Answers once these switches are connected, and have done all that they were told."""
        return self._ask(numbers, lambda switch, done: switch.barrier(done))

    def read(self, what: str, numbers: Iterable[int]) -> Later[list[Any]]:
        return self._ask(numbers, lambda switch, done: switch.read(what, done))

    def _ask(
        self, numbers: Iterable[int], put: Callable[[Switch, Callable[[Any], None]], None]
    ) -> Later[list[Any]]:
        questions = {_Question(put): number for number in numbers}
        with self._lock:
            self._open |= questions
            for question, number in questions.items():
                if switch := self._switches.get(number):
                    question.put_to(switch)
        return partial(self._collect, questions)

    def _collect(self, questions: dict[_Question, int]) -> list[Any]:
        try:
            for question, number in questions.items():
                if not question.answered.wait(self._patience):
                    raise MachineError(f"switch {number} timed out after {self._patience:g} s")
            return [question.answer for question in questions]
        finally:
            with self._lock:
                for question in questions:
                    del self._open[question]
