import gzip
import re
from itertools import islice, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from skycache.model.errors import InputError
from skycache.topologies.shapes import grid
from skycache.world.mobility import recording
from skycache.world.mobility.settings import TraceSettings
from skycache.world.mobility.traces import load_tracks
from tests.files.saving import ENTITY_BOMB, SAVINGS, damaged
from tests.world.mobility.moving import traced, watch

SUMO = """<?xml version="1.0" encoding="UTF-8"?>
<fcd-export>
  <timestep time="0.00">
    <vehicle id="Núria" x="0.00" y="0.00"/>
    <person id="b" x="500.00" y="20.00"/>
  </timestep>
  <timestep time="10.00">
    <vehicle id="Núria" x="100.00" y="50.00"/>
    <person id="b" x="500.00" y="10.00"/>
  </timestep>
</fcd-export>
"""
NS2 = """# two nodes
$node_(Núria) set X_ 0.0
$node_(Núria) set Y_ 0.0
$node_(Núria) set Z_ 0.0
$node_(b) set X_ 500.0
$node_(b) set Y_ 20.0
$god_ set-dist 0 1 16777215
$ns_ at 0.0 "$node_(b) setdest 500.0 10.0 1.0"
$ns_ at 0.0 "$node_(Núria) setdest 100.0 50.0 11.180339887498949"
$ns_ at 3.0 "$god_ set-dist 0 1 1"
"""
BONNMOTION = "0.0 0.0 0.0 10.0 1.0E2 50.0\n0.0 500.0 20.0 10.0 500.0 10.0\n"
TABLE = "time,name,x,y\n0,Núria,0,0\n0,b,500,20\n10,Núria,100,50\n10,b,500,10\n"
FORMATS = {"SUMO": SUMO, "ns-2": NS2, "BonnMotion": BONNMOTION, "CSV": TABLE}
AT_FOUR = [pytest.approx((40, 20)), pytest.approx((500, 16))]


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    path = tmp_path_factory.mktemp("movements") / "moves"

    def save(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def load(path):
    return load_tracks(TraceSettings(file=str(path)), grid(4, 500))


def fcd(*steps):
    """Each step is a time, and then any (tag, id, x, y)."""
    lines = ["<fcd-export>"]
    for time, *movers in steps:
        tags = (f'<{tag} id="{name}" x="{x}" y="{y}"/>' for tag, name, x, y in movers)
        lines += [f'<timestep time="{time}">', *tags, "</timestep>"]
    return "\n".join([*lines, "</fcd-export>"])


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("form", FORMATS)
def test_however_it_is_saved(save, form, saving):
    (places,) = watch(traced(save(SAVINGS[saving](FORMATS[form]))), [4])
    assert list(places) == (["0", "1"] if form == "BonnMotion" else ["Núria", "b"])
    assert list(places.values()) == AT_FOUR


@pytest.mark.parametrize(
    "content",
    [
        "Walk\n\nY (km);ID;X (km);Time (ms)\n0,05;a;0,1;10000\n0;a;0;0\n0,02;b;0,5;0\n"
        "0,01;b;0,5;10000\n;;;\n",
        "user\tt\tx\ty\tspeed\na\t0\t0\t0\t1\na\t10\t100\t50\t1\nb\t4\t500\t16\t0\n",
        "time,name,x,y\n2024-05-01 23:59:55,a,0,0\n2024-05-02 00:00:05,a,100,50\n"
        "2024-05-02 00:00:05,b,500,16",
        "time,name,x,y\n1714600000,a,0,0\n1714600010,a,100,50\n1714600000,b,500,16",
        TABLE.partition("\n")[2],
        "#3D\n0 0 0 1.5 10 100 50 1.5\n0 500 16 30\n",
        "# made by hand\n0\t0\t0\t10\t100\t50 # a\n\n7 500 16\n",
        SUMO.replace("\n", "").replace('"10.00">', '"00:00:10">'),
        "\n".join(reversed(NS2.splitlines())).replace('"$', '"\\$'),
    ],
)
def test_other_spellings(save, content):
    (places,) = watch(traced(save(content)), [4])
    assert sorted(places.values()) == AT_FOUR


def test_a_vehicle_is_present_while_sumo_lists_it(save):
    steps = [0], [2, ("vehicle", "a", 0, 0)], [4, ("vehicle", "a", 20, 0)], [6]
    path = save(fcd(*steps, [8, ("vehicle", "a", 300, 0)]))
    seen = [places.get("a") for places in watch(traced(path), [0, 1.9, 2, 3, 5, 6, 7.9, 8, 99])]
    assert seen == [None, None, (0, 0), (10, 0), (20, 0), None, None, (300, 0), (300, 0)]


def test_a_person_may_have_a_vehicles_id(save):
    movers = ("person", "0", 1, 2), ("container", "0", 3, 4), ("vehicle", "0", 5, 6)
    (places,) = watch(traced(save(fcd(["1:00:00:00", *movers])), start="24h"), [0])
    assert places == {"person 0": (1, 2), "0": (5, 6)}


def test_an_ns2_order_takes_over_from_the_one_before(save):
    orders = {
        30: "setdest 0 0 0",
        10: "setdest 900 0 10",
        20: "setdest 100 900 5",
        40: "set X_ 7",
        50: "setdest 7 60 2",
    }
    lines = [f'$ns_ at {time} "$node_(0) {order}"' for time, order in orders.items()]
    path = save("\n".join(["$node_(0) set X_ 0", "$node_(0) set Y_ 0", *lines]))
    seen = [places["0"] for places in watch(traced(path), [9, 15, 20, 30, 39.9, 40, 52, 99])]
    right = (0, 0), (50, 0), (100, 0), (100, 50), (100, 50), (7, 50), (7, 54), (7, 60)
    assert seen == list(map(pytest.approx, right))


def test_an_ns2_node_without_a_start_is_pointed_out(save, caplog):
    (places,) = watch(traced(save('$ns_ at 0 "$node_(3) setdest 10 0 1"')), [2])
    assert places == {"3": (2, 0)}
    assert "such as 3, start at 0" in caplog.text


def test_a_bonnmotion_line_may_be_long(save):
    line = " ".join(f"{time} {time % 7:.30f} 0" for time in range(30_000))
    assert len(line) > 1 << 20
    assert len(load(save(gzip.compress(line.encode(), 1))).times) == 30_000


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (SUMO.replace('x="100.00"', 'x="east"'), "line 8: x should be a number, not 'east'"),
        ("\n\n" + SUMO.replace(' y="10.00"', ""), "line 11: <person> has no y"),
        (SUMO.replace('"10.00">', '"0">'), "line 7: time 0 should be after 0"),
        (SUMO.replace('person id="b"', 'vehicle id="Núria"'), "line 5: vehicle 'Núria' is twice"),
        (SUMO[: SUMO.index('x="100')], "line 8: not valid XML: it ends too soon"),
        (SUMO.replace("</timestep>", "", 1), "line 11: not valid XML: mismatched tag"),
        ("<routes/>", "line 1: <routes> is not floating car data"),
        (fcd([0], [1]), "line 4: it ends without a position"),
        ('<fcd-export><vehicle id="a" x="0" y="0"/>', "line 1: <vehicle> should be within"),
        (ENTITY_BOMB, "line 1: XML entities and document types are refused"),
        ("<fcd-export>" + "<a>" * 1000, "line 1: nested deeper"),
        ("<fcd-export>\n<!--" + " " * 1_200_000, "line 2: no tag within the limit"),
        (NS2.replace("10.0 1.0", "10.0"), "line 8: expected `set X_` or `setdest"),
        (NS2.replace("10.0 1.0", "10.0 -1"), "line 8: a time or a speed should not be negative"),
        (NS2.replace("Y_ 20.0", "Y_ nan"), "line 6: Y_ should be a number"),
        (BONNMOTION + "0 1 2 3 4", "line 3: its last waypoint is not a whole `time x y`"),
        (BONNMOTION + "\n5 1 2 3 4 5", "line 4: time goes back, from 5 to 3"),
        (TABLE.replace("100", "far"), "line 4: x should be a number"),
        (TABLE.replace("0,b", "0,", 1), "line 3: name is empty"),
        ("time,name,x\n0,a,1", "line 1: no columns named x and y"),
        ("time,name,x,y\n", "line 1: it ends without a position"),
        ("time,name,lat,lon\n0,a,1,2\n1,a,100,2\n2,a,1,2", r"line 3: \(2.0, 100.0\) is not a lon"),
    ],
    ids=lambda value: value[:30],
)
def test_a_broken_file_is_told_its_line(save, content, problem):
    with pytest.raises(InputError, match=f"moves, {problem}"):
        load(save(content))


@pytest.mark.parametrize(("limit", "value"), [("MAX_MOVERS", 1), ("MAX_POSITIONS", 3)])
@pytest.mark.parametrize("form", FORMATS)
def test_limits(save, monkeypatch, form, limit, value):
    monkeypatch.setattr(recording, limit, value)
    with pytest.raises(InputError, match=rf"line \d+: more than the limit of {value} "):
        load(save(FORMATS[form]))


def assert_names_a_line(message, content):
    of_the_whole_file = "is empty|not a text file|cannot tell its encoding"
    said = re.fullmatch(rf".*moves(?:, line (\d+): .+|: (?:{of_the_whole_file}).*)", message)
    assert said, message
    assert 1 <= int(said[1] or 1) <= len(content.splitlines()) + 1


@pytest.mark.parametrize("form", FORMATS)
@settings(max_examples=150)
@given(data=st.data())
def test_a_damaged_file_gives_courses_or_an_error_with_its_line(save, form, data):
    content = data.draw(damaged(FORMATS[form].encode()))
    try:
        tracks = load(save(content))
    except InputError as error:
        assert_names_a_line(str(error), content)
        return
    for mover in range(len(tracks.labels)):
        course = list(islice(tracks.course(mover), 100))
        assert course
        assert all(abs(number) < 1e14 for point in course for number in point[:3])
        assert all(a.time <= b.time for a, b in pairwise(course))
