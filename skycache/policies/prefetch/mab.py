"""Algorithm 1 of Wang and Grace."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from skycache.policies import Field, View, register
from skycache.policies.prefetch.next_node import NextNode, Visit, best


@register("mab")
class Mab(NextNode):
    """Guess the next node with a bandit at each node, whose arms are its neighbours."""

    alpha: float = Field(0.5, gt=0, le=1, description="The learning rate.")
    epsilon: float = Field(0.05, ge=0, le=1, description="The share of guesses that explore.")

    def start(self, view: View) -> None:
        super().start(view)
        self._tables: defaultdict[Hashable, defaultdict[str, float]] = defaultdict(
            lambda: defaultdict(float)
        )

    def context(self, visit: Visit) -> Hashable:
        return visit.node

    def values(self, visit: Visit) -> defaultdict[str, float]:
        """Q, by neighbour."""
        return self._tables[self.context(visit)]

    def guess(self, visit: Visit, neighbours: Sequence[str], view: View) -> str:
        values = self.values(visit)
        view.note(values=values)
        if view.random.random() < self.epsilon:  # Eq. 2
            return view.random.choice(neighbours)
        return best(neighbours, values.__getitem__, view.random)

    def moved(self, visit: Visit, to: str) -> None:
        if visit.guess:
            values, reward = self.values(visit), 1 if to == visit.guess else -1  # Eq. 6
            values[visit.guess] += self.alpha * (reward - values[visit.guess])  # Eq. 5
