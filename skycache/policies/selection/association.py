"""Definition 1 of Lakiotakis, Sermpezis and Dimitropoulos."""

from collections.abc import Sequence

from skycache.policies import Request, View, register
from skycache.policies.selection.uniform import Uniform


@register("association")
class Associated(Uniform):
    """Ask the UAVs in range in the shares that `battery-greedy` planned, or else evenly."""

    def choose(self, uavs: Sequence[str], request: Request, view: View) -> str:
        shares = view.plan.association.get(request.user, {}).get(request.content, {})
        weights = [shares.get(uav, 0.0) for uav in uavs]
        view.note(shares=shares)
        return view.random.choices(uavs, weights if any(weights) else None)[0]
