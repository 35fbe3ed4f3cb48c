"""From the bytes of a file to its text."""

import codecs
import os
import re
import sys
import unicodedata
from typing import IO, TypeAlias

from smoothint_sym.errors import SmoothintError

Source: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes]

MAX_BYTES = 128 * 2**20  # holds the JSON of the largest atlas

_MARKS = {  # UTF-32 first, as its mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# The fence around pasted code, and a comment line in the style of JavaScript.
_NOT_CONTENT = re.compile(r"^ *(?:```\w* *|//.*)$", re.MULTILINE)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))


def read_text(source: Source) -> str:
    """The text of a file, or of standard input for ``-``, with plain line ends and spaces."""
    data = _bytes(source)
    if len(data) > MAX_BYTES:
        raise SmoothintError(f"the input is over {MAX_BYTES // 2**20} MiB: split it")
    text = re.sub(r"\r*\n|\r", "\n", _decoded(data).translate(_INVISIBLE))
    if "\0" in text:
        raise SmoothintError("the input is not text: save it as CSV")
    return re.sub(r"[^\x00-\x7f]", _plain, _NOT_CONTENT.sub("", text))


def _bytes(source: Source) -> bytes:
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "read"):
            raise SmoothintError(f"a table is a path or an open file, not {type(source).__name__}")
        data = source.read(MAX_BYTES + 1)
        return data.encode(errors="replace") if isinstance(data, str) else data
    if str(source) != "-":
        with open(source, "rb") as stream:
            return stream.read(MAX_BYTES + 1)
    if sys.stdin is None:
        raise SmoothintError("standard input is closed")
    return sys.stdin.buffer.read(MAX_BYTES + 1)


def _decoded(data: bytes) -> str:
    if data.startswith(_WORKBOOKS):
        raise SmoothintError("the input is a workbook or an archive: save it as CSV")
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and 4 * data.count(0) > len(data):  # in UTF-16, half of a digit is zero
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding is not None:
            raise SmoothintError("the input is damaged or is not text: save it as CSV") from None
    # The code pages agree on digits, so a wrong choice can only misspell a heading.
    return data.decode("cp1252", errors="replace")


def _plain(match: re.Match[str]) -> str:
    """Spaces, dashes and full-width forms in ASCII. Superscripts stay: 10² is not 102."""
    character = match[0]
    if character in "−–‒‐‑﹣":
        return "-"
    if unicodedata.category(character) == "Zs":
        return " "
    return unicodedata.normalize("NFKC", character) if "！" <= character <= "～" else character
