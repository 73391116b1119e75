"""Policies from a user's own Python files."""

import hashlib
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType

from skycache.files.settings import SettingError
from skycache.files.text import read_text
from skycache.model.errors import InputError
from skycache.policies import registry

_loaded: dict[str, registry.Entries] = {}
"""By the hash of the source, so that a file is run once, and again when it has been edited."""


def load_plugins(files: Sequence[str]) -> None:
    """Register the policies of these files, in place of any that other files gave those names."""
    entries: registry.Entries = {}
    for index, file in enumerate(files):
        try:
            for (seam, name), policy in policies_of(Path(file)).items():
                if entries.setdefault((seam, name), policy) is not policy:
                    raise InputError(f"{file}: another plug-in has a {seam} policy {name!r}")
        except InputError as error:
            raise SettingError((index,), str(error)) from error
    registry.plug_in(entries)


def policies_of(path: Path) -> registry.Entries:
    source = read_text(path)
    digest = hashlib.sha256(source.encode()).hexdigest()
    if digest not in _loaded:
        module = ModuleType(f"skycache_plugin_{digest[:16]}")
        module.__file__ = str(path)
        sys.modules[module.__name__] = module  # where pydantic looks its annotations up
        with registry.collecting() as entries:
            try:
                exec(compile(source, path, "exec"), vars(module))
            except (Exception, SystemExit) as error:
                raise InputError(_describe(error, path)) from error
        if not entries:
            raise InputError(f'{path}: it has no policy; put @register("name") above its class')
        _loaded[digest] = entries
    return _loaded[digest]


def _describe(error: BaseException, path: Path) -> str:
    if isinstance(error, SyntaxError) and error.filename == str(path):
        return f"{path}, line {error.lineno}: SyntaxError: {error.msg}"
    frames = traceback.extract_tb(error.__traceback__)
    lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(path)]
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    return f"{path}{''.join(lines[-1:])}: {kind}{error}"
