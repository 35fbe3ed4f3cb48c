"""Exact constants and formulas as text that the parser reads back."""

import sympy
from sympy.printing.str import StrPrinter

from smoothint_sym.exact.balls import LOCK, Inert, integer_text


class PlainPrinter(StrPrinter):
    """SymPy's text with the names of the language. Pickles hold it, so its spelling is fixed."""

    def _print_Rational(self, number: sympy.Rational) -> str:
        numerator = integer_text(number.p)
        return numerator if number.q == 1 else f"{numerator}/{integer_text(number.q)}"

    _print_Integer = _print_Rational

    def _print_Float(self, number: sympy.Float) -> str:
        return repr(float(number)) if number._prec <= 53 else super()._print_Float(number)

    def _print_Dummy(self, symbol: sympy.Dummy) -> str:
        return symbol.name

    def _print_Exp1(self, _: sympy.Expr) -> str:
        return "e"

    def _print_Function(self, value: sympy.Expr) -> str:
        if isinstance(value, Inert) and value.text is not None:
            return value.text.format(*map(self._print, value.args))
        return super()._print_Function(value)

    def _print_gamma(self, value: sympy.Expr) -> str:
        return f"Gamma({self._print(value.args[0])})"  # gamma is a parameter's name

    def _print_Li(self, value: sympy.Expr) -> str:
        order, ratio = map(self._print, value.args)
        return f"zeta({order})" if ratio == "1" else f"Li({order}, {ratio})"


def plain(expression: sympy.Expr) -> str:
    """The expression as a user would type it."""
    with LOCK:
        return PlainPrinter().doprint(expression).replace("**", "^")


def latex_number(text: str) -> str:
    """A printed decimal for math mode, with a power of ten for its exponent."""
    mantissa, _, exponent = text.partition("e")
    return rf"{mantissa} \times 10^{{{exponent.lstrip('+')}}}" if exponent else mantissa
