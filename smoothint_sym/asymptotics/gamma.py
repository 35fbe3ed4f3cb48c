"""Γ, 1/Γ and ψ of an expansion: by Taylor's series if it is bounded, and else by Stirling's."""

import math
from functools import partial

from flint import arb, arb_series, fmpq
from sympy import Expr, S

from smoothint_sym.asymptotics import elementary, stirling, taylor
from smoothint_sym.asymptotics.coefficients import (
    Coefficient,
    coefficient_of,
    constant_of,
    enclosure,
    is_exact,
)
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, TooCoarse, Truncation
from smoothint_sym.asymptotics.scale import UNIT
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.exact import special
from smoothint_sym.exact.balls import ball
from smoothint_sym.exact.series import series_length
from smoothint_sym.exact.whole import floor_of

_MAX_STEPS = 20  # from a limit that is not positive up to one that is


def gamma(x: Expansion, truncation: Truncation) -> Expansion:
    return _gamma_power(x, 1, truncation) if _is_bounded(x) else stirling.gamma(x, truncation)


def reciprocal_gamma(x: Expansion, truncation: Truncation) -> Expansion:
    if _is_bounded(x):
        return _gamma_power(x, -1, truncation)
    return stirling.reciprocal_gamma(x, truncation)


def digamma(x: Expansion, truncation: Truncation) -> Expansion:
    if not _is_bounded(x):
        return stirling.digamma(x, truncation)
    c, u, passed = _about_limit(x)
    series = taylor.composed(_log_gamma_series(c, 1), u, truncation)
    return series - Expansion.sum(elementary.power(y, S.NegativeOne, truncation) for y in passed)


def _is_bounded(x: Expansion) -> bool:
    return x.top_scale is None or x.top_scale.trend <= 0


def _gamma_power(x: Expansion, exponent: int, truncation: Truncation) -> Expansion:
    """Γ(x)^±1, where Γ(x) = Γ(c + u)/Π passed."""
    c, u, passed = _about_limit(x)
    rise = taylor.composed(_log_gamma_series(c, 0), u, truncation).scaled(fmpq(exponent))
    value = elementary.exp(rise, truncation).scaled(coefficient_of(special.gamma(c) ** exponent))
    return math.prod((elementary.power(y, S(-exponent), truncation) for y in passed), start=value)


def _about_limit(x: Expansion) -> tuple[Expr, Expansion, list[Expansion]]:
    """(c, u, [x, …, x + m - 1]) with x + m = c + u, where c > 0 is a constant."""
    if not is_exact(limit := x.coefficient(UNIT)):
        raise TooCoarse("the argument of Γ or of ψ is not known down to its constant term")
    steps = max(0, floor_of(-constant_of(limit)) + 1)
    if steps > _MAX_STEPS:
        raise NoExpansion(f"the argument of Γ or of ψ tends to -{_MAX_STEPS} or less")
    passed = [x + Expansion.constant(S(j)) for j in range(steps)]
    return constant_of(limit) + steps, x.without(UNIT, FLAT), passed


def _log_gamma_series(c: Expr, derivative: int) -> taylor.PowerSeries:
    """log Γ(c + u) - log Γ(c) = ψ(c)·u + Σ ζ(k, c)·(-u)^k/k over k >= 2, or its derivative."""

    def coefficient(k: int, is_ball: bool) -> Coefficient:
        s = k + derivative
        if is_ball:
            size = -ball(c).digamma() if s == 1 else arb(s).zeta(ball(c))
        else:
            size = coefficient_of(-special.digamma(c) if s == 1 else special.hurwitz(S(s), c))
        return size * fmpq((-1) ** s, 1 if derivative else s)

    def majorant(k: int, size: arb) -> tuple[arb, arb]:
        """ζ(s + 1, c) <= ζ(s, c)/c. The coefficient ψ(c) is outside that rule."""
        if k + derivative == 1:
            size = size.max(ball(c) * enclosure(coefficient(2, True)).abs_upper())
        return size.abs_upper(), (1 / ball(c)).abs_upper()

    first = coefficient(0, False) if derivative else fmpq(0)
    return taylor.PowerSeries(
        first,
        lambda k, before: coefficient(k, not is_exact(before)),
        majorant,
        partial(_in_flint, c, derivative),
    )


def _in_flint(c: Expr, derivative: int, u: arb_series) -> arb_series:
    length = u.prec
    with series_length(length + 1):
        about = arb_series([ball(c), 1]).lgamma()
    return arb_series(about.derivative().coeffs() if derivative else [0, *about.coeffs()[1:]])(u)
