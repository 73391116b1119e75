"""Scenarios in which nodes fly and links come and go."""

from skycache.policies import WAIT, Placement, Plan, Selection, register, route_from


def ferried(**more):
    """Two anchors out of each other's range, and a ferry that is at the first from 0 to 10 s,
    at the second from 15 to 25 s, and back at 30 s."""
    tour = {"hover": 10, "transit": 5, "loading": 2}
    return {
        "topology": {"source": "line", "uavs": 2, "spacing": "1km"},
        "uavs": {
            "battery": "unlimited",
            "mobility": "fixed",
            "range": 50,
            "backhaul": "8Mbps",
            "hover_period": 1,
        },
        "groups": {"ferries": {"count": 1, "mobility": {"tour": tour}, "backhaul": 0}},
        "users": {"cache": 0, "deadline": 8},
        **more,
    }


def scattered(**more):
    """One UAV above the first of two users, who stand a kilometre apart."""
    return {
        "topology": {"source": "line", "uavs": 1},
        "uavs": {
            "battery": "unlimited",
            "mobility": "fixed",
            "coverage": 100,
            "backhaul": "80Mbps",
            "speed": 100,
            "hover_period": 1,
        },
        "users": {
            "count": 2,
            "hotspots": [{"x": 0, "y": 0}, {"x": "1km", "y": 0}],
            "cache": 0,
            "backhaul": "8Mbps",
        },
        **more,
    }


def enrol_plan(name, **plan):
    register(name)(
        type(
            "Fixed",
            (Placement,),
            {"place": lambda self, view: Plan(view.alive[: view.max_active], **plan)},
        )
    )


def enrol_patient():
    @register("patient")
    class Patient(Selection):
        def select(self, request, view):
            routes = (
                route_from(each, request.user, view) for each in view.holders(request.content)
            )
            fallback = WAIT if view.may_wait(request) else route_from("origin", request.user, view)
            return next(filter(None, routes), fallback)
