"""What each format version wrote must keep opening, and its programs must keep working.

The folders beside this file are never edited. A new version adds a folder.
"""

import json
import shutil
from pathlib import Path

import pytest

import skycache
from skycache.model.records import flatten
from skycache.model.version import FORMAT_VERSION
from tests.support import command
from tests.support.testbed import Testbed


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def kept(request, tmp_path):
    return shutil.copytree(Path(__file__).with_name(f"format-{request.param}"), tmp_path / "kept")


@pytest.mark.parametrize("scenario", ["scenario.yaml", "run"])
def test_a_scenario_and_its_plugin_give_the_same_rows(kept, scenario):
    done = command.skycache("simulate", scenario, "--out", "again", cwd=kept)
    assert done.returncode == 0, done.stderr
    then, now = (command.read_rows(kept / each / "requests.csv") for each in ("run", "again"))
    assert [{column: row[column] for column in then[0]} for row in now] == then
    old, new = (flatten(command.read_summary(kept / each)) for each in ("run", "again"))
    assert old.keys() <= new.keys()


def test_a_run_folder_opens_and_is_reported(kept):
    results = skycache.open_run(kept / "run")
    assert len(results.requests) == results.summary["requests"] > 20
    assert results.uavs
    assert results.events
    assert command.skycache("report", "run", cwd=kept).returncode == 0
    assert (kept / "run/report.html").exists()


def test_a_study_runs(kept):
    done = command.skycache("sweep", "study.yaml", "--jobs", 1, "--out", "out", cwd=kept)
    assert done.returncode == 0, done.stderr
    assert len(command.read_rows(kept / "out/results.csv")) == 8


def test_every_route_parameter_and_field_is_still_there(kept):
    then = json.loads((kept / "openapi.json").read_text())
    with Testbed(kept / "up", {"workload": "none"}, "--simulate") as testbed:
        now = testbed.session.get(f"{testbed.url}/openapi.json").json()
    for path, methods in then["paths"].items():
        for method, old in methods.items():
            parameters = now["paths"][path][method].get("parameters", ())
            assert {p["name"] for p in old.get("parameters", ())} <= {p["name"] for p in parameters}
    for name, old in then["components"]["schemas"].items():
        assert (
            old.get("properties", {}).keys()
            <= now["components"]["schemas"][name].get("properties", {}).keys()
        )


@pytest.mark.parametrize(
    ("verb", "file", "argument"),
    [
        ("simulate", "scenario.yaml", "scenario.yaml"),
        ("sweep", "study.yaml", "study.yaml"),
        ("report", "run/summary.json", "run"),
    ],
)
def test_a_newer_format_is_refused_by_name(kept, verb, file, argument):
    text = (kept / file).read_text()
    (kept / file).write_text(
        text.replace("version: 1", "version: 99").replace('"version": 1', '"version": 99')
    )
    done = command.skycache(verb, argument, cwd=kept)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert Path(file).name in done.stderr
    assert "version" in done.stderr
