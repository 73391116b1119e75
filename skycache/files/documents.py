"""YAML and JSON documents, with errors that name the line."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from skycache.files.text import read_text
from skycache.model.errors import InputError

MAX_YAML_CHARACTERS = 1_000_000
MAX_YAML_VALUES = 200_000

Key = tuple[str | int, ...]


class _Loader(yaml.SafeLoader):
    """YAML 1.2's scalars, in which `007`, `1:30`, `no` and dates are text."""


_Loader.yaml_implicit_resolvers = {}
for _tag, _pattern in {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(0|[1-9][0-9_]{0,30})",
    "float": r"[-+]?((\d+\.\d*|\.\d+)([eE][-+]?\d+)?|\d+[eE][-+]?\d+)",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"(?:{_pattern})$"), None)


class _Dumper(yaml.SafeDumper):
    """Quotes whatever either version of YAML would not read as text."""

    def ignore_aliases(self, data: Any) -> bool:
        return True


_Dumper.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"[-+]?[\d.]+[eE][-+]?\d+$"), list("-+.0123456789")
)


@dataclass(frozen=True)
class Document:
    data: Any
    name: str
    lines: dict[Key, int]

    def locate(self, key: Sequence[str | int]) -> str:
        """The file, with the line of the key or of its nearest parent."""
        for length in range(len(key), 0, -1):
            if line := self.lines.get(tuple(key[:length])):
                return f"{self.name}, line {line}"
        return self.name


def read_yaml(path: Path) -> Document:
    return parse_yaml(read_text(path, MAX_YAML_CHARACTERS), str(path))


def parse_yaml(text: str, name: str) -> Document:
    lines: dict[Key, int] = {}
    try:
        loader = _Loader(text.replace("\N{NO-BREAK SPACE}", " "))
        root = loader.get_single_node()
        if root is None:
            return Document(None, name, lines)
        _index(root, (), lines, name)
        return Document(loader.construct_document(root), name, lines)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{name}{line}: not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{name}: not valid YAML: {str(error).splitlines()[0]}") from None
    except RecursionError:
        raise InputError(f"{name}: nested too deeply") from None


def dump_yaml(data: Any) -> str:
    return yaml.dump(data, Dumper=_Dumper, sort_keys=False, allow_unicode=True)


def read_json(path: Path) -> Any:
    try:
        return json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: nested too deeply, or a number is too long") from None


def _index(node: yaml.Node, key: Key, lines: dict[Key, int], name: str) -> None:
    """Note each key's line. Aliases are followed, so that a bomb of them meets the limit."""
    children: list[tuple[str | int, yaml.Node, yaml.Node]] = []
    if isinstance(node, yaml.MappingNode):
        children = [(str(label.value), label, value) for label, value in node.value]
    elif isinstance(node, yaml.SequenceNode):
        children = [(index, value, value) for index, value in enumerate(node.value)]
    for part, label, value in children:
        line = label.start_mark.line + 1
        if (*key, part) in lines:
            raise InputError(f"{name}, line {line}: {part!r} is given twice")
        if len(lines) >= MAX_YAML_VALUES:
            raise InputError(f"{name}: more than the limit of {MAX_YAML_VALUES:,} values")
        lines[*key, part] = line
        _index(value, (*key, part), lines, name)
