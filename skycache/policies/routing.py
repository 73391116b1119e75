"""Pieces that selections share."""

from collections.abc import Iterator

from skycache.model.decisions import Route
from skycache.model.events import Request
from skycache.model.ids import ORIGIN
from skycache.policies.view import View


def route_from(source: str, sink: str, view: View) -> Route | None:
    """A route of fewest hops, from a cache or the origin to a cache."""
    start = view.server if source == ORIGIN else view.access.get(source, source)
    # The search from the start is the one that most requests share: the server's.
    path = view.mesh.path(view.access.get(sink, sink), start)
    return Route(source, path[::-1], sink) if path else None


def reachable_holders(request: Request, view: View) -> Iterator[tuple[str, str, int]]:
    """Each cache that could serve a request, with its UAV and that UAV's hops from the user's."""
    access = view.access
    hops = view.mesh.hops_from(access[request.user])
    for holder in view.holders(request.content):
        uav = access.get(holder, holder)
        if uav in hops:
            yield holder, uav, hops[uav]
