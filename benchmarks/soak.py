"""Requests, swaps and faults for 30 minutes, or as many as given: do memory and files stay flat?"""

import sys
import tempfile
import time
from contextlib import suppress
from itertools import cycle
from pathlib import Path
from statistics import median

from benchmarks.verdicts import Verdicts
from tests.support.testbed import Testbed, wait_until

ROUND_SECONDS = 30
SETTLED, COMPARED = 10, 10
"""Rounds in which caches and heaps fill; and how many from then on are set against the last."""
PROGRAMS = "python", "agent", "ovs-vswitchd", "ovsdb-server", "tc"
SCENARIO = {
    "uavs": {"battery": "unlimited", "cache": "10MB"},
    "users": {"cache": "5MB"},
    "catalog": {"size": "1MB"},
    "workload": {"interval": "250ms"},
}


def open_files(testbed: Testbed) -> int:
    count = 0
    for process in Path(f"/proc/{testbed.process.pid}"), *testbed.processes():
        with suppress(OSError):
            count += len(list((process / "fd").iterdir()))
    return count


def sample(testbed: Testbed) -> dict[str, float]:
    # Without mapped files, of which a share goes to whatever else is running.
    memory = testbed.memory_by_program("Pss_Anon")
    return {
        "memory, MB": memory.total() / 1e6,
        **{f"  {program}": memory[program] / 1e6 for program in PROGRAMS},
        "open files": open_files(testbed),
        "processes": len(testbed.processes()),
    }


def soak(testbed: Testbed, rounds: int, verdicts: Verdicts) -> None:
    placements = cycle(["degree", "random", "cps2du"])
    links = cycle([link["a"], link["b"]] for link in testbed.get("topology")["links"])
    samples, rules, began = [], [], time.monotonic()
    for number in range(1, rounds + 1):
        testbed.swap("placement", next(placements))
        testbed.fault("down", link=(link := next(links)))
        time.sleep(1)
        testbed.fault("up", link=link)
        time.sleep(max(0, began + number * ROUND_SECONDS - time.monotonic()))
        samples.append(sample(testbed))
        print(f"{number:>2}", *(f"{each:8.1f}" for each in samples[-1].values()), flush=True)
        rules.append(len(testbed.get("flows")))
    early, late = samples[SETTLED : SETTLED + COMPARED], samples[-COMPARED:]
    for figure in samples[0]:
        before = median(each[figure] for each in early)
        verdicts.show(f"{figure}: minutes 5 to 10", before)
        after = median(each[figure] for each in late)
        verdicts.at_most(f"{figure}: the last five", after, round(1.05 * before, 1))
    verdicts.show("rules: the most in the first half", max(rules[: rounds // 2]))
    verdicts.show("rules: the most in the second", max(rules[rounds // 2 :]))
    testbed.call("DELETE", "workloads/0")
    wait_until(lambda: not testbed.get("transfers"))
    verdicts.at_most("rules that are left at rest", len(testbed.get("flows")), 0)
    stats = testbed.get("stats")
    verdicts.show("requests", stats["requests"])
    verdicts.show("failed, with a link down for a second in each round", stats["failed"])


if __name__ == "__main__":
    verdicts, minutes = Verdicts(), int(sys.argv[1]) if sys.argv[1:] else 30
    if (rounds := 60 * minutes // ROUND_SECONDS) < SETTLED + 2 * COMPARED:
        sys.exit("a soak needs at least 15 minutes, or the spans that it compares overlap")
    with tempfile.TemporaryDirectory() as folder, Testbed(Path(folder), SCENARIO) as testbed:
        soak(testbed, rounds, verdicts)
    verdicts.exit()
