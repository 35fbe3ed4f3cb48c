"""Sums and limits that SymPy evaluates correctly."""

import sympy
from mpmath.libmp import from_man_exp
from sympy import Expr

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import LOCK, dyadic
from smoothint_sym.series.closed_forms.shapes import product
from smoothint_sym.symbolic.special_values import real_value
from smoothint_sym.symbolic.symbols import N, n


def _certified_float(constant: Expr, bits: int) -> Expr | None:
    if constant.free_symbols:
        return None
    try:
        with LOCK:
            mantissa, exponent = dyadic(real_value(constant, {}).accurate(bits + 8))
    except SmoothintError:
        return None
    return sympy.Float(from_man_exp(mantissa, exponent), precision=bits)


class Sum(sympy.Sum):
    """SymPy's Sum, with certified values for ``evalf``.

    SymPy's own stops at the first small term, and in a sum of bumps later ones are not small.
    """

    _eval_evalf = _certified_float


class Limit(sympy.Limit):
    """SymPy's Limit, with certified values for ``evalf``."""

    _eval_evalf = _certified_float


def summed(summand: Expr, first: Expr | int, last: Expr) -> Expr:
    """The sum over first <= n <= last, written out when it has at most two terms."""
    length = last - first + 1
    if summand == 0 or length in (0, 1, 2):
        places = range(int(length)) if summand != 0 else ()
        return sympy.Add(*(summand.xreplace({n: first + sympy.Integer(j)}) for j in places))
    constant, moving = summand.as_independent(n, as_Add=False)
    return product(constant, Sum(moving, (n, first, last)))


def next_power(base: Expr) -> Expr:
    """base^(N+1), with a rational factor apart so that it can join other numbers."""
    return base * base**N if base.is_Rational else base ** (N + 1)
