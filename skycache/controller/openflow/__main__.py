"""Runs the app. Switches connect to the Unix socket named; orders come on standard input."""

import skycache.controller.openflow.ryu as ryu  # isort: split

import gc
import os
import socket
import sys
from typing import Any

from skycache.controller.openflow.app import SkycacheApp
from skycache.model import rpc


class _SwitchSocket:
    def __init__(self, connection: socket.socket) -> None:
        self._connection = connection

    def __getattr__(self, name: str) -> Any:
        return getattr(self._connection, name)

    def setsockopt(self, *option: Any) -> None:
        """Ryu sets TCP_NODELAY, which a Unix socket refuses."""


def main(path: str) -> None:
    orders = rpc.take_stdin()
    manager = ryu.AppManager.get_instance()
    handshake, app = manager.instantiate(ryu.Handshake), manager.instantiate(SkycacheApp)
    ryu.App.start(handshake)  # its own `start` would listen on TCP as well
    app.start()
    listener = socket.socket(socket.AF_UNIX)
    listener.bind(path)
    listener.listen(1024)
    rpc.in_background(_accept, listener)
    gc.freeze()  # or a full collection of Ryu's many classes would stall a route now and then
    rpc.serve(orders, app.routes)
    os._exit(0)  # os-ken's threads are not daemons


def _accept(listener: socket.socket) -> None:
    while True:
        connection, _ = listener.accept()
        rpc.in_background(ryu.serve_switch, _SwitchSocket(connection), "switch")


if __name__ == "__main__":
    main(sys.argv[1])
