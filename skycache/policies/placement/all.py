from typing import ClassVar

from skycache.policies import Placement, Plan, View, register


@register("all")
class All(Placement):
    """Activate every cache, whatever `max_active` is."""

    ignores_max_active: ClassVar[bool] = True

    def place(self, view: View) -> Plan:
        return Plan(active=view.alive)
