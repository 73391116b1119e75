import subprocess
import zipfile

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
