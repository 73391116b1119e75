"""Transfers that serve no request: what a plan wants in a cache, and what is sent ahead."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from skycache.model.decisions import Push, Route
from skycache.model.outcome import Purpose

AT_ONCE = 4
"""For each cache. The rest wait their turn, in the order in which they were asked for."""


class Loads:
    def __init__(self, send: Callable[[str, Route, Purpose], bool]) -> None:
        """`send` answers false if the content is no longer needed, or cannot be sent."""
        self._send = send
        self._waiting: defaultdict[str, dict[str, tuple[Push, Purpose]]] = defaultdict(dict)
        self._moving: defaultdict[str, set[str]] = defaultdict(set)

    def add(self, pushes: Iterable[Push], purpose: Purpose) -> None:
        for push in pushes:
            cache = push.route.sink
            if push.content not in self._moving[cache]:
                self._waiting[cache][push.content] = push, purpose
                self._pump(cache)

    def forget(self, cache: str, content: str | None = None) -> None:
        """Call off one that has not begun, or all of them."""
        if content is None:
            self._waiting[cache].clear()
        else:
            self._waiting[cache].pop(content, None)

    def ended(self, cache: str, content: str) -> None:
        self._moving[cache].remove(content)
        self._pump(cache)

    def _pump(self, cache: str) -> None:
        waiting, moving = self._waiting[cache], self._moving[cache]
        while waiting:
            (content, route, gently), purpose = next(iter(waiting.values()))
            if len(moving) >= (1 if gently else AT_ONCE):
                return
            del waiting[content]
            if self._send(content, route, purpose):
                moving.add(content)
