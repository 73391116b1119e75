from collections.abc import Sequence
from typing import ClassVar

from skycache.policies import View, register
from skycache.policies.prefetch.next_node import NextNode, Visit


@register("oracle")
class Oracle(NextNode):
    """Send the rest of a download to the node that the user will really reach next: a bound."""

    needs: ClassVar = ("future",)

    def guess(self, visit: Visit, neighbours: Sequence[str], view: View) -> str | None:
        return view.next_node(visit.user)
