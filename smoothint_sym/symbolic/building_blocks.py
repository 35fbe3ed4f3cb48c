"""Building blocks: sums that SymPy evaluates correctly, and Σ j^k·z^j as a rational function."""

from itertools import pairwise

import sympy
from mpmath.libmp import from_man_exp
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import LOCK, dyadic
from smoothint_sym.exact.polylog import power_moment
from smoothint_sym.symbolic.symbols import N, n


def _certified_float(constant: Expr, bits: int) -> Expr | None:
    from smoothint_sym.symbolic.special_values import real_value  # which is built on this module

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


def moment(degree: int, z: Expr) -> Expr:
    """Li_{-degree}(z) = z·A(z)/(1 - z)^(degree+1), with A the Eulerian polynomial."""
    if z.is_Rational:
        return power_moment(degree, z)
    polynomial = sympy.Add(*(a * z**j for j, a in enumerate(_eulerian(degree))))
    return z * polynomial / (1 - z) ** (degree + 1)


def _eulerian(degree: int) -> list[int]:
    row = [1]
    for m in range(2, degree + 1):
        row = [(j + 1) * a + (m - j) * b for j, (b, a) in enumerate(pairwise([0, *row, 0]))]
    return row


def product(*factors: Expr) -> Expr:
    """The product, without SymPy's habit of multiplying a number into a sum."""
    number, rest = S.One, []
    for factor in factors:
        coefficient, other = factor.as_coeff_Mul()
        number *= coefficient
        rest.append(other)
    coefficient, body = sympy.Mul(*rest).as_coeff_Mul()
    number *= coefficient
    if body.is_Add and number not in (0, 1, -1):
        return sympy.Mul(number, body, evaluate=False)
    return number * body


def next_power(base: Expr) -> Expr:
    """base^(N+1), with a rational factor apart so that it can join other numbers."""
    return base * base**N if base.is_Rational else base ** (N + 1)


def series_power(coefficients: list[Expr], exponent: Expr) -> list[Expr]:
    """The coefficients of (1 + f₁x + f₂x² + …)^exponent, from F·P′ = exponent·F′·P."""
    field, (power, *f) = sympy.construct_domain([exponent, *coefficients], field=True)
    powered = [field.one]
    for j in range(1, len(f)):
        parts = (((power + 1) * i - j) * f[i] * powered[j - i] for i in range(1, j + 1))
        powered.append(sum(parts, field.zero) / j)
    return [field.to_sympy(coefficient) for coefficient in powered]
