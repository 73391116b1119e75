"""Ryu 4.34, or os-ken, its maintained continuation, under one set of names.

`SKYCACHE_OPENFLOW` says which. Import this first: Ryu's green threads must replace the real ones.
"""

import os
from importlib import import_module
from typing import Any

_PACKAGE = "ryu" if os.environ.get("SKYCACHE_OPENFLOW") == "ryu" else "os_ken"

if _PACKAGE == "ryu":
    import_module("eventlet").monkey_patch()
    # Ryu imports this name, which eventlet has since dropped, for a web server that is not used.
    vars(import_module("eventlet.wsgi")).setdefault("ALREADY_HANDLED", object())


def _load(module: str) -> Any:
    return import_module(f"{_PACKAGE}.{module}")


_apps = _load("base.app_manager")
App: Any = _apps.RyuApp if _PACKAGE == "ryu" else _apps.OSKenApp
AppManager = _apps.AppManager
Handshake = _load("controller.ofp_handler").OFPHandler
serve_switch = _load("controller.controller").datapath_connection_factory
events = _load("controller.ofp_event")
handler = _load("controller.handler")
ofproto = _load("ofproto.ofproto_v1_3")
parser = _load("ofproto.ofproto_v1_3_parser")
