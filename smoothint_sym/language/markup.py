"""Prose with mathematics between backticks, as plain text, LaTeX or HTML.

The LaTeX is built from a fixed vocabulary, so a user's text can never become a command.
"""

import html
import re

from smoothint_sym.language.latex.formulas import display_latex, math_latex
from smoothint_sym.language.latex.lines import displayed
from smoothint_sym.language.latex.symbols import symbol

__all__ = [
    "as_html",
    "as_latex",
    "as_plain",
    "display_latex",
    "displayed",
    "math_latex",
    "prose_latex",
    "text_latex",
]

_IN_TEXT = {
    **{c: "\\" + c for c in "%&#${}_"},
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
    "§": r"\S{}",
    "–": "--",
    '"': "''",
    **{c: f"${c}$" for c in "<>|"},
}
# A quotation, or a number with a sign, an exponent or too many digits for one line.
_NOT_WORDS = re.compile(
    r"(?<![\w.)-])('[^']+'(?!\w)|(?:-|(?=[\d.]+e|[\d.]{21}))\d+(?:\.\d+)?(?:e[-+]?\d+)?)"
)


def as_plain(marked: str) -> str:
    return marked.replace("`", "")


def as_latex(marked: str) -> str:
    pieces = marked.split("`")
    return "".join(_marked(p) if k % 2 else prose_latex(p) for k, p in enumerate(pieces) if p)


def as_html(marked: str) -> str:
    """Escaped text, with its mathematics between dollar signs for Jupyter."""
    pieces = (
        f"${math_latex(piece)}$" if k % 2 and not piece.startswith("smoothint ") else piece
        for k, piece in enumerate(marked.split("`"))
    )
    return html.escape("".join(pieces).replace(r"\allowbreak", ""))


def _marked(piece: str) -> str:
    is_command = piece.startswith("smoothint ")
    return rf"\texttt{{{text_latex(piece)}}}" if is_command else f"${math_latex(piece)}$"


def prose_latex(text: str) -> str:
    """Running text, with its commands, quotations and harder numbers set as such."""
    parts = []
    for k, part in enumerate(_NOT_WORDS.split(text)):
        if k % 2 == 0:
            parts.append(text_latex(part).replace("...", r"\ldots{}"))
        elif part.startswith("'") and not part.startswith("'smoothint "):
            parts.append(f"`{prose_latex(part[1:-1])}'")
        else:
            parts.append(_marked(part.strip("'")))
    return "".join(parts)


def text_latex(text: str) -> str:
    """Any text, to be set as itself."""
    return "".join(
        _IN_TEXT.get(c) or (c if c.isascii() and c.isprintable() else f"${symbol(c)}$")
        for c in text
    )
