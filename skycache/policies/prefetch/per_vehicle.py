from collections.abc import Hashable

from skycache.policies import Field, register
from skycache.policies.prefetch.markov import Markov
from skycache.policies.prefetch.next_node import Visit


@register("per-vehicle")
class PerVehicle(Markov):
    """Guess from where this very user went before, and else as `markov` does."""

    decay: float = Field(
        1, gt=0, le=1, description="What is left of a context's counts at each new one."
    )

    def contexts(self, visit: Visit) -> list[Hashable]:
        common = super().contexts(visit)
        return [(visit.user, common[0]), *common]
