"""Putting copies in caches, and taking them out."""

from collections.abc import Container

from skycache.content_server.directory import Directory
from skycache.controller.seats import Seats
from skycache.model.commands import Command, Evict, Store
from skycache.model.events import Evicted, Stored


class Caches:
    def __init__(self, directory: Directory, seats: Seats, commands: list[Command]) -> None:
        self._directory = directory
        self._seats = seats
        self._commands = commands

    def offer(self, cache: str, content: str, size: int) -> None:
        """Store a copy if the eviction policy admits it, and make room for it first."""
        directory, seats = self._directory, self._seats
        held = directory.stores[cache]
        if size > directory.capacities[cache] or content in held:
            return
        if not seats.eviction.admits(cache, content, size):
            return
        victims = []
        while directory.free[cache] < size:
            victim = seats.eviction.victim(cache, held)
            directory.remove(cache, victim)
            seats.notify(Evicted(cache, victim))
            victims.append(victim)
        directory.add(cache, content, size)
        self._commands.append(Store(cache, content, size, victims))
        seats.notify(Stored(cache, content))

    def empty(self, cache: str) -> None:
        self.keep_only(cache, ())

    def keep_only(self, cache: str, wanted: Container[str]) -> None:
        for content in [held for held in self._directory.stores[cache] if held not in wanted]:
            self._evict(cache, content)

    def drop(self, cache: str, content: str) -> None:
        if content in self._directory.stores[cache]:
            self._evict(cache, content)

    def _evict(self, cache: str, content: str) -> None:
        self._directory.remove(cache, content)
        self._commands.append(Evict(cache, content))
        self._seats.notify(Evicted(cache, content))
