"""How many requests, and how much traffic, does this machine carry before a run is `degraded`?"""

import sys
import tempfile
from pathlib import Path

from benchmarks.verdicts import Verdicts, chosen
from tests.support.testbed import Testbed

SECONDS = 10
NETWORK = {"uavs": {"battery": "unlimited"}, "users": {"cache": 0}, "workload": "none"}


def carried(interval: float, speed: float, **settings: object) -> dict | None:
    """The summary of so many wall seconds, in which every request needs a transfer."""
    scenario = NETWORK | settings | {"speed": speed}
    with tempfile.TemporaryDirectory() as folder, Testbed(Path(folder), scenario) as testbed:
        summary = testbed.run_workload(zipf=1.1, interval=interval, duration=SECONDS * speed)
        return None if summary["failed"] or testbed.get("stats")["degraded"] else summary


def requests(verdicts: Verdicts) -> None:
    for transport in "iperf3", "http":
        for rate in 10, 20, 30, 45, 70, 100, 150, 200:
            summary = carried(1 / rate, 1, transport=transport, catalog={"size": "20kB"})
            if not summary:
                verdicts.show(f"{transport}, 20 kB each: not kept up with", rate, "/s")
                break
            verdicts.show(f"{transport}, 20 kB each: served", summary["requests"] / SECONDS, "/s")


def traffic(verdicts: Verdicts) -> None:
    for speed in 4, 8, 12, 16, 24, 32:
        summary = carried(1, speed)
        if not summary:
            verdicts.show("10 MB each: not kept up with at speed", speed)
            break
        delivered = 8e-6 * summary["bytes_delivered"] / SECONDS
        verdicts.show(f"10 MB each, at speed {speed}: delivered to users", delivered, "Mb/s")


if __name__ == "__main__":
    verdicts = Verdicts()
    for part in chosen([requests, traffic], sys.argv[1:]):
        part(verdicts)
    verdicts.exit()
