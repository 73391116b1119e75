"""The equal-probability baseline of Wang and Grace."""

from collections.abc import Sequence

from skycache.policies import View, register
from skycache.policies.prefetch.next_node import NextNode, Visit


@register("eq")
class Eq(NextNode):
    """Send the rest of a download to a neighbour drawn at random."""

    def guess(self, visit: Visit, neighbours: Sequence[str], view: View) -> str:
        return view.random.choice(neighbours)
