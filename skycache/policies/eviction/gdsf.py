from skycache.policies import register
from skycache.policies.eviction.per_cache import Books, PerCache
from skycache.policies.eviction.ranking import Ranking


@register("gdsf")
class Gdsf(PerCache):
    """Evict the content with the fewest uses per byte, aged (Greedy-Dual-Size-Frequency).

    Each use adds the priority of the latest victim, so what is no longer used falls behind.
    """

    def open_books(self, capacity: int) -> Books:
        return _Gdsf()


class _Gdsf(Books):
    def __init__(self) -> None:
        self._ranking = Ranking()
        self._held: dict[str, tuple[int, int]] = {}
        self._floor = 0.0

    def stored(self, content: str, size: int) -> None:
        self._held[content] = 0, size
        self.hit(content)

    def hit(self, content: str) -> None:
        uses, size = self._held[content]
        self._held[content] = uses + 1, size
        self._ranking.rank(content, self._floor + (uses + 1) / size)

    def evicted(self, content: str) -> None:
        del self._held[content]
        self._ranking.remove(content)

    def victim(self) -> str:
        self._floor, content = self._ranking.lowest()
        return content
