import pytest

from skycache.policies import Route, registry
from tests.policies.test_cps2du import select, view


@pytest.mark.parametrize(
    ("name", "parameters", "active"),
    [
        ("all", {}, {"u00", "u01", "u02", "u03", "u04"}),
        ("none", {}, set()),
        ("degree", {}, {"u01", "u02"}),
        ("degree", {"weighted": True}, {"u01", "u04"}),
        ("betweenness", {}, {"u01", "u02"}),
    ],
)
def test_placements(name, parameters, active):
    assert set(registry.create("placement", name, parameters).place(view()).active) == active


@pytest.mark.parametrize(("redraw", "varies"), [(False, False), (True, True)])
def test_a_random_placement_stays_unless_it_is_to_redraw(redraw, varies):
    policy, seen = registry.create("placement", "random", {"redraw": redraw}), view()
    policy.start(seen)
    assert (len({frozenset(policy.place(seen).active) for _ in range(20)}) > 1) is varies


@pytest.mark.parametrize(
    ("name", "holders", "source"),
    [
        ("on-path", ["u00", "u01", "u03", "h01"], "u01"),
        ("on-path", ["u03", "h01"], "origin"),
        ("edge", ["u01"], "origin"),
        ("edge", ["u02"], "u02"),
        ("min-hop", ["h01", "u03"], "u03"),
    ],
)
def test_selections(name, holders, source):
    assert select("h02", view(holders=holders), name).source == source


@pytest.mark.parametrize(
    ("name", "source", "copies"),
    [
        ("once", "origin", {"u02", "h03"}),
        ("once", "h00", {"u02", "h03"}),
        ("once", "u00", {"h03"}),
        ("lce", "origin", {"u00", "u01", "u02", "h03"}),
        ("lcd", "origin", {"u00", "h03"}),
        ("lcd", "u00", {"u01", "h03"}),
        ("edge", "origin", {"h03"}),
        ("none", "origin", set()),
    ],
)
def test_replications(name, source, copies):
    route = Route(source, ("u00", "u01", "u02", "u03"), "h03")
    policy = registry.create("replication", name, {})
    assert set(policy.replicate("film", route, view(active=("u00", "u01", "u02")))) == copies


def test_a_policy_may_read_the_links_of_a_route_whose_path_is_a_list():
    assert Route("u00", ["u00", "u01"], "h01").links == (("u00", "u01"), ("u01", "h01"))
