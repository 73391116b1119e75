import gzip
from contextlib import suppress

import pytest
from hypothesis import given

from skycache.files import documents, markup
from skycache.files.documents import dump_yaml, parse_yaml, read_json, read_yaml
from skycache.files.markup import read_gml, read_xml
from skycache.model.errors import InputError
from tests.files.saving import ENTITY_BOMB, SAVINGS, YAML_BOMB, damaged

YAML = "a: &x {b: [1, 2.5, 007, no, Gràcia]}\nc: *x\nd: !!bool true\n"


@pytest.mark.parametrize("saving", sorted(SAVINGS.keys() - {"accents apart"}))
def test_yaml_however_it_is_saved(tmp_path, saving):
    (tmp_path / "s").write_bytes(SAVINGS[saving](YAML))
    assert read_yaml(tmp_path / "s").data["c"] == {"b": [1, 2.5, "007", "no", "Gràcia"]}


def test_text_that_looks_like_something_else_survives_yaml():
    data = ["007", "1e3", "no", "1:30", "null", 1e-9, None]
    assert parse_yaml(dump_yaml(data), "x").data == data


@pytest.mark.parametrize(
    ("reader", "content", "message"),
    [
        (read_yaml, YAML_BOMB, "limit of 50,000 values"),
        (read_yaml, "? &a [*a]\n: 1", "line 1: a key should be plain text"),
        (read_yaml, "&a [*a]", "limit of 100 levels"),
        (read_yaml, "a: 1\na: 2", "line 2: 'a' is given twice"),
        (read_yaml, "a: !!bool maybe", "does not fit"),
        (read_yaml, gzip.compress(b" " * 2_000_000), "limit of 1 MB"),
        (read_json, "[" * 101 + "]" * 101, "limit of 100 levels"),
        (read_json, "[" * 100_000, "limit of 100 levels"),
        (read_json, '{"a": 1, "a": 2}', "'a' is given twice"),
        (read_json, '{\n"a": }', "line 2: not valid JSON"),
        (read_xml, ENTITY_BOMB, "entities"),
        (read_xml, '<!DOCTYPE a [<!ENTITY e SYSTEM "other.txt">]><a>&e;</a>', "entities"),
        (read_xml, "<a>" * 101, "limit of 100 levels"),
        (read_xml, "\n<a>\n</b>", "line 3: not valid XML"),
        (read_gml, "a [ " * 101, "limit of 100 levels"),
        (read_gml, 'graph [\nlabel "open ]', "line 2: .* quote is left open"),
        (read_gml, "graph [ node [ id 1 ]", "ends inside 'graph'"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_refusals(tmp_path, reader, content, message):
    (tmp_path / "f").write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(InputError, match=message):
        reader(tmp_path / "f")


@pytest.mark.parametrize(
    ("reader", "content"),
    [(read_xml, "<a><b/><b/><b/></a>"), (read_gml, "a [] " * 4), (read_json, "[1,2,3,4]")],
)
def test_too_many_parts(tmp_path, monkeypatch, reader, content):
    monkeypatch.setattr(markup, "MAX_ELEMENTS", 3)
    monkeypatch.setattr(documents, "MAX_JSON_VALUES", 3)
    (tmp_path / "f").write_text(content)
    with pytest.raises(InputError, match="limit of 3 "):
        reader(tmp_path / "f")


def test_gml_text_keeps_brackets_and_decodes_entities(tmp_path):
    (tmp_path / "f").write_text('# note [\nLabel "[#1] R&D &#233;&amp;"')
    assert read_gml(tmp_path / "f").attributes == {"label": "[#1] R&D é&"}


@given(damaged(YAML.encode()))
def test_damaged_yaml_raises_only_an_input_error(content):
    with suppress(InputError):
        assert parse_yaml(content.decode(errors="replace"), "x").name == "x"
