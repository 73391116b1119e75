import subprocess
import sys
from pathlib import Path

from tests.support.command import environment

EXAMPLE = Path(__file__).parents[2] / "examples/compare_placements.py"


def test_compare_placements(ring_of):
    with ring_of(variables={"SKYCACHE_TOKEN": "secret"}, users={"cache": 0}) as testbed:
        done = subprocess.run(
            [sys.executable, EXAMPLE, "none", "degree"],
            env=environment(SKYCACHE_URL=testbed.url, SKYCACHE_TOKEN="secret"),
            capture_output=True,
            text=True,
            timeout=60,
        )
        assert done.returncode == 0, done.stderr
        assert testbed.get("status")["policies"]["placement"] == "all"
    _, without, with_caches = (line.split() for line in done.stdout.splitlines())
    assert (without[:5], without[-1]) == (["none", "40", "0", "0", "0.000"], "40.0")
    assert with_caches[:3] == ["degree", "40", "0"]
    assert float(with_caches[-1]) == 40 - int(with_caches[3]) < 40
