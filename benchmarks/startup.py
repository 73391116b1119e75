"""How soon, and in how much memory, is a network ready? And does it then serve?"""

import sys
import tempfile
import time
from pathlib import Path

from benchmarks.verdicts import Verdicts
from tests.support.testbed import Testbed

TARGETS = {20: (10, 1), 100: (15, 3), 200: (40, 3)}


def measure(uavs: int, verdicts: Verdicts) -> None:
    seconds, gigabytes = TARGETS[uavs]
    began = time.monotonic()
    with (
        tempfile.TemporaryDirectory() as folder,
        Testbed(Path(folder), {"topology": {"uavs": uavs}, "workload": "none"}) as testbed,
    ):
        verdicts.at_most(f"{uavs} UAVs: ready after", time.monotonic() - began, seconds, "s")
        summary = testbed.run_workload(zipf=1.1, interval="1s", duration="20s")
        verdicts.at_most(f"{uavs} UAVs: memory (PSS)", testbed.memory() / 1e9, gigabytes, "GB")
        verdicts.at_most(f"{uavs} UAVs: failed of {summary['requests']}", summary["failed"], 0)
        verdicts.at_most(f"{uavs} UAVs: degraded", testbed.get("stats")["degraded"], 0)


if __name__ == "__main__":
    verdicts = Verdicts()
    for uavs in map(int, sys.argv[1:]) if sys.argv[1:] else TARGETS:
        measure(uavs, verdicts)
    verdicts.exit()
