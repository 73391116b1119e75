"""A Docker engine of the tests' own, which shares nothing with one that the machine may have.

It lives in private network, mount and PID namespaces, so its bridges, firewall rules and published
ports are its own, and the kernel removes them when it ends. slirp4netns lets builds fetch packages.
"""

import os
import secrets
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from tests.support.testbed import wait_until

PROGRAMS = ("dockerd", "docker", "iptables", "slirp4netns", "debootstrap", "curl", "ip")
_SLIRP_RESOLVER = "10.0.2.3"

# The mounts hide the machine's own containerd, and take what an engine writes outside its folders.
# The script ends when its input closes, which even `kill -9` of the tests brings about.
_START = """
for folder in /run /etc/docker /opt; do [ ! -d $folder ] || mount -t tmpfs engine $folder; done
echo isolated
dockerd "$@" >&2 &
read -r _
"""


def compose_command():
    installed = Path(sys.prefix, "compose/bin/docker-compose")
    for command in [str(installed)], ["docker", "compose"], ["docker-compose"]:
        with suppress(OSError):
            if subprocess.run([*command, "version"], capture_output=True).returncode == 0:
                return command
    return None


def obstacle():
    """Why no engine can be started here, if there is a reason."""
    if sys.platform != "linux" or os.geteuid():
        return "starting a Docker engine needs root on Linux"
    missing = [name for name in PROGRAMS if not shutil.which(name)]
    if missing or not compose_command():
        return f"{', '.join(missing) or 'compose'} not installed; run ./scripts/test tests/compose"
    return None


class Engine:
    def __init__(self, folder, pid):
        self.folder = folder
        self._enter = ["nsenter", f"--net=/proc/{pid}/ns/net"]
        self._environment = {
            "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
            "HOME": str(folder),
            "LANG": "C.UTF-8",
            "DOCKER_HOST": f"unix://{folder}/socket",
        }

    def run(self, *command, cwd=None, stdin=None, check=True, timeout=600, **variables):
        """Run a command as on the engine's host, where its ports are published."""
        done = subprocess.run(
            [*self._enter, *map(str, command)],
            cwd=cwd,
            env=self._environment | variables,
            stdin=stdin or subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=timeout,
        )
        assert not (check and done.returncode), f"{command}\n{done.stdout}\n{done.stderr}"
        return done

    def import_image(self, root, name):
        with subprocess.Popen(["tar", "-cC", root, "."], stdout=subprocess.PIPE) as tar:
            self.run("docker", "import", "-", name, stdin=tar.stdout)


@contextmanager
def running_engine(folder):
    cgroup = f"skycache-test-{secrets.token_hex(4)}"
    log_path = folder / "engine.log"
    (folder / "daemon.json").write_text("{}")
    options = [
        f"--config-file={folder}/daemon.json",
        "--data-root=/run/data",  # in memory, which is quick and goes with the namespace
        f"--host=unix://{folder}/socket",
        f"--cgroup-parent=/{cgroup}",
        "--exec-opt=native.cgroupdriver=cgroupfs",
        f"--dns={_SLIRP_RESOLVER}",
    ]
    unshare = ["unshare", "--net", "--mount", "--pid", "--mount-proc", "--fork", "--kill-child"]
    with ExitStack() as stack:
        stack.callback(_remove_cgroups, cgroup)
        log = stack.enter_context(log_path.open("w"))
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": log}
        holder = subprocess.Popen([*unshare, "sh", "-ec", _START, "engine", *options], **pipes)
        stack.enter_context(holder)
        assert holder.stdout.readline() == b"isolated\n", log_path.read_text()
        slirp = ["slirp4netns", "--configure", "--disable-host-loopback", "--mtu=65520"]
        stack.enter_context(
            subprocess.Popen([*slirp, "--exit-fd=0", str(holder.pid), "tap0"], **pipes)
        )
        engine = Engine(folder, holder.pid)
        try:
            wait_until(lambda: not engine.run("docker", "info", check=False).returncode, 60)
        except AssertionError:
            raise AssertionError(f"the engine did not start:\n{log_path.read_text()}") from None
        yield engine


def _remove_cgroups(name):
    hierarchies = Path("/sys/fs/cgroup")
    for top in hierarchies / name, *hierarchies.glob(f"*/{name}"):
        for folder, _, _ in os.walk(top, topdown=False):
            Path(folder).rmdir()
