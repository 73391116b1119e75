from collections import OrderedDict
from typing import ClassVar

from skycache.policies import Evicted, Eviction, Hit, Observation, Stored, View, register


@register("fifo")
class Fifo(Eviction):
    """Evict the content that was stored first."""

    observes: ClassVar[tuple[type[Observation], ...]] = (Stored, Evicted)

    def start(self, view: View) -> None:
        self._queues = {cache: OrderedDict.fromkeys(view.contents(cache)) for cache in view.caches}

    def observe(self, event: Stored | Hit | Evicted, view: View) -> None:
        queue = self._queues[event.cache]
        queue.pop(event.content, None)
        if not isinstance(event, Evicted):
            queue[event.content] = None

    def victim(self, cache: str, view: View) -> str:
        return next(iter(self._queues[cache]))
