"""The baseline of Kalinagac, Kafıloğlu, Alagöz and Gür: row 10 of their Table V."""

from skycache.policies import ORIGIN, Request, Route, Selection, View, register
from skycache.policies.routing import reachable_holders, route_from


@register("min-hop")
class MinHop(Selection):
    """Take the holder that is fewest radio links away; the origin only if there is none."""

    def select(self, request: Request, view: View) -> Route | None:
        links = {
            holder: hops + (holder != uav) for holder, uav, hops in reachable_holders(request, view)
        }
        view.note(links=links)
        return route_from(min(links, key=links.__getitem__, default=ORIGIN), request.user, view)
