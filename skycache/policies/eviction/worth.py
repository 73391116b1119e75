from skycache.policies import Eviction, Field, View, register
from skycache.policies.economy.appraisal import Appraisal


@register("worth")
class Worth(Eviction):
    """Evict the copy that saves the network least, so that a last copy outranks a duplicate."""

    origin_cost: float = Field(10, ge=0, description="Links that it is worth going to spare it.")

    def start(self, view: View) -> None:
        self._appraisal = Appraisal(self.origin_cost)

    def victim(self, cache: str, view: View) -> str:
        worth, content = self._appraisal.ranked(cache, view)[0]
        view.note(worth=worth)
        return content
