"""How many requests, and how much traffic, does this machine carry before a run is `degraded`?"""

import sys
import tempfile
from pathlib import Path

from benchmarks.verdicts import Verdicts, chosen
from tests.support.testbed import Testbed

SECONDS = 10
NETWORK = {"uavs": {"battery": "unlimited"}, "users": {"cache": 0}, "workload": "none"}


def trial(interval: float, speed: float, **settings: object) -> tuple[dict, str]:
    """The summary of so many wall seconds, all of transfers; and what gave way, if anything."""
    scenario = NETWORK | settings | {"speed": speed}
    with tempfile.TemporaryDirectory() as folder, Testbed(Path(folder), scenario) as testbed:
        summary = testbed.run_workload(zipf=1.1, interval=interval, duration=SECONDS * speed)
        degraded = testbed.get("stats")["degraded"]
    return summary, "failures" if summary["failed"] else "degraded" if degraded else ""


def requests(verdicts: Verdicts) -> None:
    for transport in "iperf3", "http":
        for rate in 10, 20, 30, 45, 70, 100, 150, 200:
            summary, trouble = trial(1 / rate, 1, transport=transport, catalog={"size": "20kB"})
            made = summary["requests"] / SECONDS
            verdicts.show(f"{transport}, 20 kB each: {trouble or 'carried'}", made, "/s")
            if trouble:
                break


def traffic(verdicts: Verdicts) -> None:
    for speed in 4, 8, 12, 16, 24, 32:
        summary, trouble = trial(1, speed)
        asked = 8e-6 * summary["bytes_delivered"] / SECONDS
        verdicts.show(f"10 MB each, at speed {speed}: {trouble or 'carried'}", asked, "Mb/s")
        if trouble:
            break


if __name__ == "__main__":
    verdicts = Verdicts()
    for part in chosen([requests, traffic], sys.argv[1:]):
        part(verdicts)
    verdicts.exit()
