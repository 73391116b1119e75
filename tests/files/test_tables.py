import gzip
import io
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from skycache.files import text
from skycache.files.sheets import TableWriter, unguard
from skycache.files.tables import open_table
from skycache.model import units
from skycache.model.errors import InputError
from tests.files.saving import SAVINGS, damaged

CLEAN = "name,x\nGràcia,1200.5\n007,-3\n"
ROWS = [("Gràcia", 1200.5), ("007", -3)]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "t.csv"

    def read(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with open_table(path, {"name": ("label", "id"), "x": ()}) as table:
            return [(table.text(r, "name"), table.quantity(r, "x", units.METRES)) for r in table]

    return read


@pytest.mark.parametrize("saving", SAVINGS)
def test_however_it_is_saved(read, saving):
    assert read(SAVINGS[saving](CLEAN)) == ROWS


@pytest.mark.parametrize(
    "content",
    [
        "name;x\nGràcia;1200,5\n007;-3",
        "sep=;\nname;x\nGràcia;1.200,5\n;\n007;−3,0",
        "X\tLABEL\n1 200.5\tGràcia\n-3\t007",
        ' Name , X \n "Gràcia" , "1,200.5" \n,\n 007 , -3 ,,\n',
        "Sites by name\nExported 2024-01-31,\n\nname,x\nGràcia,1200.5\n007,-3",
        "name,x (km)\nGràcia,1.2005\n007,-3 m",
        'name,x_m,note\nGràcia,1200.5,"two\nlines"\n007,-3',
    ],
)
def test_however_it_is_typed(read, content):
    assert read(content) == ROWS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "t.csv: is empty"),
        ("name,y\na,1", "line 1: no column named x"),
        ("name,x,X\na,1,2", "line 1: two columns are 'x'"),
        ("a,1\nname,x\nb,2", "line 1: a row above the header"),
        ("name,x\n\na,1,5", "line 3: 3 values under 2 headings"),
        ("name,x,\na,1,5", "line 2: 3 values under 2 headings"),
        ("name,x\na", "line 2: x is empty"),
        ("name,x\na,nan", "line 2: x should be a number"),
        ("name,x\na,3 ft", "line 2: x is in 'ft'"),
        ("name,x\na,1\nname,x", "line 3: the header again"),
        ("name,x\na,1\nTotal,1\n\n", "line 3: looks like a row of totals"),
        ('name,x\na,"1,234"', "line 2: x '1,234' is ambiguous"),
        ("name;x\na;1.234\nb;2,5", "line 2: x '1.234' is ambiguous beside '2,5' in line 3"),
        ('name,x,note\na,1,"oops\nb,2,\nc,3,', "line 2: a quote is left open"),
        (b"name,x\n\xc3\xa9,1\n\xe9,2", "line 3: not UTF-8"),
        (b"PK\x03\x04", "save it as CSV"),
        (gzip.compress(CLEAN.encode())[:-9], "t.csv: Compressed file ended"),
        ("name,x\n" + "a" * 3_000_000, "line 2: longer than the limit"),
    ],
    ids=lambda value: repr(value)[:30] if isinstance(value, str) else "bytes",
)
def test_what_is_wrong_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_column_keeps_the_decimal_mark_that_it_has_shown(read):
    assert read("name;x\na;2,5\nb;1.234") == [("a", 2.5), ("b", 1234)]
    rows = read("name;x\na;2.5\nb;1.234\nc;1,234\nd;.5\ne;7.")
    assert [x for _, x in rows] == [2.5, 1.234, 1234, 0.5, 7]


@pytest.mark.parametrize("cell", [".", "1.2.3", "1.e", "9" * 400 + ".5"])
def test_a_known_decimal_point_lets_no_other_cell_pass_for_a_number(read, cell):
    with pytest.raises(InputError, match="line 3: x "):
        read(f"name,x\na,2.5\nb,{cell}")


def test_a_guess_is_confessed(read, caplog):
    assert read("id;label;x\n1;a;1.234") == [("a", 1.234)]
    assert "line 2: x '1.234' is read as a decimal" in caplog.text
    assert "line 1: 'label' or 'id' could be the name" in caplog.text


def test_too_many_lines_are_refused_before_any_is_parsed(read, monkeypatch):
    monkeypatch.setattr(text, "MAX_LINES", 10)
    with pytest.raises(InputError, match="limit of 10 lines"):
        read(gzip.compress(b"not a table\n" * 11))


@given(st.text("=+-@'1a,\"", min_size=1))
def test_written_text_is_no_formula_and_reads_back(read, name):
    file = io.StringIO()
    for row in ("name", "x"), (name, 1):
        TableWriter(file).write(row)
    [(cell, _)] = read(file.getvalue())
    assert unguard(cell) == name
    assert cell[0] not in "=@"


@given(damaged(CLEAN.encode()) | st.binary())
def test_damage_raises_only_an_input_error(read, content):
    with suppress(InputError):
        assert all(name for name, _ in read(content))
