"""A relay on a ring is lost in mid-transfer. For how long does the receiver then get nothing?"""

import os
import signal
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.verdicts import Verdicts
from tests.support.ring import flowing, ring
from tests.support.testbed import Testbed

_MORE_THAN_ACKS = 20_000


def take_down(testbed: Testbed) -> None:
    testbed.fault("down", uav="u01")


def kill_its_switch(testbed: Testbed) -> None:
    for process in testbed.processes("ovs-vswitchd"):
        if b"/u01\0" in (process / "environ").read_bytes():
            os.kill(int(process.name), signal.SIGKILL)


def longest_pause(testbed: Testbed, harm: Callable[[Testbed], None]) -> tuple[float, dict]:
    (agent,) = testbed.processes("agent-h02")

    def received() -> int:
        return int((agent / "net/dev").read_text().partition("h02-u02:")[2].split()[0])

    with ThreadPoolExecutor() as pool:
        asked = pool.submit(testbed.request, "h02", "1")
        flowing(testbed)
        longest, seen, since = 0.0, received(), time.monotonic()
        pool.submit(harm, testbed)
        while not asked.done():
            time.sleep(0.005)
            longest = max(longest, time.monotonic() - since)
            if received() > seen + _MORE_THAN_ACKS:
                seen, since = received(), time.monotonic()
        return longest, asked.result()


if __name__ == "__main__":
    verdicts = Verdicts()
    for transport in "iperf3", "http":
        for harm in take_down, kill_its_switch:
            with (
                tempfile.TemporaryDirectory() as folder,
                Testbed(Path(folder), ring(transport=transport)) as testbed,
            ):
                pause, row = longest_pause(testbed, harm)
            name = f"{transport}, {harm.__name__.replace('_', ' ')}"
            verdicts.at_most(f"{name}: pause", pause, 2, "s")
            verdicts.at_least(f"{name}: share that arrived", row["bytes"] / row["size"], 1)
    verdicts.exit()
