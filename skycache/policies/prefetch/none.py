from skycache.policies import Prefetch, Push, Request, View, register


@register("none")
class NoPrefetch(Prefetch):
    """Send nothing ahead."""

    def prefetch(self, request: Request, view: View) -> list[Push]:
        return []
