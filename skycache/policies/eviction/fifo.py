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
        if type(event) is Stored:
            queue[event.content] = None
        elif type(event) is Evicted:
            del queue[event.content]
        else:
            queue.move_to_end(event.content)

    def victim(self, cache: str, view: View) -> str:
        return next(iter(self._queues[cache]))
