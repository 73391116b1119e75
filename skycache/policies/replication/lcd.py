from skycache.policies import Replication, Route, View, register


@register("lcd")
class LeaveCopyDown(Replication):
    """Copy to the user and to the first active cache after the source."""

    def replicate(self, content: str, route: Route, view: View) -> list[str]:
        below = [uav for uav in route.path if uav in view.active and uav != route.source]
        return [*below[:1], route.sink]
