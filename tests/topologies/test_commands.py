import hashlib
import json
import shutil
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest
from defusedxml import ElementTree

from skycache.model.errors import InputError, MachineError
from skycache.topologies import downloads
from tests.support.command import read_rows, read_summary, skycache
from tests.topologies.writers import WRITERS, graphml, write_corner


def test_show_counts_the_source_as_read_and_draws_it(tmp_path):
    nodes = {"a": {"label": "&lt;script&gt;"}, "b": {}, "c": {}}
    (tmp_path / "net").write_text(graphml(nodes, ["ab", "ba"]))
    shown = skycache("topology", "show", "net", "--json", "--svg", "net.svg", cwd=tmp_path)
    figures = json.loads(shown.stdout)
    assert (figures["nodes"], figures["links"], figures["components"]) == (3, 1, 2)
    titles = ElementTree.parse(tmp_path / "net.svg").iterfind(".//{*}title")
    assert [title.text for title in titles] == ["<script>", "b", "c"]
    drawn = skycache("topology", "show", "line", "--uavs", 3, cwd=tmp_path, PYTHONUTF8="1")
    assert drawn.stdout.splitlines()[0].replace("⠉", "") == "●●●"


def test_export_takes_its_format_from_the_name_and_spares_its_source(tmp_path):
    skycache("topology", "export", "ring", "--uavs", 5, "--out", "r.json", cwd=tmp_path)
    refused = skycache("topology", "export", "r.json", "--uavs", 2, "--out", "r.json", cwd=tmp_path)
    assert refused.returncode == 2
    assert len(json.loads((tmp_path / "r.json").read_text())["links"]) == 5


def test_a_run_on_two_files_repeats_from_its_folder(tmp_path):
    (tmp_path / "given").mkdir()
    source = write_corner(tmp_path / "given", "guifi.net GML")
    sets = "--set", f"topology.source={source}", "--set", "duration=20"
    skycache("simulate", *sets, "--out", "first", cwd=tmp_path)
    shutil.rmtree(tmp_path / "given")
    skycache("simulate", "first", "--out", "again", cwd=tmp_path)
    first, again = (read_rows(tmp_path / run / "requests.csv") for run in ("first", "again"))
    assert first == again != []


@pytest.mark.emulation
@pytest.mark.parametrize("form", WRITERS)
def test_every_format_emulates(tmp_path, form):
    (tmp_path / "trace.csv").write_text("user,content,size\nh00,a,100kB\nh02,b,100kB")
    sets = f"topology.source={write_corner(tmp_path, form)}", "workload.trace=trace.csv", "speed=4"
    ran = skycache("run", *(f"--set={each}" for each in sets), "--out", "out", cwd=tmp_path)
    assert ran.returncode == 0, ran.stderr
    assert read_summary(tmp_path / "out")["bytes_delivered"] == 200_000
    assert {row["path"] for row in read_rows(tmp_path / "out/requests.csv")} == {
        "u01 u00",
        "u01 u02",
    }


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """A server on loopback, which stands in for the real address too."""
    (tmp_path / "right").write_bytes(b"capture")
    (tmp_path / "wrong").write_bytes(b"something else")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        url = f"http://127.0.0.1:{server.server_port}"
        download = downloads.Download(
            f"{url}/right", hashlib.sha256(b"capture").hexdigest(), "ours"
        )
        monkeypatch.setattr(downloads, "DOWNLOADS", {"mesh": download})
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield url
        server.shutdown()


def test_fetch_saves_once_and_never_over_another_file(tmp_path, mirror):
    downloads.fetch("mesh", tmp_path / "saved")
    downloads.fetch("mesh", tmp_path / "saved", f"{mirror}/missing")
    assert (tmp_path / "saved").read_bytes() == b"capture"
    with pytest.raises(InputError, match="exists"):
        downloads.fetch("mesh", tmp_path / "wrong")


@pytest.mark.parametrize(("name", "message"), [("wrong", "SHA-256"), ("missing", "404")])
def test_a_failed_fetch_saves_nothing(tmp_path, mirror, name, message):
    with pytest.raises(MachineError, match=message):
        downloads.fetch("mesh", tmp_path / "saved", f"{mirror}/{name}")
    assert {path.name for path in tmp_path.iterdir()} == {"right", "wrong"}


def test_the_command_checks_a_mirror_against_the_real_hash(tmp_path, mirror):
    ran = skycache("topology", "fetch", "barcelona-qmp", "--url", f"{mirror}/right", cwd=tmp_path)
    assert ran.returncode == 1
    assert "not 63eeadbd" in ran.stderr
