from heapq import nlargest

from skycache.policies import Field, Placement, Plan, View, register


@register("degree")
class Degree(Placement):
    """Activate the caches of the best-connected UAVs."""

    weighted: bool = Field(False, description="Count link capacity instead of links.")

    def place(self, view: View) -> Plan:
        score = view.capacity if self.weighted else view.degree
        return Plan(active=nlargest(view.max_active, view.alive, key=score))
