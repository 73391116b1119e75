from itertools import pairwise

import pytest

from skycache.files.settings import SettingError
from tests.support.flights import assemble, fly, line

LOOP = {"loop": "closed", "zipf": 0, "interval": 0.5}


def by_user(flown):
    users = {row.user for row in flown.rows}
    return {user: [row for row in flown.rows if row.user == user] for user in users}


def test_each_user_asks_again_an_interval_after_its_last_request_ended():
    rows = by_user(fly(**line(3, workload=LOOP, duration=30)))
    assert len(rows) == 3
    for own in rows.values():
        gaps = [b.time - a.time - a.delay_s for a, b in pairwise(own)]
        assert len(gaps) > 3
        assert gaps == pytest.approx([0.5] * len(gaps), abs=1e-5)
        assert own[0].time < 0.5
        assert own[-1].time <= 30


def test_a_user_asks_for_the_same_contents_on_a_faster_network():
    slow, fast = (
        by_user(fly(**line(2, workload=LOOP, duration=30, channel={"bandwidth": hertz})))
        for hertz in (5e6, 2e7)
    )
    for user, own in slow.items():
        assert 3 < len(own) < len(fast[user])
        assert [row.content for row in own] == [row.content for row in fast[user][: len(own)]]


def test_one_who_is_away_asks_on_arriving(road, trip):
    flown = fly(**road(users=trip((7, 0), (60, 0)), workload=LOOP, duration=10))
    assert ([row.time for row in flown.rows], flown.summary["unsent"]) == ([7], 0)


@pytest.mark.parametrize(
    "settings",
    [
        {"workload": LOOP | {"flash": {"at": 1}}},
        {"workload": {"loop": "closed", "trace": "any.csv"}},
        {"workload": LOOP, "grants": ["rates"]},
        {"workload": LOOP, "grants": ["future"], "policies": {"eviction": "belady"}},
    ],
)
def test_what_needs_the_times_in_advance_is_refused(settings):
    with pytest.raises((SettingError, ValueError), match="closed"):
        assemble(**line(2, duration=5, **settings))
