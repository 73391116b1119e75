from typing import ClassVar

from skycache.policies import Evicted, Hit, Stored, register
from skycache.policies.eviction.fifo import Fifo


@register("lru")
class Lru(Fifo):
    """Evict the content that was stored or hit longest ago."""

    # The same queue, in which a hit too sends a content to the back.
    observes: ClassVar = (Stored, Hit, Evicted)
