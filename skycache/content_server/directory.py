"""Which cache holds what. A copy is listed only once it has fully arrived."""

from collections.abc import Collection, Mapping


class Directory:
    def __init__(self, capacities: Mapping[str, int]) -> None:
        self.capacities = capacities
        self.free = dict(capacities)
        self.stores: dict[str, dict[str, int]] = {cache: {} for cache in capacities}
        """Each cache's contents with their sizes, oldest first."""
        self._holders: dict[str, dict[str, None]] = {}

    def holders(self, content: str) -> Collection[str]:
        """Oldest copy first."""
        holders = self._holders.get(content)
        return holders.keys() if holders else ()

    def add(self, cache: str, content: str, size: int) -> None:
        self.stores[cache][content] = size
        self.free[cache] -= size
        if content in self._holders:
            self._holders[content][cache] = None
        else:
            self._holders[content] = {cache: None}

    def remove(self, cache: str, content: str) -> None:
        self.free[cache] += self.stores[cache].pop(content)
        holders = self._holders[content]
        del holders[cache]
        if not holders:
            del self._holders[content]

    def copy(self) -> "Directory":
        twin = Directory(self.capacities)
        twin.free = self.free.copy()
        twin.stores = {cache: contents.copy() for cache, contents in self.stores.items()}
        twin._holders = {content: caches.copy() for content, caches in self._holders.items()}
        return twin
