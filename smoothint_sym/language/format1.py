"""A migration: the text of a family stored in format version 1, with its brackets written out.

That format's reader settled some texts that are now refused as ambiguous, such as ``n^1/2`` and
``log 2/2``. A stored family keeps the meaning it had, so this grammar is frozen.
"""

import re
import unicodedata
from collections.abc import Collection, Iterator

from smoothint_sym.errors import SmoothintError, quoted

_FUNCTIONS = ("sqrt", "exp", "log", "cos", "sin", "cosh", "sinh", "abs", "zeta", "eta", "Li")
_GREEK = "alpha beta gamma delta epsilon theta kappa lambda mu nu rho sigma tau omega"
_SAME = {
    "-": "− – ‒ ﹣ －",
    "*": "· ⋅ × ∗ cdot times",
    "/": "÷ ⁄ ∕ div",
    "=": "== := ≔ coloneqq",
    "|": "lvert rvert vert",
    "^": "**",
    "frac": "dfrac tfrac cfrac",
    "sqrt": "√",
    "log": "ln",
    "abs": "Abs",
    "e": "E",
    "Li": "polylog",
    "eta": "dirichlet_eta",
    "epsilon": "varepsilon",
    "lambda": "lamda",
}
_SPELLINGS = {word: meaning for meaning, row in _SAME.items() for word in row.split()}
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_PATTERN = re.compile(
    r"""(?P<layout>[\s$~&\ufeff\u200b]+|\\[,;:!\ ()\[\]\\]|\\(?:begin|end|label)\{[^{}]*\}
        |\\(?:left|right|[bB]igg?[lr]?|displaystyle|q?quad)(?![A-Za-z]))
    |\\(?:mathrm|operatorname|text|mathit)\s*\{\s*(?P<upright>[A-Za-z]+)\s*\}
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
    |(?P<word>dirichlet_eta|\\?[A-Za-z]+)
    |(?P<raised>[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᴺᵖᵅᵝᵞ]+)|(?P<lowered>[₀₁₂₃₄₅₆₇₈₉₊₋ₙ]+)|(?P<vulgar>[¼-¾⅐-⅞])
    |\\(?P<brace>[{}])|(?P<other>\*\*|[=:]=|.)""",
    re.VERBOSE | re.DOTALL,
)
_OPENINGS = {"raised": "^(", "lowered": "_(", "vulgar": "("}


def bracketed_text(text: str, declared: Collection[str]) -> str:
    """The formula in a form that has one reading.

    >>> bracketed_text("n^1/2", ())
    '(((n)^(1))/(2))'
    """
    tokens = list(_tokens(text.removesuffix("."), declared))
    return _Parser(tokens[tokens.index("=") + 1 :] if "=" in tokens else tokens).expression()


def _tokens(text: str, declared: Collection[str]) -> Iterator[str]:
    position, names = 0, {*_GREEK.split(), *declared, "pi", "e", "EulerGamma"}
    while match := _PATTERN.match(text, position):
        kind, start, position = match.lastgroup or "", *match.span()
        piece = match[kind]
        if kind in _OPENINGS:
            yield from _tokens(
                f"{_OPENINGS[kind]}{unicodedata.normalize('NFKC', piece)})", declared
            )
        elif kind == "number":
            yield piece.replace("−", "-")
        elif kind != "layout":
            longer = (name for name in declared if kind == "word" and text.startswith(name, start))
            word = max((piece, *longer), key=len)
            position += len(word) - len(piece)
            word = word.lstrip("\\")
            if len(word) == 1 and unicodedata.name(word, "").startswith("GREEK SMALL LETTER"):
                word = unicodedata.name(word).split()[-1].lower()
            word = _SPELLINGS.get(word, word)
            if word in names or word in _FUNCTIONS:
                yield word
            elif word.endswith("n") and word[:-1] in names:  # a product such as "pin"
                yield from (word[:-1], "n")
            elif word.startswith("n") and word[1:] in {*names, *_FUNCTIONS}:
                yield from ("n", word[1:])
            else:
                yield word


class _Parser:
    def __init__(self, tokens: list[str]) -> None:
        self.tokens, self.inside_bars = tokens, False

    def peek(self) -> str:
        return self.tokens[0] if self.tokens else ""

    def accept(self, *texts: str) -> str:
        return self.tokens.pop(0) if self.peek() in texts else ""

    def expression(self) -> str:
        text = self.product()
        while operator := self.accept("+", "-"):
            text += operator + self.product()
        return f"({text})"

    def product(self) -> str:
        text = self.signed()
        while (operator := self.accept("*", "/")) or self.starts_factor():
            text += (operator or "*") + self.signed()
        return text

    def starts_factor(self) -> bool:
        token = self.peek()
        opens = token in _CLOSING or (token == "|" and not self.inside_bars)
        return opens or token[:1].isalnum() or token[:1] == "."

    def signed(self) -> str:
        if operator := self.accept("+", "-"):
            return f"({operator}{self.signed()})"
        base = self.atom()
        return f"({base}^{self.signed()})" if self.accept("^") else base

    def atom(self) -> str:
        if not self.tokens:
            raise SmoothintError("the stored formula ends too early")
        token = self.tokens.pop(0)
        if token in _FUNCTIONS:
            return self.call(token)
        if token == "frac":
            return f"({self.tex_argument()}/{self.tex_argument()})"
        if token == "|":
            return f"abs{self.enclosed('|')[0]}"
        return self.enclosed(_CLOSING[token])[0] if token in _CLOSING else f"({token})"

    def enclosed(self, closing: str) -> list[str]:
        outer, self.inside_bars = self.inside_bars, closing == "|"
        parts = [self.expression()]
        while self.accept(","):
            parts.append(self.expression())
        if not self.accept(closing):
            raise SmoothintError(f"the stored formula lacks a {quoted(closing)}")
        self.inside_bars = outer
        return parts

    def tex_argument(self) -> str:
        if self.peek().isdigit() and len(self.peek()) > 1:  # as in \frac12
            self.tokens[:1] = self.peek()[0], self.peek()[1:]
        return self.atom()

    def call(self, name: str) -> str:
        if name == "sqrt" and self.accept("["):
            degree = self.enclosed("]")[0]
            return f"({self.tex_argument()}^(1/{degree}))"
        arguments = [self.tex_argument()] if self.accept("_") else []
        if opening := self.accept(*_CLOSING):
            arguments += self.enclosed(_CLOSING[opening])
        else:
            argument = self.signed()
            while name in ("cos", "sin") and self.peek() in ("n", "pi"):
                argument += "*" + self.signed()
            arguments.append(argument)
        return f"{name}({', '.join(arguments)})"
