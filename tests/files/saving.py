"""Ways in which a file is saved, damaged, or made to explode."""

import gzip
import unicodedata

from hypothesis import strategies as st

SAVINGS = {
    "plain": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "empty lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "accents apart": lambda text: unicodedata.normalize("NFD", text).encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}

ENTITY_BOMB = (
    '<!DOCTYPE graphml [<!ENTITY e0 "ha">'
    + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    + "]><graphml>&e10;</graphml>"
)
YAML_BOMB = "e0: &e0 [ha]\n" + "".join(
    f"e{n + 1}: &e{n + 1} [{f'*e{n}, ' * 10}]\n" for n in range(10)
)

_SPLINTERS = [
    *(bytes([byte]) for byte in b"\"',;:\t\n\r\0[]{}<>&#*!-./ 09e\xff\x81"),
    *(b"nan", b"1e999", b"1e308", b"null", b"[]", b"{}", b"true", b"9" * 400, b"\\ud800"),
    *("²٣é\u200b".encode()[at : at + 2] for at in (0, 2, 4)),
]


@st.composite
def damaged(draw, clean: bytes):
    """The file with a few pieces cut out, put in or repeated."""
    data = bytearray(clean)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(data)))
        piece = draw(st.sampled_from([b"", bytes(data[at : at + 40]), *_SPLINTERS]))
        data[at : at + draw(st.sampled_from([0, 1, 2, 5, 30, 10_000]))] = piece
    return bytes(data)
