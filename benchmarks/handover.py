"""How long does a download pause at a handover, and does prefetch pay in both engines?

An argument, if there is one, is the seed.
"""

import json
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import skycache as library
from benchmarks.verdicts import Verdicts
from tests.support.command import read_summary, skycache
from tests.support.testbed import Testbed

WATCHER = Path(__file__).resolve().with_name("port_gaps.py")


def measure_pauses(folder: Path, seed: int, transport: str, verdicts: Verdicts) -> None:
    """One car, with a download that outlasts the watch."""
    changes = {"users.count": 1, "catalog.size": "200MB", "transport": transport}
    scenario = library.load("handover", changes, seed=seed).as_data()
    with Testbed(folder / transport, scenario) as testbed:
        watched = testbed.command("exec", "h00", "--", sys.executable, WATCHER)
    if watched.returncode:
        sys.exit(watched.stderr)
    pauses = [1000 * gap for gap in json.loads(watched.stdout)]
    verdicts.at_least(f"{transport}: handovers watched", len(pauses), 5)
    verdicts.show(f"{transport}: median pause", median(pauses), "ms")
    verdicts.at_most(f"{transport}: longest pause", max(pauses), 300, "ms")


def fly(folder: Path, command: str, policy: str, seed: int, verdicts: Verdicts) -> dict:
    out, began = folder / f"{command}-{policy}", time.monotonic()
    options = "--seed", seed, "--set", f"policies.prefetch={policy}", "--out", out
    done = skycache(command, "handover", *options, cwd=folder)
    if done.returncode:
        sys.exit(done.stderr)
    summary = read_summary(out)
    name = f"{summary['engine']}, {policy}"
    verdicts.at_most(f"{name}: took", time.monotonic() - began, 40, "s")
    verdicts.at_most(f"{name}: failed requests", summary["failed"], 0)
    verdicts.show(f"{name}: mean delay", summary["delay_s"]["mean"], "s")
    verdicts.show(f"{name}: handovers", summary["handovers"])
    return summary


def compare_engines(folder: Path, seed: int, verdicts: Verdicts) -> None:
    handovers = []
    for command in "simulate", "run":
        none, markov = (fly(folder, command, each, seed, verdicts) for each in ("none", "markov"))
        saved = 100 * (1 - markov["delay_s"]["mean"] / none["delay_s"]["mean"])
        verdicts.at_least(f"{none['engine']}: markov shortens the delay by", saved, 1, "%")
        handovers += none["handovers"], markov["handovers"]
    verdicts.at_most("the runs' handovers differ by", max(handovers) - min(handovers), 0)


if __name__ == "__main__":
    verdicts, seed = Verdicts(), int(sys.argv[1]) if sys.argv[1:] else 1
    with tempfile.TemporaryDirectory() as folder:
        compare_engines(Path(folder), seed, verdicts)
        for transport in "http", "iperf3":
            measure_pauses(Path(folder), seed, transport, verdicts)
    verdicts.exit()
