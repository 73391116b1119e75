"""The short form of benchmarks/twin.py, which also compares throughput and delay."""

import pytest

from tests.support.twin import differences


@pytest.mark.emulation
def test_the_engines_serve_the_same_requests_from_the_same_sources(tmp_path):
    small = (
        "topology.uavs=8",
        "catalog={contents: 200, size: 1MB}",
        "uavs.cache=10MB",
        "users.cache=5MB",
    )
    gaps = differences(tmp_path, *small, "workload.interval=500ms", "duration=180s", "speed=8")
    assert gaps.requests >= 300
    assert gaps.share_points <= 3
