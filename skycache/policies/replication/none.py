from skycache.policies import Replication, Route, View, register


@register("none")
class NoReplication(Replication):
    """Leave no copy, not even with the user."""

    def replicate(self, content: str, route: Route, view: View) -> list[str]:
        return []
