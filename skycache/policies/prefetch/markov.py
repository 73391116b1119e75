"""A handover shows the true next node, so counting needs none of a bandit's exploration."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from skycache.policies import Field, View, register
from skycache.policies.prefetch.next_node import NextNode, Visit, best


@register("markov")
class Markov(NextNode):
    """Guess the node that has most often followed the user's last two, of late."""

    order: int = Field(2, ge=1, le=8, description="How many of the last nodes it goes by.")
    decay: float = Field(
        0.95, gt=0, le=1, description="What is left of a context's counts at each new one."
    )

    def start(self, view: View) -> None:
        super().start(view)
        self._counts: defaultdict[Hashable, dict[str, float]] = defaultdict(dict)

    def contexts(self, visit: Visit) -> list[Hashable]:
        """The most telling first. The start of a trip is a context like any node."""
        trip = (None, *visit.trip)
        return [trip[-length:] for length in range(min(self.order, len(trip)), 0, -1)]

    def guess(self, visit: Visit, neighbours: Sequence[str], view: View) -> str:
        for context in self.contexts(visit):
            counts = self._counts[context]
            if seen := [node for node in neighbours if node in counts]:
                view.note(context=context, counts=counts)
                return best(seen, counts.__getitem__, view.random)
        return view.random.choice(neighbours)

    def moved(self, visit: Visit, to: str) -> None:
        for context in self.contexts(visit):
            counts = self._counts[context]
            for node in counts:
                counts[node] *= self.decay
            counts[to] = counts.get(to, 0) + 1
