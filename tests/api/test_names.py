"""Names from a trace or a topology stay text, wherever they go."""

import csv
import json

import pytest
from playwright.sync_api import expect

from tests.support.command import read_rows
from tests.support.testbed import wait_until

NAMES = [
    "<script>alert(1)</script>",
    '"><img src=x onerror=alert(1)>',
    "=1+1",
    "$(id)",
    "$(touch${IFS}marker)",
    "[bold]x\x1b[31m",
]


@pytest.fixture(scope="module")
def hostile(ring_of, tmp_path_factory):
    """A line of UAVs with these labels, whose first has cached contents with these names."""
    folder = tmp_path_factory.mktemp("inputs")
    nodes = {
        name: {"lat": 41.4, "lon": 2.1 + index / 200, "links": {NAMES[index - 1]: {}}}
        for index, name in enumerate(NAMES)
    }
    (folder / "mesh.json").write_text(json.dumps({"nodes": nodes}))
    with (folder / "trace.csv").open("w", newline="") as file:
        rows = [(time, "h00", name) for time, name in enumerate(NAMES)]
        csv.writer(file).writerows([("time", "user", "content"), *rows])
    with ring_of(
        topology={"source": str(folder / "mesh.json"), "server": "u00"},
        workload={"trace": str(folder / "trace.csv")},
    ) as testbed:
        wait_until(lambda: testbed.get("stats")["requests"] == len(NAMES))
        yield testbed


def test_in_the_dashboard(hostile, visit):
    page = visit(hostile)
    expect(page.locator("#stock button")).to_have_text(NAMES)
    expect(page.locator("#requests tbody")).to_contain_text(NAMES[0])
    for index, name in enumerate(NAMES[:2]):
        page.select_option("#chosen", f"u{index:02d}")
        expect(page.locator("#facts")).to_contain_text(name)
        page.get_by_label("Content", exact=True).fill(name)
        page.get_by_role("button", name="Request").click()
        expect(page.locator("#outcome")).to_contain_text(f"got {name} from")
    assert page.locator("main img, main script").count() == 0


def test_in_csv_files(hostile):
    path = hostile.out / "requests.csv"
    rows = wait_until(lambda: len(rows := read_rows(path)) >= len(NAMES) and rows)
    assert {row["content"] for row in rows} == {"'=1+1" if n == "=1+1" else n for n in NAMES}


def test_in_commands(hostile):
    table = hostile.command("ctl", "uavs").stdout
    assert all(name.replace("\x1b", r"\x1b") in table for name in NAMES)
    assert "\x1b" not in table
    answer = hostile.command("ctl", "request", "h02", NAMES[4], "--json")
    assert json.loads(answer.stdout)["content"] == NAMES[4]
    assert not (hostile.folder / "marker").exists()
