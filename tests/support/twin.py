"""One scenario in both engines."""

from typing import NamedTuple

from tests.support.command import read_summary, skycache


class Gaps(NamedTuple):
    requests: int
    share_points: float
    throughput: float
    delay: float
    degraded: bool


def differences(folder, *sets):
    for command in "simulate", "run":
        options = (f"--set={each}" for each in sets)
        done = skycache(command, *options, "--out", command, cwd=folder, timeout=2000)
        assert done.returncode == 0, done.stderr
    model, real = read_summary(folder / "simulate"), read_summary(folder / "run")
    assert model["requests"] == real["requests"]
    most = max(abs(count - real["served"][source]) for source, count in model["served"].items())
    return Gaps(
        real["requests"],
        100 * most / real["requests"],
        abs(model["throughput_mbps"] / real["throughput_mbps"] - 1),
        abs(model["delay_s"]["mean"] / real["delay_s"]["mean"] - 1),
        real["degraded"],
    )
