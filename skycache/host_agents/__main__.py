"""Forks an agent into a host's namespace on request.

Forked agents share this process's memory and start in a millisecond, so hundreds are cheap.
"""

import ctypes
import gc
import os
import signal
import socket
import sys
from pathlib import Path

from skycache.host_agents.agent import Agent
from skycache.host_agents.iperf import Iperf
from skycache.host_agents.transport import Transport
from skycache.host_agents.web import Http
from skycache.model import rpc
from skycache.model.ids import ORIGIN

_CLONE_NEWNET = 0x40000000


def main(transport: str) -> None:
    orders = rpc.take_stdin()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    gc.freeze()
    while True:
        host, descriptors, _, _ = socket.recv_fds(orders, 256, 2)
        if not host:
            return
        pid = os.fork()
        if pid == 0:
            orders.close()
            try:
                _become_agent(host.decode(), transport, *descriptors)
            finally:
                os._exit(0)
        orders.send(str(pid).encode())
        for descriptor in descriptors:
            os.close(descriptor)


def _become_agent(host: str, kind: str, control: int, namespace: int) -> None:
    os.setsid()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    if ctypes.CDLL(None, use_errno=True).setns(namespace, _CLONE_NEWNET):
        print(f"cannot enter {host}: {os.strerror(ctypes.get_errno())}", file=sys.stderr)
        return
    os.close(namespace)
    Path("/proc/self/comm").write_text(f"agent-{host}")
    transport: Transport = Http(origin=host == ORIGIN) if kind == "http" else Iperf()
    rpc.serve(socket.socket(fileno=control), Agent(transport, origin=host == ORIGIN))


if __name__ == "__main__":
    main(sys.argv[1])
