"""Opening a text file however it was saved: gzipped or not, in any common encoding."""

import codecs
import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TextIO, cast

from skycache.model.errors import InputError

MAX_DOCUMENT_CHARACTERS = 100_000_000
_BLOCK = 1 << 20


@contextmanager
def open_text(path: Path) -> Iterator[TextIO]:
    """The file as text, with every kind of line end read as `\\n`."""
    try:
        with _open_bytes(path) as raw:
            encoding = _encoding(raw, path)
            raw.seek(0)
            yield io.TextIOWrapper(raw, encoding)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: {getattr(error, 'strerror', None) or error}") from None
    except UnicodeError:
        raise InputError(f"{path}: cannot tell its encoding; save it as UTF-8") from None


def read_text(path: Path, limit: int = MAX_DOCUMENT_CHARACTERS) -> str:
    with open_text(path) as file:
        text = file.read(limit + 1)
    if len(text) > limit:
        raise InputError(f"{path}: longer than the limit of {limit:,} characters")
    return text


def _open_bytes(path: Path) -> IO[bytes]:
    with path.open("rb") as file:
        zipped = file.read(2) == b"\x1f\x8b"
    return cast(IO[bytes], gzip.open(path)) if zipped else path.open("rb")


def _encoding(raw: IO[bytes], path: Path) -> str:
    block = raw.read(_BLOCK)
    if block.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if block.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in block:
        # UTF-16 without a mark: mostly Latin letters, so every other byte is zero.
        for encoding, high, low in ("utf-16-le", 1, 0), ("utf-16-be", 0, 1):
            if block[high::2].count(0) > len(block) / 4 and 0 not in block[low:200:2]:
                return encoding
        raise InputError(f"{path}: not a text file")
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        while block:
            decoder.decode(block)
            block = raw.read(_BLOCK)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"
