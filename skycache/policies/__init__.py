"""The five seams, and all that is needed to write a policy for one."""

from pydantic import Field

from skycache.model.decisions import Plan, Push, Route
from skycache.model.events import Evicted, Hit, Observation, Request, Stored, Telemetry
from skycache.model.ids import ORIGIN
from skycache.policies.registry import register
from skycache.policies.seams import Eviction, Placement, Prefetch, Replication, Selection
from skycache.policies.view import View

__all__ = [
    "ORIGIN",
    "Evicted",
    "Eviction",
    "Field",
    "Hit",
    "Observation",
    "Placement",
    "Plan",
    "Prefetch",
    "Push",
    "Replication",
    "Request",
    "Route",
    "Selection",
    "Stored",
    "Telemetry",
    "View",
    "register",
]
