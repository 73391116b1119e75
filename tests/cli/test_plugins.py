import json
import subprocess

import pytest

from tests.support.command import SKYCACHE, read_events, skycache
from tests.support.flights import fly

PLUGIN = '''\
from skycache.policies import Field, Placement, Plan, register


@register("first")
class First(Placement):
    """Activate the first few."""

    few: int = Field(2, description="How many.")

    def place(self, view):
        view.note(considered=set(view.alive[:3]), worth=float("inf"))
        return Plan(view.alive[: self.few])
'''
USE = "simulate", "--set", "duration=10", "--set", "policies.placement=first", "--out", "out"


def write(folder, source=PLUGIN, encoding="utf-8"):
    (folder / "mine.py").write_text(source, encoding=encoding)
    return "--plugin", "mine.py"


def test_a_plugin_runs_explains_itself_and_travels_with_its_run(tmp_path):
    plugin = write(tmp_path, encoding="utf-8-sig")
    assert "Activate the first few." in skycache("policies", *plugin, cwd=tmp_path).stdout
    assert skycache(*USE, *plugin, "--explain", cwd=tmp_path).returncode == 0
    decisions = map(json.loads, (tmp_path / "out/decisions.jsonl").read_text().splitlines())
    first = next(decisions)
    assert first["answer"]["active"] == ["u00", "u01"]
    assert first["notes"] == {"considered": ["u00", "u01", "u02"], "worth": "inf"}
    assert any("drain" in decision["notes"] for decision in decisions)
    (tmp_path / "mine.py").unlink()
    assert skycache("simulate", "out", "--out", "again", cwd=tmp_path).returncode == 0
    assert read_events(tmp_path / "again")[0]["policy"] == "first"


def test_an_installed_package_brings_its_policies(tmp_path):
    write(tmp_path)
    (info := tmp_path / "mine-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: mine\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[skycache.policies]\nmine = mine\nlost = no_such\n")
    done = skycache(*USE, cwd=tmp_path, PYTHONPATH=str(tmp_path))
    assert done.returncode == 0, done.stderr
    assert "no_such did not load" in done.stderr


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (PLUGIN + "def (", "mine.py, line 13: SyntaxError"),
        ("\nimport no_such", "mine.py, line 2: ModuleNotFoundError"),
        ("x = 1", "it has no policy"),
        (PLUGIN.replace('"first"', '"degree"'), "already a placement policy named 'degree'"),
        (PLUGIN.replace("def place", "def plcae"), "lacks the method place"),
        (PLUGIN.replace('("first")', ""), "needs a name"),
    ],
)
def test_a_broken_plugin_gets_one_line(tmp_path, source, message):
    done = skycache(*USE, *write(tmp_path, source), cwd=tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert message in done.stderr


def test_only_debug_shows_a_traceback(tmp_path):
    plugin = write(tmp_path, PLUGIN.replace("self.few]", "self.few // 0]"))
    plain = skycache(*USE, *plugin, cwd=tmp_path)
    assert (plain.returncode, plain.stderr.count("\n")) == (1, 1)
    assert "'first' raised ZeroDivisionError" in plain.stderr
    assert "mine.py, line 12" in plain.stderr
    debugged = skycache(*USE[:-1], "second", *plugin, "--debug", cwd=tmp_path)
    assert "Traceback" in debugged.stderr
    assert "self.few // 0" in debugged.stderr


def test_a_breakpoint_stops_in_the_policy(tmp_path):
    plugin = write(
        tmp_path, PLUGIN.replace("        return", "        breakpoint()\n        return")
    )
    command = [*SKYCACHE, *USE, *plugin, "--debug"]
    done = subprocess.run(
        command, cwd=tmp_path, input="p self.few * 111\nc\n", capture_output=True, text=True
    )
    assert (done.returncode, "222" in done.stdout) == (0, True)


@pytest.mark.usefixtures("own_registry")
def test_an_edited_plugin_replaces_itself_in_one_process(tmp_path):
    for few in 2, 3, 2:
        write(tmp_path, PLUGIN.replace("Field(2", f"Field({few}"))
        flown = fly(
            duration=1, plugins=[str(tmp_path / "mine.py")], policies={"placement": "first"}
        )
        assert len(flown.entries[0]["active"]) == few
