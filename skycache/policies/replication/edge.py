from skycache.policies import Replication, Route, View, register


@register("edge")
class Edge(Replication):
    """Copy to the user and to the user's own UAV, if its cache is active."""

    def replicate(self, content: str, route: Route, view: View) -> list[str]:
        home = route.path[-1]
        return [home, route.sink] if home in view.active else [route.sink]
