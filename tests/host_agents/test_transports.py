"""Both transports, over loopback."""

import gc
import os
import socket
import subprocess
import tracemalloc

import pytest

from skycache.host_agents import blobs
from skycache.host_agents.iperf import Iperf, read_report
from skycache.host_agents.transport import Connection, Job, Parcel
from skycache.host_agents.web import Http


def move(sender, receiver, parcel, digest="", meanwhile=lambda: None, sent=None):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    offered = Job(sent or parcel)
    try:
        sender.offer(offered, port, None)()
        meanwhile()
        return receiver.fetch(Job(parcel), Connection("127.0.0.1", "127.0.0.1", port), digest)
    finally:
        offered.end()


@pytest.mark.emulation
@pytest.mark.parametrize("size", [1, 1000, 131_073, 1_000_003])
def test_iperf3_delivers_every_byte(size):
    assert move(Iperf(), Iperf(), Parcel("film", size, size)) == (size, "")


@pytest.mark.emulation
def test_starting_iperf3_leaves_no_memory_behind():
    transfers = 30
    gc.collect()  # it empties the lists of spare objects, which may be full
    tracemalloc.start()
    try:
        for _ in range(transfers):
            move(Iperf(), Iperf(), Parcel("film", 1, 1))
        left = tracemalloc.take_snapshot()
    finally:
        tracemalloc.stop()
    blocks = [trace for trace in left.traces if trace.traceback[0].filename == subprocess.__file__]
    assert len(blocks) < transfers


@pytest.mark.parametrize(
    ("output", "expected"),
    [
        (b'{"end": {}, "error": "unable to connect"}', (0, "iperf3: unable to connect")),
        (b'warning: x\n{"end": {"sum_received": {"bytes": 5}}}\niperf3: bye', (5, "")),
        (b"Segmentation fault\n", (0, "iperf3 gave no report: Segmentation fault")),
    ],
)
def test_iperf3s_report_is_read_not_its_exit_code(output, expected):
    assert read_report(output) == expected


def test_an_iperf3_that_claims_success_with_too_few_bytes_fails(tmp_path, monkeypatch):
    (tmp_path / "iperf3").write_text(
        """#!/bin/sh\necho '{"end": {"sum_received": {"bytes": 9}}}'"""
    )
    (tmp_path / "iperf3").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    receipt = Iperf().fetch(
        Job(Parcel("film", 10, 10)), Connection("127.0.0.1", "127.0.0.1", 1), ""
    )
    assert receipt == (9, "iperf3 ended early")


def test_http_sends_a_kept_copy_on_even_if_it_is_evicted_meanwhile():
    origin, cache, user = Http(origin=True), Http(origin=False), Http(origin=False)
    parcel = Parcel("$(id) / ü", 200_001, 200_001)
    digest = origin.digest(parcel.content, parcel.size)
    assert move(origin, cache, parcel, digest) == (200_001, "")
    cache.keep(parcel.content, parcel.size)
    assert move(cache, user, parcel, digest, lambda: cache.drop(parcel.content)) == (200_001, "")


def test_http_refuses_a_content_with_a_piece_missing():
    origin = Http(origin=True)
    receipt = move(
        origin, Http(origin=False), Parcel("film", 1000, 600), origin.digest("film", 1000)
    )
    assert receipt == (0, "the content arrived with the wrong hash")


def test_http_carries_on_however_long_after_it_was_cut_short(monkeypatch):
    monkeypatch.setattr(blobs, "_SPOOL_SECONDS", 0)
    origin, user = Http(origin=True), Http(origin=False)
    digest, start = origin.digest("film", 1000), Parcel("film", 400, 400)
    assert move(origin, user, Parcel("film", 1000, 1000), digest, sent=start).bytes == 400
    assert move(origin, user, Parcel("film", 1000, 600), digest) == (600, "")
    assert move(origin, user, Parcel("film", 1000, 600), digest).error  # a whole one is let go
