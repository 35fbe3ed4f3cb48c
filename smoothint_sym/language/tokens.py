"""Splitting typed or pasted mathematics into tokens: plain text, Unicode and LaTeX alike."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted

FUNCTIONS = {
    **dict.fromkeys(["sqrt", "exp", "log", "cos", "sin", "cosh", "sinh", "abs", "zeta", "eta"], 1),
    "Li": 2,
}
_GREEK_PARAMETERS = "alpha beta gamma delta epsilon theta kappa lambda mu nu rho sigma tau omega"
_WORDS = {*FUNCTIONS, *_GREEK_PARAMETERS.split(), "pi", "tail", "EulerGamma"}
_SPELLINGS = {
    **dict.fromkeys("−–‒﹣－", "-"),
    **dict.fromkeys(["·", "⋅", "×", "∗", "cdot", "times"], "*"),
    **dict.fromkeys(["÷", "⁄", "∕", "div"], "/"),
    **dict.fromkeys(["≤", "⩽", "=<", "le", "leq", "leqslant"], "<="),
    **dict.fromkeys(["≥", "⩾", "ge", "geq", "geqslant"], ">="),
    **dict.fromkeys(["≠", "ne", "neq"], "!="),
    **dict.fromkeys(["==", ":=", "≔", "coloneqq"], "="),
    **dict.fromkeys(["lvert", "rvert", "vert"], "|"),
    **dict.fromkeys(["dfrac", "tfrac", "cfrac"], "frac"),
    "**": "^",
    "lt": "<",
    "gt": ">",
    "√": "sqrt",
    "ln": "log",
    "Abs": "abs",
    "E": "e",
    "polylog": "Li",
    "dirichlet_eta": "eta",
    "varepsilon": "epsilon",
    "lamda": "lambda",
}
_SYMBOLS = {*"+-*/^()[]{}|,_<>=", "<=", ">=", "!=", "frac"}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᴺᵖᵅᵝᵞ"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊₋ₙ"

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?"
_PATTERN = re.compile(
    rf"""(?P<layout>[\s$~&\ufeff\u200b]+|\\[,;:!\ ()\[\]\\]|\\(?:begin|end|label)\{{[^{{}}]*\}}
        |\\(?:left|right|[bB]igg?[lr]?|displaystyle|q?quad)(?![A-Za-z]))
    |\\(?:mathrm|operatorname|text|mathit)\s*\{{\s*(?P<upright>[A-Za-z]+)\s*\}}
    |(?P<number>{NUMBER})
    |(?P<word>dirichlet_eta|\\?[A-Za-z]+)
    |(?P<raised>[{_SUPERSCRIPTS}]+)|(?P<lowered>[{_SUBSCRIPTS}]+)|(?P<vulgar>[¼-¾⅐-⅞])
    |\\(?P<brace>[{{}}])|(?P<other>\*\*|[<>=!:]=|=<|.)""",
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    kind: Literal["number", "name", "symbol"]
    text: str
    start: int
    end: int


def tokenize(text: str, declared: Collection[str] = ()) -> list[Token]:
    """The tokens of ``text``; ``declared`` are further names that the caller knows."""
    tokens: list[Token] = []
    for token in _scan(text, declared):
        tokens.append(token)
        if len(tokens) > limits.MAX_FORMULA_TOKENS:
            raise SmoothintError(
                f"the formula is too long: over {limits.MAX_FORMULA_TOKENS} symbols"
            )
    return tokens


def canonical_name(name: str) -> str:
    """``alpha`` for α or ``\\alpha``; any other name unchanged."""
    name = name.strip().lstrip("\\")
    if len(name) == 1 and unicodedata.name(name, "").startswith("GREEK SMALL LETTER"):
        name = unicodedata.name(name).split()[-1].lower()
    return _SPELLINGS.get(name, name)


def _scan(text: str, declared: Collection[str]) -> Iterator[Token]:
    position = 0
    while position < len(text):
        match = _PATTERN.match(text, position)
        assert match is not None and match.lastgroup is not None
        kind, (start, position) = match.lastgroup, match.span()
        piece = match[kind]
        if kind == "number":
            yield Token("number", piece.replace("−", "-"), start, position)
        elif kind in ("raised", "lowered", "vulgar"):
            plain = unicodedata.normalize("NFKC", piece)
            opening = {"raised": "^(", "lowered": "_(", "vulgar": "("}[kind]
            for token in _scan(f"{opening}{plain})", declared):
                yield token._replace(start=start, end=position)
        elif kind != "layout":
            longer = [name for name in declared if text.startswith(name, start)]
            if kind == "word" and longer and len(max(longer, key=len)) > len(piece):
                piece = max(longer, key=len)
                position = start + len(piece)
            spelled = piece if piece == "ne" else canonical_name(piece) or piece  # n·e, not \ne
            for word in _words(spelled, declared):
                yield Token("symbol" if word in _SYMBOLS else "name", word, start, position)


def _words(word: str, declared: Collection[str]) -> list[str]:
    known = {*_WORDS, *declared}
    if word in _SYMBOLS or word in known or (len(word) == 1 and word.isascii() and word.isalpha()):
        return [word]
    if not word.isalpha():
        raise SmoothintError(f"{quoted(word)} has no meaning in a formula")
    # A product written without a space, such as "pin" or "ne".
    for first in sorted({*known, "e"}, key=len, reverse=True):
        if word in (first + "n", first + "N") and first not in FUNCTIONS:
            return [first, word[-1]]
        if word in ("n" + first, "N" + first):
            return [word[0], first]
    raise SmoothintError(f"unknown name {quoted(word)}")
