"""The error function erf x = (2/√π)·∫ exp(-t²) dt from 0 to x, and erfc x = 1 - erf x."""

import math
from collections.abc import Callable

import sympy
from flint import acb, arb, arb_series, fmpq
from sympy import Expr, S

from smoothint_sym.asymptotics import elementary, taylor
from smoothint_sym.asymptotics.coefficients import coefficient_of, sign_of
from smoothint_sym.asymptotics.dominance import leading_term, sign_start
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, Truncation
from smoothint_sym.exact import special
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import arithmetic as a
from smoothint_sym.language.calls import ComplexSector, FarOut, Function, Names
from smoothint_sym.language.conditions import (
    everywhere,
)
from smoothint_sym.language.expression import Constant, Expression
from smoothint_sym.language.functions.analytic import (
    about_limit,
    constant_term,
    decaying,
    disc,
    is_bounded,
)

_NEAR_ONE_FROM = 4  # beyond it a value is written with erfc, so that 1 - erf x loses no digits
_ONE = Expansion.constant(S.One)


def _exact(x: Expr) -> Expr:
    if (side := sign(x := as_rational(x))) <= 0:
        return side * _exact(-x) if side else S.Zero
    return sympy.erf(x) if sign(x - _NEAR_ONE_FROM) <= 0 else 1 - sympy.erfc(x)


def _derivative(x: Expr) -> Expr:
    return 2 * sympy.exp(-(x**2)) / sympy.sqrt(sympy.pi)


def _expansion(x: Expansion, truncation: Truncation) -> Expansion:
    if is_bounded(x):
        c = constant_term(x)

        def coefficient(k: int) -> Expr:
            if k == 0:
                return _exact(c)
            return sympy.hermite(k - 1, -c) * _derivative(c) / math.factorial(k)

        return about_limit(ERF, coefficient, (x,), truncation)
    top, start = leading_term(x), sign_start(x, truncation.start)
    if top is None or start is None:
        raise NoExpansion("the argument of erf must tend to a limit or to ±∞")
    side = fmpq(sign_of(top.coefficient) or 0)
    return (_ONE - _complement_far_out(x.valid_from(start).scaled(side), truncation)).scaled(side)


def _complement_far_out(x: Expansion, truncation: Truncation) -> Expansion:
    """erfc x = exp(-x²)/√π·Σ (-1/2)^k·(2k - 1)!!/x^(2k+1), within the first omitted term."""
    count = min(truncation.order // 2 + 1, 8 + truncation.exact)
    degree = 2 * count + 1  # of that term
    coefficients = [fmpq(0), fmpq(1)]
    for k in range(count):
        coefficients += [fmpq(0), coefficients[-1] * fmpq(-(2 * k + 1), 2)]
    last = elementary.power(x, S(-degree), truncation.to_order(1)).scaled(arb(coefficients.pop()))
    finer = truncation.to_order(degree)
    series = taylor.polynomial(coefficients, arb(count).sqrt())
    kept = taylor.composed(series, elementary.power(x, S.NegativeOne, finer), finer)
    size = decaying(x * x, truncation).scaled(coefficient_of(1 / sympy.sqrt(sympy.pi)))
    return size * (kept + Expansion.of((), last.bounds, last.start))


def _far_out(limit: int) -> Callable[[ComplexSector], FarOut | None]:
    def enclosure(sector: ComplexSector) -> FarOut | None:
        """|erfc z| <= exp(-Re z²) for Re z >= 0."""
        if not sector.slope < 1:
            return None
        return FarOut(limit + disc(((sector.slope**2 - 1) * sector.least_real**2).exp()))

    return enclosure


ERF = Function(
    "erf",
    sympy.erf,
    Names("erf", r"\operatorname{erf}", "Erf"),
    domain=everywhere,
    is_analytic=True,
    is_increasing=True,
    exact=_exact,
    ball=arb.erf,
    expansion=_expansion,
    derivative=_derivative,
    series=arb_series.erf,
    complex_ball=acb.erf,
    far_out=_far_out(1),
    mpmath=lambda mp, x: mp.erf(x),
)
ERFC = Function(
    "erfc",
    sympy.erfc,
    Names("erfc", r"\operatorname{erfc}", "Erfc"),
    domain=everywhere,
    is_analytic=True,
    exact=lambda x: 1 - _exact(x),
    ball=arb.erfc,
    expansion=lambda x, truncation: _ONE - _expansion(x, truncation),
    derivative=lambda x: -_derivative(x),
    series=arb_series.erfc,
    complex_ball=acb.erfc,
    far_out=_far_out(0),
    mpmath=lambda mp, x: mp.erfc(x),
)


def _hermite(degree: Expression, x: Expression) -> Expression:
    """The polynomial H_m in the m-th derivative (-1)^m·H_m(x)·exp(-x²) of exp(-x²)."""
    m = special.derivative_order(degree.value if isinstance(degree, Constant) else S.Half)
    return a.polynomial(sympy.hermite_poly(m, polys=True).all_coeffs()[::-1], x)


FUNCTIONS = (
    ERF,
    ERFC,
    Function(
        "hermite",
        sympy.hermite,
        Names("hermite", r"\operatorname{H}_{#1}", "HermiteH"),
        (2, 2),
        ("HermiteH",),
        _hermite,
        domain=everywhere,
    ),
)
