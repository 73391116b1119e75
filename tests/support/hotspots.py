"""The scenario `hotspots`, and small ones like it."""

import skycache
from tests.support.flights import fly


def hotspots(changes=None, seed=None):
    """Its settings, with changes by dotted key."""
    return skycache.load("hotspots", changes, seed=seed).as_data()


def fly_hotspots(changes=None, seed=None):
    return fly(**hotspots(changes, seed))


def users_at(*xs):
    """Changes that put one user at each of these places on a line."""
    return {"users.count": len(xs), "users.hotspots": [{"x": x, "y": 0} for x in xs]}


def swap_to(placement, at):
    return {"swaps": [{"at": at, "seam": "placement", "policy": placement}]}


def plan_of(flown):
    return flown.flight.core.knowledge.plan
