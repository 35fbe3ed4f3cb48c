"""Splitting typed or pasted mathematics into tokens: plain text, Unicode and LaTeX alike."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple, TypeAlias

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language.spellings import (
    FUNCTION_SPELLINGS,
    NAMES,
    RESERVED_CALLS,
    SYMBOLS,
    canonical_name,
)

__all__ = ["NUMBER", "Token", "canonical_name", "tokenize"]

Kind: TypeAlias = Literal["number", "name", "function", "symbol"]

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᴺᵏʲᵐⁱᵖˢᵅᵝᵞ"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₙₖⱼₘᵢ"
_DISPLAYS = "equation|align|aligned|gather|multline|split|displaymath|math|eqnarray"
_COMPOUND_WORDS = "|".join(
    word for word in (*FUNCTION_SPELLINGS, *NAMES, *SYMBOLS) if "_" in word[1:]
)

NUMBER = r"(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?"
_PATTERN = re.compile(
    rf"""\\\[(?P<long_name>[A-Z][A-Za-z]+)\]
    |\\(?:left|[bB]igg?l)\s*(?P<opening_bar>\||\\vert\b)
    |\\(?:right|[bB]igg?r)\s*(?P<closing_bar>\||\\vert\b)
    |(?P<layout>[\s$&\ufeff\u200b\u2061\u2062]+|\\[,;:!\ ()\[\]\\]
        |\\(?:begin|end)\{{(?:{_DISPLAYS})\*?\}}|\\(?:label|tag|hspace)\{{[^{{}}]*\}}
        |\\(?:left|right|[bB]igg?[lr]?|(?:display|text)style|q?quad|(?:no)?limits|rm|it|cal|nonumber
            |notag|boxed|mathop|middle|ensuremath|bf)(?![A-Za-z])
        |(?:builtins|math|np|numpy|sympy|sp|mpmath|mp)\.(?=[A-Za-z]))
    |\\(?:mathrm|mathcal|operatorname|text|textrm|mathit|mbox)\s*\{{(?P<upright>[A-Za-z\s,]+)\}}
    |(?P<direction>dir=['"]-['"])
    |(?P<sign>\^\s*(?:\\circ|\{{\s*\\circ\s*\}})|\\not\s*=|\\mathbb\s*(?:\{{[NZ]\}}|[NZ])|'(?=sum|prod))
    |(?P<grouped>(?<![_^A-Za-z])[1-9][0-9]{{0,2}}(?:(?:\{{,\}}|,\\!|\\,|_)[0-9]{{3}})+(?:\.[0-9]+)?(?![0-9]))
    |(?P<scientific>[0-9]+\.?[0-9]*\*\^-?[0-9]+)
    |(?P<vulgar>(?:[0-9]+\s?)?[¼-¾⅐-⅞])
    |(?P<number>{NUMBER})
    |(?P<word>{_COMPOUND_WORDS}|(?:[lL]og(?:2|10|1p)|expm1|[fF]ac(?:torial)?2)(?=[(\[])
        |%(?:pi|e|gamma|phi|catalan)\b|\\?[A-Za-z]+)
    |(?P<raised>[{_SUPERSCRIPTS}]+)|(?P<lowered>[{_SUBSCRIPTS}]+)
    |\\(?P<brace>[{{}}])|(?P<other>\*\*|->|<>|[<>=:~]=|!=(?!=)|=<|\.{{2,3}}|.)""",
    re.VERBOSE | re.DOTALL,
)
_SIGNS = {"circ": "°", "not=": "!=", "mathbbN": "ℕ", "mathbbZ": "ℤ"}  # Maxima's quote is dropped
_VARIABLES = "xyztqrpbc"  # nx is a product even where x has no value
_APPROXIMATE = ("~=", "≈", "≃", "≅", "approx", "simeq")


class Token(NamedTuple):
    """A word, number or sign of a text, with its place in the text."""

    kind: Kind
    text: str
    start: int
    end: int
    spelling: str = ""  # as typed, which tells Log[b, x] from log(x, b)


def tokenize(text: str, declared: Collection[str] = ()) -> list[Token]:
    """The tokens of ``text``; ``declared`` are further names that the caller knows."""
    tokens: list[Token] = []
    for token in _scan(text, declared):
        tokens.append(token)
        if len(tokens) > limits.MAX_FORMULA_TOKENS:
            raise SmoothintError(
                f"the formula is too long: over {limits.MAX_FORMULA_TOKENS} symbols"
            )
    if tokens and tokens[-1].text in (",", ".", ";"):  # copied with a displayed formula
        tokens.pop()
    return tokens


def _scan(text: str, declared: Collection[str]) -> Iterator[Token]:
    position, is_latex = 0, "\\" in text
    while position < len(text):
        match = _PATTERN.match(text, position)
        assert match is not None and match.lastgroup is not None
        kind, (start, position) = match.lastgroup, match.span()
        piece = match[kind]
        if kind == "number":
            if is_latex and re.fullmatch(r"[2-9]e[-+−][1-9]", piece):
                raise SmoothintError(f"{quoted(piece)} is ambiguous in LaTeX: write '*e' or '10^'")
            yield Token("number", piece.replace("−", "-").removesuffix("."), start, position, piece)
        elif kind in ("opening_bar", "closing_bar"):
            yield Token("symbol", "(|" if kind == "opening_bar" else "|)", start, position)
        elif kind in ("grouped", "scientific"):
            digits = re.sub(r"[^0-9.e-]", "", piece.replace("*^", "e"))
            yield Token("number", digits, start, position, piece)
        elif kind == "sign":
            if sign := _SIGNS.get(re.sub(r"[\s{}^\\]", "", piece)):
                yield Token("symbol", sign, start, position)
        elif kind == "direction":
            yield Token("symbol", "dir", start, position)
        elif kind in ("raised", "lowered", "vulgar", "upright", "long_name"):
            for token in _scan(_written_out(kind, piece), declared):
                yield token._replace(start=start, end=position)
        elif kind != "layout" and not (piece == "~" and is_latex):
            longer = [name for name in declared if text.startswith(name, start)]
            if kind == "word" and longer and len(max(longer, key=len)) > len(piece):
                piece = max(longer, key=len)
                position = start + len(piece)
            if _is_two_letters(piece, text, declared):
                piece, position = piece[0], start + 1
            is_called = text[position : position + 1] in ("(", "[", "{")
            for role, word in _meanings(piece, declared, is_called):
                yield Token(role, word, start, position, piece)


def _is_two_letters(word: str, text: str, declared: Collection[str]) -> bool:
    """Whether a word such as xy is a product: both letters also stand alone in the text."""
    if not re.fullmatch("[a-z]{2}", word) or word in (
        *FUNCTION_SPELLINGS,
        *NAMES,
        *SYMBOLS,
        *declared,
        "an",
    ):
        return False
    return all(re.search(rf"(?<![A-Za-z\\]){letter}(?![A-Za-z_(])", text) for letter in word)


def _written_out(kind: str, piece: str) -> str:
    if kind == "vulgar":
        whole, fraction = piece[:-1].strip(), unicodedata.normalize("NFKC", piece[-1])
        return f"({whole}+{fraction})" if whole else f"({fraction})"
    if kind == "long_name":  # Mathematica's \[Alpha] is the small letter
        return piece.lower() if piece.lower() in NAMES else piece
    plain = unicodedata.normalize("NFKC", piece)
    return {"raised": f"^{{{plain}}}", "lowered": f"_{{{plain}}}"}.get(kind, plain)


def _meanings(piece: str, declared: Collection[str], is_called: bool) -> list[tuple[Kind, str]]:
    if len(piece) == 1 and unicodedata.name(piece, "").startswith("MATHEMATICAL ITALIC"):
        piece = unicodedata.normalize("NFKC", piece)
    word = canonical_name(piece) or piece
    if word in declared and not (is_called and word in RESERVED_CALLS):
        return [("name", word)]
    is_product = word == "Ne" and not is_called
    if not is_product and (symbol := SYMBOLS.get(piece) or SYMBOLS.get(word)):
        return [("symbol", symbol)]
    if word in FUNCTION_SPELLINGS:
        return [("function", FUNCTION_SPELLINGS[word])]
    if word in NAMES or (len(word) == 1 and word.isascii() and word.isalpha()):
        return [("name", NAMES.get(word, word))]
    if word in _APPROXIMATE:
        raise SmoothintError(f"{quoted(piece)} states nothing exact: write abs(x - y) < bound")
    if not word.isalpha():
        raise SmoothintError(f"{quoted(word)} has no meaning in a formula")
    # A product written without a space, such as "pin", "ne" or "nlog".
    factors = {*NAMES, *declared, "e", "k"}
    for index in "nNk":
        if word.endswith(index) and word[:-1] in factors:
            return [*_meanings(word[:-1], declared, False), ("name", index)]
        if piece.startswith(index) and word[1:] in {*factors, *FUNCTION_SPELLINGS, *_VARIABLES}:
            return [("name", index), *_meanings(word[1:], declared, is_called)]
    raise SmoothintError(f"unknown name {quoted(word)}")
