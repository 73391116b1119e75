from heapq import nlargest

from skycache.policies import Field, Placement, Plan, View, register


@register("random")
class RandomPlacement(Placement):
    """Activate caches chosen at random."""

    redraw: bool = Field(False, description="Draw anew each period, not only to replace the dead.")

    def start(self, view: View) -> None:
        self._lots: dict[str, float] = {}

    def place(self, view: View) -> Plan:
        for uav in view.alive:
            if self.redraw or uav not in self._lots:
                self._lots[uav] = view.random.random()
        return Plan(active=nlargest(view.max_active, view.alive, key=self._lots.__getitem__))
