"""The eviction of Kalinagac, Kafıloğlu, Alagöz and Gür."""

from heapq import heappop, heappush, heapreplace
from itertools import count
from typing import ClassVar, Literal

from skycache.policies import Evicted, Eviction, Field, Stored, View, register


@register("popularity")
class Popularity(Eviction):
    """Evict the content with the fewest requests network-wide; of equals, the oldest copy."""

    admit: Literal["always", "hotter"] = Field(
        "always", description="`hotter`: a full cache takes only what beats its least popular."
    )

    observes: ClassVar = (Stored, Evicted)

    def start(self, view: View) -> None:
        self._age = count()
        self._heaps: dict[str, list[tuple[int, int, str]]] = {}

    def observe(self, event: Stored | Evicted, view: View) -> None:
        heap = self._heaps.get(event.cache)
        if heap is None:
            return
        if isinstance(event, Stored):
            heappush(heap, (view.popularity(event.content), next(self._age), event.content))
        elif heap[0][2] == event.content:
            heappop(heap)
        else:
            del self._heaps[event.cache]

    def admits(self, cache: str, content: str, size: int, view: View) -> bool:
        if self.admit == "always" or size <= view.free(cache):
            return True
        return view.popularity(content) > view.popularity(self.victim(cache, view))

    def victim(self, cache: str, view: View) -> str:
        if cache not in self._heaps:
            self._heaps[cache] = [(0, next(self._age), content) for content in view.contents(cache)]
        heap = self._heaps[cache]
        # Counts only rise, so the top is the least as soon as its own count is up to date.
        while (requests := view.popularity(heap[0][2])) > heap[0][0]:
            heapreplace(heap, (requests, *heap[0][1:]))
        view.note(requests=requests)
        return heap[0][2]
