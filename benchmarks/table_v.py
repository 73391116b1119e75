"""Does the simulator reproduce Table V, on the generated Barcelona and on the real capture?

The capture is the first argument, or else `barcelona/qmp-2017.json` under SKYCACHE_SAMPLES.
"""

import os
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.sweeps import timed_sweep
from benchmarks.verdicts import Verdicts
from tests.support.table_v import TableV


def measure(name: str, sets: Sequence[str], verdicts: Verdicts) -> None:
    with tempfile.TemporaryDirectory() as folder:
        seconds, printed = timed_sweep(Path(folder), "table-v", "--seeds", "20", *sets)
        table = TableV(Path(folder))
    print(printed)
    verdicts.at_most(f"{name}: 200 runs took", seconds, 90, "s")
    verdicts.at_most(f"{name}: mean error of the 40 shares", table.mean_error, 4, "points")
    verdicts.show(f"{name}: worst error", max(table.errors), "points")
    verdicts.at_most(f"{name}: error of row 5's throughput", table.throughput_error, 15, "%")
    for what, points in table.trends.items():
        verdicts.at_least(f"{name}: {what}", points, 0.1, "points")


def find_capture() -> Path:
    if sys.argv[1:]:
        return Path(sys.argv[1]).resolve()
    if samples := os.environ.get("SKYCACHE_SAMPLES"):
        return Path(samples, "barcelona", "qmp-2017.json").resolve()
    sys.exit("name the file that `skycache topology fetch barcelona-qmp` downloads")


if __name__ == "__main__":
    verdicts, capture = Verdicts(), find_capture()
    measure("generated", [], verdicts)
    real = ["--set", f"topology.source={capture}", "--set", "topology.uavs=20"]
    measure("capture", real, verdicts)
    verdicts.exit()
