"""Prose with mathematics between backticks, as plain text, LaTeX or HTML.

The LaTeX is built from a fixed vocabulary, so a user's text can never become a command.
"""

import html
import re

from smoothint_sym.printing import latex
from smoothint_sym.printing.symbols import text_latex as text_latex

# A quotation, or a number with a sign, an exponent or too many digits for one line.
_NOT_WORDS = re.compile(
    r"(?<![\w.)-])('[^']+'(?!\w)|(?:-|(?=[\d.]+e|[\d.]{21}))\d+(?:\.\d+)?(?:e[-+]?\d+)?)"
)


def as_plain(marked: str) -> str:
    """The text without its backticks."""
    return marked.replace("`", "")


def as_latex(marked: str) -> str:
    """The text as a LaTeX paragraph, with its mathematics between dollar signs."""
    pieces = marked.split("`")
    return "".join(_marked(p) if k % 2 else prose_latex(p) for k, p in enumerate(pieces) if p)


def as_html(marked: str) -> str:
    """Escaped text, with its mathematics between dollar signs for Jupyter."""
    pieces = (
        _marked(piece) if k % 2 and not piece.startswith("smoothint ") else piece
        for k, piece in enumerate(marked.split("`"))
    )
    return html.escape("".join(pieces).replace(r"\allowbreak", ""))


def _marked(piece: str) -> str:
    is_command = piece.startswith("smoothint ")
    return rf"\texttt{{{text_latex(piece)}}}" if is_command else f"${latex(piece, inline=True)}$"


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
