"""Algorithm 2 of Kalinagac, Kafıloğlu, Alagöz and Gür."""

from skycache.policies import ORIGIN, Request, Route, Selection, View, register
from skycache.policies.routing import nearest_gateway, reachable_holders

_EMPTY, _UNLIMITED = 1e-12, 1e15
"""Joules that stand in for none and for infinity, so that routes can still be compared."""


@register("cps2du")
class Cps2du(Selection):
    """Of all holders and their shortest paths, take the least share of batteries (CPS²DU).

    The origin serves only what no cache within reach holds.
    """

    def select(self, request: Request, view: View) -> Route | None:
        drain = Drain(request, view)
        sources = {holder: uav for holder, uav, _ in reachable_holders(request, view)}
        if not sources and (gateway := nearest_gateway(view.access[request.user], view)):
            sources = {ORIGIN: gateway}
        if not sources:
            return None
        drains = {source: drain.from_source(source, uav) for source, uav in sources.items()}
        view.note(drain=drains)
        source = min(drains, key=drains.__getitem__)
        return Route(source, drain.path(sources[source]), request.user)


class Drain:
    """K_route: over a route's UAVs, the sum of joules spent / joules left."""

    def __init__(self, request: Request, view: View) -> None:
        self._view = view
        self._size = request.size
        self._hops = view.mesh.hops_from(view.access[request.user])
        self._best: dict[str, tuple[float, str | None]] = {
            uav: (self._sending(uav, request.user), None) for uav in view.attached[request.user]
        }
        """From each UAV: the least drain of a shortest path to the user, and its next hop."""

    def from_source(self, source: str, uav: str) -> float:
        view = self._view
        if source == ORIGIN:
            joules = 0.0
        elif source == uav:
            joules = view.costs.reading(self._size)
        else:
            joules = view.costs.receiving(self._size, view.rate(source, uav))
        return self._share(uav, joules) + self._onwards(uav)

    def path(self, start: str) -> tuple[str, ...]:
        path = [start]
        while following := self._best[path[-1]][1]:
            path.append(following)
        return tuple(path)

    def _onwards(self, start: str) -> float:
        best, hops, neighbours = self._best, self._hops, self._view.mesh.neighbours
        pending = [start]
        while pending:
            uav = pending.pop()
            if uav in best:
                continue
            nearer = [other for other in neighbours[uav] if hops[other] < hops[uav]]
            if unknown := [other for other in nearer if other not in best]:
                pending += uav, *unknown
            else:
                best[uav] = min((self._sending(uav, hop) + best[hop][0], hop) for hop in nearer)
        return best[start][0]

    def _sending(self, uav: str, receiver: str) -> float:
        view = self._view
        return self._share(uav, view.costs.sending(self._size, view.rate(uav, receiver)))

    def _share(self, uav: str, joules: float) -> float:
        return joules / min(max(self._view.energy[uav], _EMPTY), _UNLIMITED)
