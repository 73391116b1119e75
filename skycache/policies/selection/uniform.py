"""How users ask under a plan that ignores batteries, in the model of Lakiotakis et al."""

import math
from collections.abc import Sequence

from skycache.policies import ORIGIN, Field, Request, Route, Selection, View, register, route_from


@register("uniform")
class Uniform(Selection):
    """Ask one of the UAVs in range that hold the content, at random; then the origin."""

    retry: bool = Field(False, description="Pass over a UAV that has dropped out since the plan.")

    def select(self, request: Request, view: View) -> Route | None:
        holders = view.holders(request.content)
        uavs = [uav for uav in view.attached[request.user] if uav in holders]
        if uavs:
            chosen = self.choose(uavs if self.retry else uavs + _lost(request, view), request, view)
            if chosen in uavs:
                return route_from(chosen, request.user, view)
        return None if view.user_backhaul else route_from(ORIGIN, request.user, view)

    def choose(self, uavs: Sequence[str], request: Request, view: View) -> str:
        return view.random.choice(uavs)


def _lost(request: Request, view: View) -> list[str]:
    """The UAVs that the plan still counts on for this request, but that are out."""
    return [
        uav
        for uav, contents in view.plan.contents.items()
        if uav not in view.active
        and request.content in contents
        and math.dist(view.places[uav], view.places[request.user]) <= view.nodes[uav].coverage
    ]
