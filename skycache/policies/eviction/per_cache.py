"""The base of evictions in which each cache keeps books of its own."""

from abc import ABC, abstractmethod
from collections import OrderedDict
from typing import ClassVar

from skycache.policies import Evicted, Eviction, Hit, Stored, View


class Books(ABC):
    def admits(self, content: str, size: int, free: int) -> bool:
        return True

    @abstractmethod
    def stored(self, content: str, size: int) -> None: ...

    @abstractmethod
    def hit(self, content: str) -> None: ...

    @abstractmethod
    def evicted(self, content: str) -> None: ...

    @abstractmethod
    def victim(self) -> str: ...


class PerCache(Eviction):
    observes: ClassVar = (Stored, Hit, Evicted)

    @abstractmethod
    def open_books(self, capacity: int) -> Books: ...

    def start(self, view: View) -> None:
        self._books = {cache: self.open_books(view.cache_size(cache)) for cache in view.caches}
        for cache, books in self._books.items():
            for content, size in view.contents(cache).items():
                books.stored(content, size)

    def observe(self, event: Stored | Hit | Evicted, view: View) -> None:
        cache, content = event
        if isinstance(event, Stored):
            self._books[cache].stored(content, view.contents(cache)[content])
        elif isinstance(event, Hit):
            self._books[cache].hit(content)
        else:
            self._books[cache].evicted(content)

    def admits(self, cache: str, content: str, size: int, view: View) -> bool:
        return self._books[cache].admits(content, size, view.free(cache))

    def victim(self, cache: str, view: View) -> str:
        return self._books[cache].victim()


class Queue:
    """Contents in the order in which they joined, with the sum of their sizes."""

    def __init__(self) -> None:
        self.sizes: OrderedDict[str, int] = OrderedDict()
        self.bytes = 0

    def __contains__(self, content: str) -> bool:
        return content in self.sizes

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def oldest(self) -> str:
        return next(iter(self.sizes))

    def add(self, content: str, size: int) -> None:
        self.sizes[content] = size
        self.bytes += size

    def remove(self, content: str) -> int:
        """Returns its size, or 0 if it was not there."""
        size = self.sizes.pop(content, 0)
        self.bytes -= size
        return size

    def trim(self, most_bytes: float) -> None:
        while self.sizes and self.bytes > most_bytes:
            self.remove(self.oldest)
