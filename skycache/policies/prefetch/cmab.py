"""Algorithm 2 of Wang and Grace."""

from collections.abc import Hashable

from skycache.policies import register
from skycache.policies.prefetch.mab import Mab
from skycache.policies.prefetch.next_node import Visit


@register("cmab")
class ContextualMab(Mab):
    """Guess the next node with a bandit for each node and the node that the user came from."""

    def context(self, visit: Visit) -> Hashable:
        return visit.previous, visit.node
