"""Prose with mathematics between backticks, as plain text, LaTeX or HTML.

The LaTeX is built from a fixed vocabulary, so a user's text can never become a command.
"""

import html
import re
import unicodedata

from smoothint_sym.exact.printing import latex_number

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi psi "
    "omega Gamma Delta Phi Psi"
)
_COMMANDS = {*_GREEK.split(), "exp", "log", "ln", "sin", "cos", "min", "max", "sup", "inf"}
_SIGN_COMMANDS = (
    "≤:le <=:le ≥:ge >=:ge ≠:ne !=:ne ≈:approx ~:sim →:to ↦:mapsto ±:pm ×:times ∞:infty Σ:sum "
    "Π:prod ∫:int ∈:in ∂:partial ⌊:lfloor ⌋:rfloor …:dots ε:varepsilon \\:backslash §:S"
)
_SIGNS = dict(pair.split(":") for pair in _SIGN_COMMANDS.split())
_LITERAL = {"−": "-", "′": "'", "″": "''", **{c: "\\" + c for c in "%&#${}"}}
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
_TOKEN = re.compile(r"\d+(?:\.\d+)?(?:e[-+]?\d+)?|[A-Za-z]+|[<>!]=|\S")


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
        _IN_TEXT.get(c) or (c if c.isascii() and c.isprintable() else f"${_symbol(c)}$")
        for c in text
    )


def math_latex(formula: str) -> str:
    """A formula such as ``|a_n| ≤ C·ρ^(n+1)``, for math mode."""
    return _converted(_TOKEN.findall(formula))


def _converted(tokens: list[str]) -> str:
    parts: list[str] = []
    scripts: set[str] = set()
    while tokens:
        token = tokens.pop(0)
        if token in ("^", "_"):
            base = "{}" if token in scripts else ""  # TeX refuses a second superscript
            scripts = {token} if base else scripts | {token}
            parts.append(f"{base}{token}{{{_converted(_group(tokens))}}}")
            continue
        scripts = set()
        if token in ("√", "sqrt"):
            parts.append(rf"\sqrt{{{_converted(_group(tokens))}}}")
        elif token in ("·", "*"):
            parts.append(r"\cdot" if tokens and tokens[0][0].isdigit() else r"\,")
        elif token == "|":  # so that a sign after an opening bar is not spaced as a subtraction
            parts.append(
                r"\rvert" if parts.count(r"\lvert") > parts.count(r"\rvert") else r"\lvert"
            )
        else:
            parts.append(_symbol(token))
    # A space is needed only to end a command's name.
    return "".join(part + " " * bool(re.search(r"\\[A-Za-z]+$", part)) for part in parts).strip()


def _group(tokens: list[str]) -> list[str]:
    """Take the next operand off the list: a signed token, or what a pair of brackets holds."""
    length, depth = 2 if tokens[:1] in (["-"], ["−"]) else 1, 0
    if tokens[:1] in (["("], ["{"]):
        for place, token in enumerate(tokens):
            depth += (token in "({") - (token in ")}")
            if depth == 0:
                inner = tokens[1:place]
                del tokens[: place + 1]
                return inner
    operand = tokens[:length]
    del tokens[:length]
    return operand


def _symbol(token: str) -> str:
    if token in _SIGNS:
        return "\\" + _SIGNS[token]
    if token in _LITERAL:
        return _LITERAL[token]
    if not token.isascii():
        name = unicodedata.name(token, "")
        word = name.split()[-1] if name.startswith("GREEK") else ""
        word = word.title() if "CAPITAL" in name else word.lower().replace("lamda", "lambda")
        return "\\" + word if word in _COMMANDS else "?"
    if token[0].isdigit():
        return re.sub(r"(\d{20})(?=\d)", r"\1\\allowbreak ", latex_number(token))
    if token in _COMMANDS:
        return "\\" + token
    if token.isalpha() and len(token) > 1:
        return rf"\operatorname{{{token}}}"
    return token if token.isprintable() else " "
