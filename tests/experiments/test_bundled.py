"""Short forms of the bundled studies. benchmarks/table_v.py has the whole of Table V."""

import re

import pytest

from skycache.experiments.study import BUNDLED
from tests.support.command import read_rows
from tests.support.table_v import TableV


def test_each_bundled_study_has_a_test_here():
    assert {file.stem for file in BUNDLED.iterdir()} == {"table-v", "cache-size", "zipf"}


def test_three_seeds_come_near_table_v(command, tmp_path):
    code, out, _ = command("sweep", "table-v", "--seeds", 3, "--out", "o")
    assert code == 0
    table = TableV(tmp_path / "o")
    assert len(table.errors) == 40
    assert table.mean_error <= 4
    assert table.throughput_error <= 15
    assert min(table.trends.values()) > 0
    [row] = [line for line in out.splitlines() if line.startswith("c5 ")]
    assert row.split()[2] == f"{table.share('c5', 'server'):.1f}"
    assert re.findall(r"\[(.*?)]", row) == ["35", "25", "30", "9", "25.94", "6,171"]


@pytest.mark.parametrize(
    ("study", "key"), [("cache-size", "uavs.cache"), ("zipf", "workload.zipf")]
)
def test_the_hit_ratio_rises_for_every_policy(command, tmp_path, study, key):
    short = "--seeds", 1, "--set", "warmup=150", "--set", "duration=350"
    assert command("sweep", study, *short, "--out", "o").code == 0
    rows = read_rows(tmp_path / "o" / "results.csv")
    assert {(row["served.local"], row["served.peer"], row["first_death_s"]) for row in rows} == {
        ("0", "0", "")
    }
    lines = {row["case"]: {} for row in rows}
    for row in rows:
        lines[row["case"]][row[key]] = float(row["hit_ratio"])
    assert len(lines) == 5
    for line in lines.values():
        first, *_, last = line.values()
        assert 0 < first < last < 1
