"""What the emulation needs of a machine, each with the command that provides it."""

import os
import resource
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from skycache.emulation.sandbox import search_path, unshare
from skycache.model.errors import MachineError

_PACKAGES = {
    "util-linux": ("unshare", "nsenter"),
    "mount": ("mount",),
    "iproute2": ("ip", "tc"),
    "mininet": ("mnexec",),
    "openvswitch-switch": (
        *("ovs-vswitchd", "ovsdb-server", "ovsdb-tool"),
        *("ovs-vsctl", "ovs-ofctl", "ovs-appctl"),
    ),
    "iperf3": ("iperf3",),
}
_FILES_PER_NODE = 6
_TUN = Path("/dev/net/tun")


class Check(NamedTuple):
    subject: str
    problem: str
    """Empty if all is well."""
    fix: str


def openflow_library(setting: str) -> str:
    if setting != "auto":
        return setting
    return "ryu" if os.environ.get("SKYCACHE_OPENFLOW") == "ryu" else "os-ken"


def checks(nodes: int, transport: str, openflow: str) -> Iterator[Check]:
    if sys.platform != "linux":
        yield Check("Linux", "the emulation needs Linux", "docker compose up")
        return
    for package, programs in _PACKAGES.items():
        if package != "iperf3" or transport == "iperf3":
            missing = [name for name in programs if not shutil.which(name, path=search_path())]
            problem = f"{missing[0]} is not installed" if missing else ""
            yield Check(package, problem, f"sudo apt-get install {package}")
    found = find_spec(openflow.replace("-", "_"))
    fix = "SKYCACHE_OPENFLOW=ryu ./scripts/run" if openflow == "ryu" else "pip install os-ken"
    yield Check(openflow, "" if found else f"{openflow} is not installed", fix)
    yield _tun()
    yield _open_files(256 + _FILES_PER_NODE * nodes)
    if shutil.which("unshare", path=search_path()):
        yield _namespaces()


def require(nodes: int, transport: str, openflow: str) -> None:
    for check in checks(nodes, transport, openflow):
        if check.problem:
            raise MachineError(f"{check.problem}; run: {check.fix}")


def versions(openflow: str) -> dict[str, str]:
    found = {name: metadata.version(name) for name in ("mininet", openflow)}
    for program in "ovs-vswitchd", "iperf3":
        if path := shutil.which(program, path=search_path()):
            with suppress(subprocess.SubprocessError):
                said = subprocess.run(
                    [path, "--version"], capture_output=True, text=True, timeout=1
                )
                found[program] = said.stdout.partition("\n")[0]
    return found


def _tun() -> Check:
    if not _TUN.exists():
        return Check(str(_TUN), f"{_TUN} is missing", "sudo modprobe tun")
    problem = "" if os.access(_TUN, os.R_OK | os.W_OK) else f"{_TUN} is closed to this user"
    return Check(str(_TUN), problem, f"sudo chmod 0666 {_TUN}")


def _open_files(needed: int) -> Check:
    _, allowed = resource.getrlimit(resource.RLIMIT_NOFILE)
    problem = f"this network needs {needed} open files, and the limit is {allowed}"
    fix = f"sudo prlimit --pid $$ --nofile={needed}"
    return Check("open files", problem if 0 <= allowed < needed else "", fix)


def _namespaces() -> Check:
    """Tries a mount too, since Ubuntu lets a user make namespaces but do nothing in them."""
    trial = subprocess.run(
        [*unshare(), "mount", "-t", "tmpfs", "trial", "/dev/shm"],
        env=os.environ | {"PATH": search_path()},
        capture_output=True,
        text=True,
    )
    problem = f"cannot make namespaces ({' '.join(trial.stderr.split())})"
    fix = "skycache with sudo" if os.geteuid() else "the container with SYS_ADMIN and NET_ADMIN"
    return Check("namespaces", problem if trial.returncode else "", fix)
