from skycache.policies import ORIGIN, Request, Route, Selection, View, register
from skycache.policies.routing import nearest_gateway


@register("on-path")
class OnPath(Selection):
    """Ask each UAV on the shortest path towards the server; the first that holds it serves."""

    def select(self, request: Request, view: View) -> Route | None:
        home = view.access[request.user]
        holders = view.holders(request.content)
        gateway = nearest_gateway(home, view)
        asked = view.mesh.path(home, gateway or home) or ()
        for hops, uav in enumerate(asked):
            if uav in holders:
                return Route(uav, asked[hops::-1], request.user)
        return Route(ORIGIN, asked[::-1], request.user) if gateway else None
