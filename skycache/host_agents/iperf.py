"""A content as an iperf3 flow of its size.

The receiver is the client, in reverse mode: only so does iperf3 count what arrived, rather than
what was handed to the kernel.
"""

import json
import math
import os
import select
import shutil
import subprocess
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from skycache.host_agents.transport import STALL_SECONDS, STALLED, Connection, Job, Receipt
from skycache.model.errors import MachineError

_LARGEST_BLOCK = 128 * 1024
_GRACE_SECONDS = 0.25
_LOOK_EVERY = 0.25


class Iperf:
    def __init__(self) -> None:
        # If `Popen` searched for it, each search would leave a tuple on Python's list of spares.
        self._program = shutil.which("iperf3") or "iperf3"

    def offer(self, job: Job, port: int, upstream: Connection | None) -> Callable[[], None]:
        return partial(self._listen, job, port)

    def fetch(self, job: Job, connection: Connection, digest: str) -> Receipt:
        wanted = job.parcel.bytes
        # iperf3 sends whole blocks, so they are cut to divide the content as nearly as can be.
        block = math.ceil(wanted / math.ceil(wanted / _LARGEST_BLOCK))
        client = self._start(
            *("--client", connection.sender, "--port", connection.port, "--reverse", "--json"),
            *("--bind", connection.receiver),
            *("--bytes", wanted, "--length", block),
            *("--interval", 0.1),  # from 3.16 a test ends only on such a tick
        )
        job.on_end(client.terminate)
        output, stalled = _watch(client, job)
        _reap(client)
        received, error = read_report(output)
        if received >= wanted:
            return Receipt(wanted)
        return Receipt(received, STALLED if stalled else error or "iperf3 ended early")

    def digest(self, content: str, size: int) -> str:
        return ""

    def keep(self, content: str, size: int) -> None:
        """A flow has no bytes worth keeping."""

    def drop(self, content: str) -> None:
        pass

    def _listen(self, job: Job, port: int) -> None:
        server = self._start(
            "--server", "--one-off", "--port", port, "--forceflush", "--interval", 0
        )
        job.on_end(partial(_reap, server))
        output = b""
        deadline = time.monotonic() + STALL_SECONDS
        while b"Server listening" not in output:
            if job.ended or time.monotonic() > deadline:
                raise MachineError(STALLED)
            more = _read(server)
            if more == b"":
                raise MachineError(f"iperf3 did not listen: {_last_line(output)}")
            output += more or b""

    def _start(self, *arguments: object) -> subprocess.Popen[bytes]:
        command = [self._program, "--version4", *map(str, arguments)]
        return subprocess.Popen(
            command, bufsize=0, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )


def read_report(output: bytes) -> tuple[int, str]:
    """The bytes received and the error. With `--json`, iperf3 exits 0 even when it fails."""
    text = output.decode(errors="replace")
    try:
        report, _ = json.JSONDecoder().raw_decode(text, text.index("{"))
    except ValueError:
        return 0, f"iperf3 gave no report: {_last_line(output)}"
    received = report.get("end", {}).get("sum_received", {}).get("bytes", 0)
    return received, f"iperf3: {report['error']}" if "error" in report else ""


def _watch(client: subprocess.Popen[bytes], job: Job) -> tuple[bytes, bool]:
    """All its output, and whether it had to be stopped for want of progress."""
    output, progress, stalled = b"", -1, False
    deadline = time.monotonic() + STALL_SECONDS
    stopping = False
    while (more := _read(client)) != b"":
        output += more or b""
        now = time.monotonic()
        if stopping:
            if now > deadline:
                break
        elif job.ended or now > deadline:
            client.terminate()  # it then reports what it has received
            stopping, stalled, deadline = True, not job.ended, now + _GRACE_SECONDS
        elif (read := _bytes_read(client.pid)) != progress:
            progress, deadline = read, now + STALL_SECONDS
    return output, stalled


def _read(process: subprocess.Popen[bytes]) -> bytes | None:
    """Some output; nothing at its end; None if there is none yet."""
    assert process.stdout
    try:
        waiting = select.poll()
        waiting.register(process.stdout, select.POLLIN)
        return (
            os.read(process.stdout.fileno(), 1 << 16) if waiting.poll(_LOOK_EVERY * 1e3) else None
        )
    except (OSError, ValueError):  # closed by the thread that ended the job
        return b""


def _bytes_read(pid: int) -> int:
    """iperf3 reports only at its end, but the kernel counts what a process reads."""
    try:
        # A `Path` would intern each new id, and so unshare the table that the agents inherit.
        with open(f"/proc/{pid}/io", "rb") as counts:  # noqa: PTH123
            return int(counts.read().split()[1])
    except OSError:
        return -1


def _reap(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    with suppress(OSError):
        assert process.stdout
        process.stdout.close()


def _last_line(output: bytes) -> str:
    return output.decode(errors="replace").strip().rpartition("\n")[2][:200] or "it said nothing"
