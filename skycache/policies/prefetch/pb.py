"""The probability-based baseline of Wang and Grace."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from skycache.policies import View, register
from skycache.policies.prefetch.next_node import NextNode, Visit


@register("pb")
class Pb(NextNode):
    """Send the rest of a download to a neighbour drawn in proportion to past handovers."""

    def start(self, view: View) -> None:
        super().start(view)
        self._handovers: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def guess(self, visit: Visit, neighbours: Sequence[str], view: View) -> str:
        counts = [self._handovers[visit.node][node] for node in neighbours]
        return view.random.choices(neighbours, counts if any(counts) else None)[0]

    def moved(self, visit: Visit, to: str) -> None:
        self._handovers[visit.node][to] += 1
