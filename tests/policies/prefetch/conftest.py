import pytest

from tests.support.flights import line


@pytest.fixture
def road(tmp_path):
    """Settings for nodes 100 m apart, each with 8 Mb/s of backhaul, and cars that drive past.

    A car is its (time, x) in order. A request is (time, user, content).
    """

    def settings(*cars, requests=(), nodes=3, prefetch="none", uavs=(), users=(), **more):
        rows = [f"{t},h{car:02d},{x},0" for car, course in enumerate(cars) for t, x in course]
        (tmp_path / "cars.csv").write_text("\n".join(["time,name,x,y", *rows]))
        rows = [",".join(map(str, request)) for request in requests]
        (tmp_path / "asks.csv").write_text("\n".join(["time,user,content", *rows]))
        scenario = line(nodes)
        scenario["topology"]["spacing"] = 100
        scenario["uavs"] |= {"backhaul": "8Mbps", "hover_period": 0.25, "altitude": 10} | dict(uavs)
        trace = {"file": str(tmp_path / "cars.csv"), "units": "metres"}
        policies = {"placement": "all", "selection": "edge", "replication": "none"}
        return scenario | {
            "users": {"cache": 0, "mobility": {"trace": trace}} | dict(users),
            "catalog": {"size": "10MB", "chunk": "1MB"},
            "workload": {"trace": str(tmp_path / "asks.csv")} if requests else "none",
            "duration": None if requests else 60,
            "policies": policies | {"prefetch": prefetch},
            "grants": ["future"],
            **more,
        }

    return settings


@pytest.fixture
def trip(tmp_path):
    """The `users` for one car that is on the road only from its first (time, x) to its last."""

    def users(*course):
        steps = [
            f'<timestep time="{time}"><vehicle id="car" x="{x}" y="0"/></timestep>'
            for time, x in course
        ]
        after = f'<timestep time="{course[-1][0] + 1}"/>'
        (tmp_path / "fcd.xml").write_text(f"<fcd-export>{''.join(steps)}{after}</fcd-export>")
        return {"mobility": {"trace": {"file": str(tmp_path / "fcd.xml"), "units": "metres"}}}

    return users
