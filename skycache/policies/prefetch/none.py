from typing import ClassVar

from skycache.policies import Prefetch, Push, Request, View, register


@register("none")
class NoPrefetch(Prefetch):
    """Send nothing ahead."""

    acts_on: ClassVar = ()

    def prefetch(self, event: Request, view: View) -> list[Push]:
        return []
