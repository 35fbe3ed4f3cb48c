"""Families and other formulas in a figure, set as mathematics."""

import re
from contextlib import suppress

from matplotlib.mathtext import MathTextParser

from smoothint_sym import printing
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.printing.layout import Layout, Sum, Token
from smoothint_sym.series.family import Family

_FORMULA_WIDTH, _DELTA_WIDTH = 250, 70  # points
_MAX_TERMS = 20
_MAX_FORMULA_LENGTH = 1000  # of LaTeX that is worth measuring
_IN_MATHTEXT = {
    **dict.fromkeys([r"\lvert", r"\rvert"], r"\vert"),
    r"\allowbreak": "",
    r"\dots": r"\cdots",
    r"\le": r"\leq",
    r"\ge": r"\geq",
    r"\ne": r"\neq",
    "!": "{!}",  # or it is spaced as punctuation
}


class Typeset(str):
    """A title that we made, with its mathematics between dollar signs."""


def title_of(subject: IntegralMap | Family) -> Typeset:
    """The term of the family, with its first index and the width of the bumps where they matter."""
    if isinstance(subject, Family):
        start = f" from $n = {subject.first_index}$" * (subject.first_index != 1)
        return Typeset(f"$a_n = {fitted(subject.expression(), _FORMULA_WIDTH)}${start}")
    return Typeset(
        rf"{title_of(subject.family)},   $\delta = {fitted(subject.delta, _DELTA_WIDTH)}$"
    )


def general_title(rest: str) -> Typeset:
    """The three-parameter family, followed by plain text."""
    return Typeset(r"$a_n = (\alpha^n + \beta\,(-1)^n)/n^\gamma$" + rest.replace("$", r"\$"))


def fitted(formula: printing.Printable, width: int) -> str:
    """The formula within ``width`` points, with dots for the terms that find no room."""
    layout = printing.layout_of(formula)
    terms = layout.terms if isinstance(layout, Sum) else ()
    shorter: list[Layout] = [
        Sum((*terms[:count], Token("…"))) for count in range(1, min(len(terms), _MAX_TERMS))
    ]
    choices = (whole_formula(choice, width) for choice in (layout, *reversed(shorter)))
    return next(filter(None, choices), r"\cdots")


def whole_formula(formula: printing.Printable, width: int) -> str | None:
    """The formula for matplotlib's mathematics, or None if it is wider than ``width`` points.

    Quotients have a slash, since stacked fractions are too small to read in a title or a legend.
    """
    text = printing.latex(formula, inline=True)
    text = re.sub(r"\\[a-z]+|\\?!", lambda token: _IN_MATHTEXT.get(token[0], token[0]), text)
    with suppress(ValueError):  # notation that matplotlib lacks
        if len(text) < _MAX_FORMULA_LENGTH and _width(text) <= width:
            return text
    return None


def _width(formula: str) -> float:
    return MathTextParser("path").parse(f"${formula}$", 72).width
