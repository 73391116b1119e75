from skycache.policies import Placement, Plan, View, register


@register("none")
class NoPlacement(Placement):
    """Activate no UAV's cache."""

    def place(self, view: View) -> Plan:
        return Plan(active=())
