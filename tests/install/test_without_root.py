"""The emulation through user namespaces."""

import os
import subprocess

import pytest

from tests.install.users import AS_NOBODY, NOBODY
from tests.support.command import read_rows, read_summary

pytestmark = pytest.mark.emulation

SCENARIO = """
topology: {uavs: 4}
catalog: {size: 1MB}
workload: {interval: 200ms}
duration: 2s
"""
# A device of the test's own, seen by it alone, so that the machine's keeps its mode.
WITH_OWN_TUN = """
mount -t tmpfs tun /dev/net
mknod -m "$0" /dev/net/tun c 10 200
exec "$@"
"""


@pytest.fixture
def home(open_folder, installed, request):
    if os.geteuid():
        pytest.skip("without root, every other emulation test shows this")
    trial = subprocess.run([*AS_NOBODY, installed, "--version"], capture_output=True)
    if trial.returncode and not os.environ.get("CI"):
        pytest.skip("this Python is closed to other users")
    folder = open_folder / request.node.name
    folder.mkdir()
    os.chown(folder, NOBODY, NOBODY)
    return folder


def as_nobody(*command, home, tun_mode):
    return subprocess.run(
        ["unshare", "--mount", "sh", "-ec", WITH_OWN_TUN, tun_mode, *AS_NOBODY, *command],
        cwd=home,
        env={"HOME": str(home), "PATH": "/usr/bin:/bin", "LANG": "C.UTF-8"},
        capture_output=True,
        text=True,
        timeout=180,
    )


def test_a_user_emulates_a_network(installed, home):
    doctor = as_nobody(installed, "doctor", home=home, tun_mode="666")
    if doctor.returncode and not os.environ.get("CI"):
        pytest.skip(doctor.stdout + doctor.stderr)
    (home / "small.yaml").write_text(SCENARIO)
    done = as_nobody(installed, "run", "small.yaml", home=home, tun_mode="666")
    assert done.returncode == 0, done.stderr
    [run] = home.glob("runs/*")
    summary = read_summary(run)
    assert (summary["engine"], summary["failed"]) == ("emulation", 0)
    fetched = [row for row in read_rows(run / "requests.csv") if row["served"] != "local"]
    assert {row["bytes"] for row in fetched} == {"1000000"}
    assert run.stat().st_uid == NOBODY


def test_a_closed_tun_device_is_named_with_its_fix(installed, home):
    for command in "doctor", "run":
        done = as_nobody(installed, command, home=home, tun_mode="600")
        assert done.returncode == 1
        assert "sudo chmod 0666 /dev/net/tun" in done.stdout + done.stderr
