from skycache.policies import ORIGIN, Request, Route, Selection, View, register
from skycache.policies.routing import route_from


@register("edge")
class Edge(Selection):
    """Ask only the user's own UAV, then the origin."""

    def select(self, request: Request, view: View) -> Route | None:
        holders = view.holders(request.content)
        source = next((uav for uav in view.attached[request.user] if uav in holders), ORIGIN)
        return route_from(source, request.user, view)
