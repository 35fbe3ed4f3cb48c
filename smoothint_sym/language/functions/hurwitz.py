"""Hurwitz's ζ(s, x) as a function of x, with the polygamma functions and harmonic numbers."""

import math
from dataclasses import replace
from typing import Any

import sympy
from flint import acb, arb, arb_series, ctx, fmpq
from sympy import Expr, S

from smoothint_sym.asymptotics import elementary, taylor
from smoothint_sym.asymptotics.coefficients import coefficient_of, sign_of
from smoothint_sym.asymptotics.dominance import leading_term, sign_start
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, Truncation
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact import constants, special
from smoothint_sym.exact.balls import ball
from smoothint_sym.exact.mpmath_route import hurwitz_zeta
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.series import series_length
from smoothint_sym.exact.special_balls import hurwitz_ball
from smoothint_sym.exact.whole import ceiling_of
from smoothint_sym.language import arithmetic as a
from smoothint_sym.language.calls import NOT_ANALYTIC, ComplexSector, FarOut, Function, Names
from smoothint_sym.language.conditions import (
    Condition,
    no_pole,
    nonzero,
    positive,
)
from smoothint_sym.language.expression import Constant, Expression, Undefined
from smoothint_sym.language.functions.analytic import about_limit, constant_term, disc, is_bounded
from smoothint_sym.language.functions.factorials import DIGAMMA
from smoothint_sym.language.functions.piecewise import whole_value

_ONE = Constant(S.One)


def _edge(s: Real, x: Real) -> Real | None:
    """Left of 0 the balls fail, and the exact value reaches those x that have one."""
    if x.sign() > 0:
        return None
    order = whole_value(s)
    if order is None or (order > 0 and whole_value(x) is not None):
        raise Undefined("zeta(s, x) at x <= 0, which needs a whole s and must miss the poles")
    assert x.exact is not None
    return Real.of(special.hurwitz(S(order), x.exact()))


def _domain(s: Expr, x: Expr) -> list[Condition]:
    return nonzero(s - 1) + _shift_domain(s, x)


def _shift_domain(s: Expr, x: Expr) -> list[Condition]:
    """Every (x + j)^-s must have a value."""
    return no_pole(x) if s.is_Integer else positive(x)


def _coefficient(s: Expr, c: Expr, k: int) -> Expr:
    """The k-th Taylor coefficient of ζ(s, x) at x = c."""
    binomial = sympy.Mul(*(-(s + j) / (j + 1) for j in range(k)))
    return binomial * special.hurwitz(s + k, c)


def _expansion(order: Expansion, x: Expansion, truncation: Truncation) -> Expansion:
    s = constant_term(order)
    if is_bounded(x):
        c = constant_term(x)
        return about_limit(HURWITZ, lambda k: _coefficient(s, c, k), (order, x), truncation)
    top, start = leading_term(x), sign_start(x, truncation.start)
    if top is None or start is None or sign_of(top.coefficient) != 1:
        raise NoExpansion("the argument of zeta(s, x) must tend to a limit or to +∞")
    return _euler_maclaurin(s, x.valid_from(start), truncation)


def _euler_maclaurin(s: Expr, x: Expansion, truncation: Truncation) -> Expansion:
    """x^-s·(x/(s - 1) + 1/2 + Σ t_k). Once s + 2k > 1, the rest after t_k is at most |t_k|."""
    count = max(truncation.order // 2 + 1, ceiling_of(1 - s / 2))
    order: Any = fmpq(s.p, s.q) if s.is_Rational else ball(s)
    coefficients, factor = [fmpq(1, 2)], order / 2
    fmpq.bernoulli(2 * count, cache=True)
    for k in range(1, count + 1):
        coefficients += [factor * fmpq.bernoulli(2 * k), fmpq(0)]
        factor *= (order + 2 * k - 1) * (order + 2 * k) / ((2 * k + 1) * (2 * k + 2))
    degree = 2 * count - 1  # of the last term
    last = elementary.power(x, S(-degree), replace(truncation, order=1, exact=0))
    rest = Expansion.of((), last.scaled(arb(coefficients[degree])).bounds, last.start)
    finer = truncation.to_order(degree + 1)
    series = taylor.polynomial(coefficients, arb(degree) / 16)
    kept = taylor.composed(series, elementary.power(x, S.NegativeOne, finer), finer)
    main = x.scaled(coefficient_of(1 / (s - 1)))
    return elementary.power(x, -s, truncation) * (main + kept + rest)


def _series(order: arb_series, x: arb_series) -> arb_series:
    s, factor, coefficients = order[0], arb(1), []
    rise = arb_series([0, *x.coeffs()[1:]])
    if s.is_integer() and s > 1 and x[0] > 0:  # a derivative of log Γ, which is far quicker
        whole = int(s.fmpz())
        with series_length(ctx.cap + whole):
            about = arb_series([x[0], 1]).lgamma()
        weights = ((-1) ** whole * whole * math.comb(whole + k, k) for k in range(ctx.cap))
        return arb_series([about[whole + k] * weight for k, weight in enumerate(weights)])(rise)
    for k in range(ctx.cap):
        coefficients.append(factor * hurwitz_ball(s + k, x[0]))
        factor *= -(s + k) / (k + 1)
    return arb_series(coefficients)(rise)


def _complex_ball(s: acb, z: acb) -> acb:
    return s.zeta(z) if z.real > 0 else NOT_ANALYTIC


def _far_out(s: arb, sector: ComplexSector) -> FarOut | None:
    """|ζ(s, z) - z^(1-s)/(s - 1)| <= (Re z)^-s for s > 0."""
    if not s > 0:
        return None
    stretch = ((1 + sector.slope**2) ** ((s - 1) / 2)).max(arb(1))  # (|z|/Re z)^(s-1)
    return FarOut(1 / (s - 1) + disc(stretch / sector.least_real), power=1 - s)


def _define(order: Expression, x: Expression) -> Expression | None:
    if not isinstance(order, Constant):
        raise SmoothintError("the order s of zeta(s, x) must not depend on the index")
    constants.require_order(s := as_rational(order.value))
    if s == 1:
        raise SmoothintError("zeta has a pole at s = 1")
    if s.is_Integer and s <= 0 and not (isinstance(x, Constant) and not x.symbols):
        return a.polynomial(special.bernoulli_coefficients(1 - s.p, s - 1), x)
    return None


HURWITZ = Function(
    "hurwitz",
    sympy.zeta,
    Names("zeta", r"\zeta", "HurwitzZeta"),
    (2, 2),
    define=_define,
    domain=_domain,
    exact=special.hurwitz,
    ball=hurwitz_ball,
    expansion=_expansion,
    edge=_edge,
    derivative=lambda s, x: -s * sympy.zeta(s + 1, x),
    series=_series,
    complex_ball=_complex_ball,
    far_out=_far_out,
    shift=lambda value, s, x: value + x**-s,
    mpmath=hurwitz_zeta,
)


def _polygamma(order: Expression, x: Expression) -> Expression:
    """ψ⁽ᵏ⁾(x) = (-1)^(k+1)·k!·ζ(k + 1, x)."""
    k = special.derivative_order(order.value if isinstance(order, Constant) else S.Half)
    if k == 0:
        return DIGAMMA(x)
    factor = Constant(S((-1) ** (k + 1) * math.factorial(k)))
    return a.multiplied(factor, HURWITZ(Constant(S(k + 1)), x))


def _harmonic(x: Expression, order: Expression = _ONE) -> Expression:
    """ψ(x + 1) + γ, or ζ(r) - ζ(r, x + 1) for the order r, at any real x."""
    if not isinstance(order, Constant):
        raise SmoothintError("the order of a harmonic number must not depend on the index")
    after = a.added(x, _ONE)
    if as_rational(order.value) == 1:
        return a.added(DIGAMMA(after), Constant(sympy.EulerGamma))
    return a.added(HURWITZ(order, _ONE), a.negated(HURWITZ(order, after)))


FUNCTIONS = (
    Function(
        "polygamma",
        sympy.polygamma,
        Names("polygamma", r"\psi^{(#1)}", "PolyGamma"),
        (2, 2),
        ("PolyGamma", "psi", "Psi", "Ψ"),
        _polygamma,
        domain=lambda _, x: no_pole(x),
        shift=lambda value, k, x: value + (-1) ** (k + 1) * sympy.factorial(k) * x ** (-k - 1),
    ),
    Function(
        "harmonic",
        sympy.harmonic,
        Names("harmonic", "H_{#1}", "HarmonicNumber"),
        (1, 2),
        ("HarmonicNumber", "harmonic_number"),
        _harmonic,
        domain=lambda x, order=S.One: _shift_domain(order, x + 1),
    ),
)
