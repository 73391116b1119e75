from collections import OrderedDict

from skycache.policies import register
from skycache.policies.eviction.per_cache import Books, PerCache


@register("sieve")
class Sieve(PerCache):
    """A hand sweeps from old to new, and evicts the first content not hit since it last passed."""

    def open_books(self, capacity: int) -> Books:
        return _Sieve()


class _Sieve(Books):
    def __init__(self) -> None:
        # The queue, cut in two at the hand. Each content has a mark for "was hit".
        self._passed: OrderedDict[str, bool] = OrderedDict()
        self._ahead: OrderedDict[str, bool] = OrderedDict()

    def stored(self, content: str, size: int) -> None:
        self._ahead[content] = False

    def hit(self, content: str) -> None:
        (self._ahead if content in self._ahead else self._passed)[content] = True

    def evicted(self, content: str) -> None:
        del (self._ahead if content in self._ahead else self._passed)[content]
        self._wrap_round()

    def victim(self) -> str:
        while self._ahead[content := next(iter(self._ahead))]:
            del self._ahead[content]
            self._passed[content] = False
            self._wrap_round()
        return content

    def _wrap_round(self) -> None:
        if not self._ahead:
            self._ahead, self._passed = self._passed, self._ahead
