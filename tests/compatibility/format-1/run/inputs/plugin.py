"""A policy for each seam, written against the first release. Never edit it."""

from skycache.policies import (
    ORIGIN,
    Eviction,
    Field,
    Placement,
    Plan,
    Prefetch,
    Push,
    Replication,
    Selection,
    Stored,
    register,
    route_from,
)


@register("kept")
class KeptPlacement(Placement):
    """The best-connected."""

    spare: int = Field(0, ge=0, description="Caches to leave off.")

    def place(self, view):
        ranked = sorted(view.alive, key=view.degree, reverse=True)
        view.note(ranked=ranked)
        return Plan(ranked[: max(0, view.max_active - self.spare)])


@register("kept")
class KeptSelection(Selection):
    """The oldest copy."""

    def select(self, request, view):
        sources = (*view.holders(request.content), ORIGIN)
        return next(filter(None, (route_from(each, request.user, view) for each in sources)), None)


@register("kept")
class KeptReplication(Replication):
    """Every active cache on the way."""

    def replicate(self, content, route, view):
        return [uav for uav in route.path if uav in view.active]


@register("kept")
class KeptEviction(Eviction):
    """The newest."""

    observes = (Stored,)

    def start(self, view):
        self._stored_at = {}

    def observe(self, event, view):
        self._stored_at[event.cache, event.content] = view.time

    def victim(self, cache, view):
        return max(view.contents(cache), key=lambda each: self._stored_at.get((cache, each), 0))


@register("kept")
class KeptPrefetch(Prefetch):
    """What has been asked for twice, to the user."""

    def prefetch(self, event, view):
        route = route_from(ORIGIN, event.user, view)
        return [Push(event.content, route)] if route and view.popularity(event.content) == 2 else []
