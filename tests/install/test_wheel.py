import subprocess
import zipfile

import pytest

from skycache.scenario.loading import BUNDLED
from tests.support.command import environment, read_rows, read_summary


def test_the_wheel_holds_every_file_of_the_package(source, wheel):
    paths = (path for path in (source / "skycache").rglob("*") if path.is_file())
    files = {path.relative_to(source).as_posix() for path in paths}
    assert "skycache/scenario/bundled/demo.yaml" in files
    with zipfile.ZipFile(wheel) as archive:
        assert files - set(archive.namelist()) == set()


def test_the_installed_command_simulates_the_demo_in_an_empty_folder(installed, tmp_path):
    done = subprocess.run(
        [installed, "simulate", "demo"],
        cwd=tmp_path,
        env=environment(PYTHONPATH=""),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    [run] = tmp_path.glob("runs/*")
    summary = read_summary(run)
    assert summary["complete"]
    assert summary["requests"] == len(read_rows(run / "requests.csv")) > 100


@pytest.mark.parametrize("name", sorted(path.stem for path in BUNDLED.glob("*.yaml")))
def test_the_installed_command_flies_every_bundled_scenario(installed, tmp_path, name):
    (tmp_path / "trace.csv").write_text("time,user,content\n0,1,a\n5,2,a\n")
    trace = ["--set=workload.trace=trace.csv"] if name == "movielens" else []
    command = [installed, "simulate", name, "--set=warmup=0", "--set=duration=30", *trace]
    done = subprocess.run(
        command, cwd=tmp_path, env=environment(PYTHONPATH=""), capture_output=True
    )
    assert done.returncode == 0, done.stderr
    assert read_summary(*tmp_path.glob("runs/*"))["requests"] > 0
