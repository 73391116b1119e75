from collections import OrderedDict
from typing import ClassVar

from skycache.policies import Evicted, Eviction, Hit, Stored, View, register


@register("lfu")
class Lfu(Eviction):
    """Evict the content with the fewest hits since it was stored; of equals, the least recent."""

    observes: ClassVar = (Stored, Hit, Evicted)

    def start(self, view: View) -> None:
        self._hits: dict[tuple[str, str], int] = {}
        self._by_hits: dict[str, dict[int, OrderedDict[str, None]]] = {c: {} for c in view.caches}
        for cache in view.caches:
            for content in view.contents(cache):
                self.observe(Stored(cache, content), view)

    def observe(self, event: Stored | Hit | Evicted, view: View) -> None:
        cache, content = event
        groups = self._by_hits[cache]
        hits = self._hits.pop((cache, content), -1)
        if hits >= 0:
            del groups[hits][content]
            if not groups[hits]:
                del groups[hits]
        if not isinstance(event, Evicted):
            self._hits[cache, content] = hits + 1
            groups.setdefault(hits + 1, OrderedDict())[content] = None

    def victim(self, cache: str, view: View) -> str:
        groups = self._by_hits[cache]
        return next(iter(groups[min(groups)]))
