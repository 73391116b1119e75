"""Do emulated links deliver their rate? Ten flows at once, each over four switches."""

import json
import subprocess
import sys
from statistics import fmean

from benchmarks.verdicts import Verdicts
from skycache.emulation.sandbox import unshare
from skycache.model.engine import GOODPUT
from tests.support.rig import Rig

CHAINS, LENGTH, MEGABITS, SECONDS = 5, 4, 100, 8
EXPECTED = MEGABITS * 1e6 * GOODPUT


def ours() -> list[float]:
    size = round(EXPECTED / 8 * SECONDS)
    with Rig(CHAINS * LENGTH, MEGABITS * 1e6) as rig:
        for first in range(0, CHAINS * LENGTH, LENGTH):
            chain = range(first, first + LENGTH)
            rig.send(chain, size)
            rig.send(chain[::-1], size)
        ends = [rig.next_end() for _ in range(2 * CHAINS)]
        return [8 * end.bytes / (end.time - rig.started[end.transfer]) / EXPECTED for end in ends]


def stock() -> list[float]:
    program = "from benchmarks.stock_mininet import main; main()"
    arguments = map(str, (CHAINS, LENGTH, MEGABITS, SECONDS))
    said = subprocess.check_output([*unshare(), sys.executable, "-c", program, *arguments])
    return [rate / EXPECTED for rate in json.loads(said)]


def retuned() -> float:
    """A transfer whose links slow to a quarter half-way: the time it took, over the time due."""
    with Rig(LENGTH, MEGABITS * 1e6) as rig:
        rig.send(range(LENGTH), round(EXPECTED / 8 * 3))
        rig.set_rates(MEGABITS * 1e6 / 4, at=2)
        return rig.next_end().time / (2 + 4)


if __name__ == "__main__":
    verdicts = Verdicts()
    shares = ours()
    verdicts.at_least("skycache: share of expected goodput, mean", fmean(shares), 0.9)
    verdicts.at_least("skycache: share of expected goodput, worst", min(shares), 0.8)
    shares = stock()
    verdicts.show("stock Mininet: mean", fmean(shares))
    verdicts.show("stock Mininet: worst", min(shares))
    verdicts.at_most("rate changed in mid-transfer: error in its time", abs(retuned() - 1), 0.1)
    verdicts.exit()
