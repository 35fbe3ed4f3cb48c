"""Where results and progress go."""

import codecs
import io
import json
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from smoothint_sym.cli import elapsed
from smoothint_sym.output.files import replacing

if TYPE_CHECKING:
    from tqdm import tqdm

_IN_ASCII = {
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≈": "~",
    "→": "->",
    "↦": "->",
    "±": "+/-",
    "−": "-",
    "·": "*",
    "×": "*",
    "√": "sqrt",
    "∞": "inf",
    "…": "...",
    "Σ": "sum",
    "∫": "integral",
    "§": "S",
    "–": "-",
    "⌊": "floor(",
    "⌋": ")",
    "′": "'",
    "″": "''",
    "²": "^2",
    "Π": "prod",
    "⌈": "ceiling(",
    "⌉": ")",
    "∈": "in",
    "∉": "not in",
}


@contextmanager
def opened(output: Path | None) -> Iterator[TextIO]:
    """Standard output, or a file that replaces ``output`` only once it is complete."""
    if output is None or str(output) == "-":
        yield sys.stdout
        return
    with replacing(output) as draft, open(draft, "w", encoding="utf-8", newline="") as stream:
        yield stream


def emit(text: str, output: Path | None) -> None:
    with opened(output) as stream:
        stream.write(text + "\n")


def emit_json(record: object, output: Path | None) -> None:
    emit(json.dumps(record, indent=2), output)


def progress(total: int, unit: str, *, hidden: bool = False) -> "tqdm[Any]":
    """A bar on standard error, shown on a terminal and after the first half second."""
    from tqdm import tqdm

    size = total if total < 10**18 else None
    bar = tqdm(total=size, unit=unit, delay=0.5, leave=False, disable=hidden or None)
    if not bar.disable:
        elapsed.BARS.add(bar)
    return bar


@contextmanager
def job_progress(unit: str) -> Iterator[Callable[[int, int], None]]:
    """A bar, as the ``progress`` argument of ``parallel.run_jobs``."""
    with progress(0, unit) as bar:

        def advance(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield advance


def tolerate_any_terminal() -> None:
    """Spell out in ASCII whatever the terminal's encoding lacks."""
    codecs.register_error("smoothint-ascii", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="smoothint-ascii")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    name = unicodedata.name(character, "")
    if character in _IN_ASCII:
        return _IN_ASCII[character], error.start + 1
    if name.startswith("GREEK"):
        word = name.split()[-1].lower()
        return word.title() if "CAPITAL" in name else word, error.start + 1
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return plain or "?", error.start + 1
