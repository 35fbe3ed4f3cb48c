"""A family as the title of a figure, set as mathematics."""

from contextlib import suppress

import sympy
from matplotlib.mathtext import MathTextParser
from sympy import Expr
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE

from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.series.family import Family

_FORMULA_WIDTH, _DELTA_WIDTH = 250, 70  # points
_MAX_FORMULA_LENGTH = 1000  # of LaTeX that is worth measuring


class Typeset(str):
    """A title that we made, with its mathematics between dollar signs."""


def title_of(subject: IntegralMap | Family) -> Typeset:
    if isinstance(subject, Family):
        start = f" from $n = {subject.first_index}$" * (subject.first_index != 1)
        return Typeset(f"$a_n = {_fitted(subject.expression(), _FORMULA_WIDTH)}${start}")
    return Typeset(
        rf"{title_of(subject.family)},   $\delta = {_fitted(subject.delta, _DELTA_WIDTH)}$"
    )


def general_title(rest: str) -> Typeset:
    """The three-parameter family, followed by plain text."""
    return Typeset(r"$a_n = (\alpha^n + \beta\,(-1)^n)/n^\gamma$" + rest.replace("$", r"\$"))


def _fitted(expression: Expr, width: int) -> str:
    """The formula for matplotlib's mathematics, without the summands that find no room."""
    with LOCK:
        summands = expression.as_ordered_terms()
        for count in range(len(summands), 0, -1):
            with suppress(ValueError):  # too many digits to print, or notation that mathtext lacks
                text = _TitlePrinter().doprint(sympy.Add(*summands[:count], evaluate=False))
                text += r" + \cdots" * (count < len(summands))
                if len(text) < _MAX_FORMULA_LENGTH and _width(text) <= width:
                    return text
    return r"\cdots"


def _width(formula: str) -> float:
    return MathTextParser("path").parse(f"${formula}$", 72).width


class _TitlePrinter(LatexPrinter):
    """Quotients with a slash, since stacked fractions are too small to read in a title."""

    def _print_Rational(self, number: sympy.Rational) -> str:
        return str(number)

    def _print_Mul(self, product: Expr) -> str:
        top, bottom = sympy.fraction(product)
        if bottom == 1:
            return super()._print_Mul(product)
        above = self.parenthesize(top, PRECEDENCE["Add"]) if top.is_Add else self._print(top)
        return f"{above}/{self.parenthesize(bottom, PRECEDENCE['Mul'])}"

    def _print_Pow(self, power: Expr) -> str:
        if power.exp.is_number and power.exp.is_negative:
            return self._print_Mul(power)
        return super()._print_Pow(power)
