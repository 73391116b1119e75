"""Do the two engines agree? The paper's network for 330 s, at its own speed, in each."""

import tempfile
from pathlib import Path

from benchmarks.verdicts import Verdicts
from tests.support.twin import differences

if __name__ == "__main__":
    verdicts = Verdicts()
    with tempfile.TemporaryDirectory() as folder:
        gaps = differences(Path(folder), "duration=330s")
    verdicts.at_least("requests", gaps.requests, 300)
    verdicts.at_most("largest gap in a source's share", gaps.share_points, 3, "points")
    verdicts.at_most("gap in mean throughput", 100 * gaps.throughput, 15, "%")
    verdicts.at_most("gap in mean delay", 100 * gaps.delay, 15, "%")
    verdicts.at_most("degraded", gaps.degraded, 0)
    verdicts.exit()
