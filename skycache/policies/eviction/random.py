from skycache.policies import Eviction, View, register


@register("random")
class RandomEviction(Eviction):
    """Evict a content chosen at random."""

    def victim(self, cache: str, view: View) -> str:
        return view.random.choice(list(view.contents(cache)))
