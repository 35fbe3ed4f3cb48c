"""The expansion of any primitive function whose argument tends to a point where it is analytic."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

from flint import acb, arb, arb_series
from sympy import Expr, S

from smoothint_sym.asymptotics import elementary, taylor
from smoothint_sym.asymptotics.coefficients import (
    Coefficient,
    coefficient_of,
    constant_of,
    is_exact,
)
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, TooCoarse, Truncation
from smoothint_sym.asymptotics.scale import UNIT
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.exact.balls import ball, plus_minus
from smoothint_sym.exact.series import series_length
from smoothint_sym.language.calls import Function

_MAX_EXACT_COEFFICIENTS = 12
_MAX_BOUNDING_POWER = 40
_MAX_HALVINGS = 40  # of the radius in Cauchy's estimate


def disc(radius: arb) -> acb:
    """A complex box that holds the disc of this radius about zero."""
    return acb(plus_minus(radius), plus_minus(radius))


def is_bounded(x: Expansion) -> bool:
    return x.top_scale is None or x.top_scale.trend <= 0


def constant_term(x: Expansion) -> Expr:
    if not is_exact(c := x.coefficient(UNIT)):
        raise TooCoarse("an argument is not known down to its constant term")
    return constant_of(c)


def decaying(y: Expansion, truncation: Truncation) -> Expansion:
    """exp(-y), for a y that is positive from its start on and grows.

    Where that is no scale, as with a parameter that ranges over a box, exp(-y) <= m!/y^m bounds it.
    """
    if not any(is_exact(c) and constant_of(c).free_symbols for c, _, _ in y.terms):
        with suppress(NoExpansion):
            return elementary.exp(-y, truncation)
    m = min(truncation.order + 1, _MAX_BOUNDING_POWER)
    bound = elementary.power(y, S(-m), truncation.to_order(1)).scaled(arb.fac_ui(m))
    return Expansion.of((), bound.bounds, bound.start)


def about_limit(
    function: Function,
    coefficient: Callable[[int], Expr],
    arguments: tuple[Expansion, ...],
    truncation: Truncation,
) -> Expansion:
    """Taylor's series about the constant term of the last argument; the others are constants.

    ``coefficient(k)`` is the exact k-th Taylor coefficient there.
    """
    *fixed, centre = (ball(constant_term(argument)) for argument in arguments)
    radius, size = _bound_on_a_disc(function, fixed, centre)

    def applied(u: arb_series) -> arb_series:
        assert function.series is not None
        return function.series(*(arb_series([value]) for value in fixed), u + centre)

    series = cauchy_series(coefficient, applied, radius, size)
    return taylor.composed(series, arguments[-1].without(UNIT, FLAT), truncation)


def cauchy_series(
    coefficient: Callable[[int], Expr],
    applied: Callable[[arb_series], arb_series],
    radius: arb,
    size: arb,
) -> taylor.PowerSeries:
    """The series of a function that is analytic and at most ``size`` on a disc about zero."""

    @cache
    def in_balls(length: int) -> arb_series:
        with series_length(length):
            return applied(arb_series([0, 1]))

    def following(k: int, before: Coefficient) -> Coefficient:
        if is_exact(before) and k <= _MAX_EXACT_COEFFICIENTS:
            return coefficient_of(coefficient(k))
        return in_balls(1 << k.bit_length())[k]

    def majorant(k: int, _: arb) -> tuple[arb, arb]:
        return (size / radius**k).abs_upper(), 1 / radius  # Cauchy: |c_k| <= size/radius^k

    return taylor.PowerSeries(coefficient_of(coefficient(0)), following, majorant, applied)


def _bound_on_a_disc(function: Function, fixed: list[arb], centre: arb) -> tuple[arb, arb]:
    """A radius within which the function is analytic, and a bound on its size there."""
    assert function.complex_ball is not None
    for halvings in range(_MAX_HALVINGS):
        radius = arb((1, -halvings))
        value = function.complex_ball(*map(acb, fixed), centre + disc(radius))
        if value.is_finite():
            return radius, value.abs_upper()
    raise NoExpansion(f"the argument of {function.names.text} tends to a singular point")
