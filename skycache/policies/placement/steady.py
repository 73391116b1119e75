from collections import Counter
from heapq import nlargest

from skycache.policies import Field, Placement, Plan, View, register


@register("steady")
class Steady(Placement):
    """Activate the caches that most deliveries from the server pass, and never switch one off.

    A cache that goes off loses all that it holds, which costs more than any later choice gains.
    """

    on_server: bool = Field(True, description="False: the server's own UAV is the last choice.")

    def place(self, view: View) -> Plan:
        passing: Counter[str] = Counter()
        for uav in view.access.values():
            passing.update(view.mesh.path(uav, view.server) or (uav,))
        if not self.on_server:
            passing[view.server] = -1
        scores = {uav: passing[uav] + view.degree(uav) / len(view.alive) for uav in view.alive}
        ranked = nlargest(
            view.max_active, scores, key=lambda uav: (uav in view.active, scores[uav])
        )
        return Plan(ranked, scores)
