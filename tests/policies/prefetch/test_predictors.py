"""The predictors alone, on worked examples."""

from random import Random
from types import SimpleNamespace

import pytest

from skycache.policies import registry
from skycache.policies.prefetch.cells import adjacent
from skycache.policies.prefetch.cpt import Trips
from skycache.policies.prefetch.next_node import Visit


def started(name, **parameters):
    view = SimpleNamespace(random=Random(1), time=0.0, note=lambda **_: None)
    policy = registry.create("prefetch", name, parameters)
    policy.start(view)
    return policy, view


def at(trip, guess=None, user="car"):
    return Visit(user, tuple(trip), guess=guess)


@pytest.mark.parametrize(
    ("name", "parameters", "accuracy"),
    [
        ("eq", {}, 0.498),
        ("pb", {}, 0.679),
        ("mab", {}, 0.775),
        ("markov", {"order": 1, "decay": 1}, 0.798),
    ],
)
def test_at_a_fork_that_four_in_five_take_to_the_left(name, parameters, accuracy):
    (policy, view), traffic, right, visit = started(name, **parameters), Random(2), 0, at("F")
    for _ in range(200_000):
        visit.guess = policy.guess(visit, "LR", view)
        taken = "L" if traffic.random() < 0.8 else "R"
        policy.moved(visit, taken)
        right += visit.guess == taken
    assert right / 200_000 == pytest.approx(accuracy, abs=0.005)


@pytest.mark.parametrize("name", ["mab", "cmab"])
def test_a_bandit_updates_only_the_arm_that_it_chose(name):
    policy, _ = started(name)
    values = []
    for chosen, taken in "AB", "BB", "BB", "BA":
        policy.moved(at("SX", chosen), taken)
        values.append(tuple(policy.values(at("SX"))[arm] for arm in "AB"))
    assert values == [(-0.5, 0), (-0.5, 0.5), (-0.5, 0.75), (-0.5, -0.125)]
    for other in "TX", "X":
        assert policy.values(at(other))["B"] == {"mab": -0.125, "cmab": 0}[name]
    assert policy.values(at("SY"))["B"] == 0


def test_cpt_matches_whole_trips_and_falls_back_on_the_newest_nodes():
    trips = Trips()
    for trip in "ABC", "ABC", "DBE":
        trips.add(tuple(trip))
    assert trips.scores(tuple("DB"), "ACDE") == pytest.approx({"E": 1.0001})
    assert trips.scores(tuple("XB"), "ACDE") == pytest.approx({"C": 2.0002, "E": 1.0001})
    assert trips.scores(tuple("A"), "BC") == pytest.approx({"B": 2.0002, "C": 2.0001})
    assert trips.scores(tuple("C"), "B") == {}


def test_cpt_takes_in_a_days_trips_when_the_day_ends():
    policy, view = started("cpt", retrain="1h")
    policy.parked(tuple("ABC"), view)
    view.time = 3599
    assert {policy.guess(at("AB"), "AC", view) for _ in range(30)} == {"A", "C"}
    view.time = 3600
    assert {policy.guess(at("AB"), "AC", view) for _ in range(30)} == {"C"}


def test_markov_backs_off_to_one_node_and_then_to_chance():
    policy, view = started("markov")
    for trip, to in ("AB", "C"), ("AB", "C"), ("CB", "A"):
        policy.moved(at(trip), to)
    assert [policy.guess(at(trip), "ACD", view) for trip in ("AB", "CB", "DB")] == ["C", "A", "C"]
    assert policy.guess(at("CB"), "CD", view) == "C"  # A is down
    assert {policy.guess(at("BD"), "AB", view) for _ in range(30)} == {"A", "B"}


@pytest.mark.parametrize(("decay", "needed"), [(0.95, 14), (1, 101)])
def test_decayed_counts_follow_a_change_of_road(decay, needed):
    policy, view = started("markov", decay=decay)
    for to in "C" * 100 + "D" * (needed - 2):
        policy.moved(at("AB"), to)
    assert policy.guess(at("AB"), "CD", view) == "C"
    for to in "DD":
        policy.moved(at("AB"), to)
    assert policy.guess(at("AB"), "CD", view) == "D"


def test_per_vehicle_puts_a_users_own_habit_first():
    policy, view = started("per-vehicle")
    for user, to in ("bus", "C"), ("bus", "C"), ("van", "D"):
        policy.moved(at("AB", user=user), to)
    guesses = [policy.guess(at("AB", user=user), "CD", view) for user in ("van", "bus", "new")]
    assert guesses == ["D", "C", "C"]


def test_adjacent_cells():
    lattice = {x + 3 * y: (0.1 * x, 0.1 * y) for x in range(3) for y in range(3)}
    assert sorted(adjacent(4, lattice)) == [1, 3, 5, 7]
    assert sorted(adjacent(0, lattice)) == [1, 3]
    stacked = {"a": (0, 0), "above a": (0, 0), "b": (5, 0), "above b": (5, 0), "c": (9, 0)}
    assert adjacent("a", stacked) == ["above a", "b", "above b"]
