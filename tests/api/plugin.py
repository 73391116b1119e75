"""Policies that fail, and one with a parameter of every kind."""

from typing import Literal

from skycache.policies import Field, Placement, Plan, Selection, register


@register("broken")
class Broken(Placement):
    """Raise when asked to <b>place</b>."""

    def place(self, view):
        raise RuntimeError("<img src=x onerror=alert(1)>")


@register("stillborn")
class Stillborn(Selection):
    """Raise at the start."""

    def start(self, view):
        raise RuntimeError("no")

    def select(self, request, view):
        return None


@register("chosen")
class Chosen(Placement):
    """Activate the caches that are named."""

    uavs: tuple[str, ...] = ("u01",)
    count: int = Field(1, ge=1, le=5, description="How many of them.")
    weight: float = Field(0.5, gt=0)
    mood: Literal["calm", "eager"] = "calm"
    note: str = ""
    loud: bool = False
    limit: float | None = None

    def place(self, view):
        return Plan(active=self.uavs[: self.count])
