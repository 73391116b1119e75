import os
import socket

import pytest

from skycache.emulation import buffers

pytestmark = pytest.mark.emulation


def test_a_packet_socket_is_enlarged_on_a_python_without_pidfd_open(monkeypatch):
    if os.geteuid():
        pytest.skip("only root may open a packet socket")
    monkeypatch.delattr(os, "pidfd_open", raising=False)
    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as packets:
        assert buffers.enlarge(os.getpid())
        assert packets.getsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF) >= 4 << 20
