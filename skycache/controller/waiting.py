"""Requests that have been told "not yet", and what would make each worth asking about again."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Generic, TypeVar

from skycache.model.events import Request

T = TypeVar("T")


class WaitingRoom(Generic[T]):
    def __init__(self) -> None:
        self.waiting: dict[int, T] = {}
        """By the request's id."""
        self._keys: dict[int, tuple[str, str]] = {}
        self._by_user: defaultdict[str, dict[int, None]] = defaultdict(dict)
        self._by_content: defaultdict[str, dict[int, None]] = defaultdict(dict)

    @property
    def users(self) -> list[str]:
        return list(self._by_user)

    def enter(self, request: Request, entry: T) -> None:
        self.waiting[request.id] = entry
        self._keys[request.id] = request.user, request.content
        self._by_user[request.user][request.id] = None
        self._by_content[request.content][request.id] = None

    def call(self, ids: Iterable[int]) -> list[T]:
        """Take out those of these requests that are here."""
        called = []
        for number in [number for number in ids if number in self.waiting]:
            user, content = self._keys.pop(number)
            for index, key in (self._by_user, user), (self._by_content, content):
                del index[key][number]
                if not index[key]:
                    del index[key]
            called.append(self.waiting.pop(number))
        return called

    def call_user(self, user: str) -> list[T]:
        return self.call(self._by_user.get(user, ()))

    def call_content(self, content: str) -> list[T]:
        return self.call(self._by_content.get(content, ()))
