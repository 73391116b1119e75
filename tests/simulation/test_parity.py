"""The Icarus simulator's hit counts, router by router."""

import json
from collections import Counter

import pytest

from tests.support.flights import fly


def parity_settings(samples, strategy, eviction):
    return {
        "topology": {"source": str(samples / "parity/mesh.graphml"), "server": "u00"},
        "uavs": {"cache": "10MB", "battery": "unlimited", "mobility": "fixed"},
        "users": {"cache": 0},
        "workload": {"trace": str(samples / "parity/trace.csv")},
        "policies": {
            "placement": "all",
            "selection": "edge" if strategy == "edge" else "on-path",
            "replication": strategy,
            "eviction": eviction,
        },
    }


@pytest.mark.parametrize("case", range(4))
def test_hits_equal_those_of_icarus(samples, case):
    expected = json.loads((samples / "parity/expected.json").read_text())["results"][case]
    flown = fly(
        **parity_settings(samples, expected["strategy"].lower(), expected["policy"].lower())
    )
    assert flown.summary["served"]["uav"] == expected["cache_hits"]
    hits = Counter(row.source for row in flown.rows if row.served == "uav")
    assert hits == Counter(expected["cache_hits_by_router"])
