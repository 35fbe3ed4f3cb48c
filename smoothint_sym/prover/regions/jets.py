"""Automatic differentiation in balls: a function's values and partial derivatives on a box."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from flint import arb, arb_series

from smoothint_sym.exact.balls import ball_sign, integer_power
from smoothint_sym.exact.series import series_length
from smoothint_sym.language.calls import Function
from smoothint_sym.language.functions import EXP, LOG

_MAX_HALVINGS = 5
_WIDE_BITS = 8  # a wider ball is taken by its two ends, since ball arithmetic is loose there


class Jet(NamedTuple):
    """``slopes`` holds the derivative for each parameter that matters; nan where there is none."""

    value: arb
    slopes: dict[str, arb]

    @property
    def whole(self) -> int | None:
        """The value, if it is one whole number throughout."""
        return int(self.value.fmpz()) if self.value.is_integer() and not self.slopes else None

    def plus(self, other: "Jet") -> "Jet":
        slopes = dict(self.slopes)
        for name, slope in other.slopes.items():
            slopes[name] = slopes[name] + slope if name in slopes else slope
        return Jet(self.value + other.value, slopes)

    def times(self, other: "Jet") -> "Jet":
        slopes = {name: product(slope, other.value) for name, slope in self.slopes.items()}
        for name, slope in other.slopes.items():
            part = product(slope, self.value)
            slopes[name] = slopes[name] + part if name in slopes else part
        return Jet(product(self.value, other.value), slopes)

    def mapped(self, value: arb, derivative: Callable[[], arb]) -> "Jet":
        """The chain rule, for a function with these values and this derivative."""
        if not (self.value.is_finite() and value.is_finite()):
            return NOWHERE
        outer = derivative() if self.slopes else value
        return Jet(value, {name: product(slope, outer) for name, slope in self.slopes.items()})

    def raised(self, k: int) -> "Jet":
        return self.mapped(_power(self.value, k), lambda: k * _power(self.value, k - 1))


ZERO, NOWHERE = Jet(arb(0), {}), Jet(arb.nan(), {})


def product(x: arb, y: arb) -> arb:
    if not (x.is_finite() and y.is_finite()):
        return arb.nan()
    if x.rel_accuracy_bits() > _WIDE_BITS or y.rel_accuracy_bits() > _WIDE_BITS:
        return x * y
    return (x.lower() * y).union(x.upper() * y)


def _monotone(function: Callable[[arb], arb], x: arb) -> arb:
    if x.rel_accuracy_bits() > _WIDE_BITS or not x.is_finite():
        return function(x)
    return function(x.lower()).union(function(x.upper()))


def _power(x: arb, k: int) -> arb:
    if k == 0:
        return arb(1)
    if not x.contains(0) or (k > 0 and k % 2):
        return _monotone(lambda y: integer_power(y, k), x)
    return (x.abs_upper() ** k).union(0) if k > 0 else arb.nan()


def exp(x: Jet) -> Jet:
    value = _monotone(arb.exp, x.value)
    return x.mapped(value, lambda: value)


def log(x: Jet) -> Jet:
    return x.mapped(_monotone(arb.log, x.value), lambda: _power(x.value, -1))


def size(x: Jet) -> Jet:
    """At a kink every difference quotient lies in [-1, 1], which is all that a slope must hold."""
    if found := ball_sign(x.value):
        return x.mapped(x.value * found, lambda: arb(found))
    return x.mapped(x.value.abs_upper().union(0), lambda: arb(0, 1))


def applied(function: Function, arguments: list[Jet]) -> Jet:
    """A function of the language. Only its last argument may depend on the parameters."""
    *fixed, x = arguments
    if function in (EXP, LOG):
        return exp(x) if function is EXP else log(x)
    if function.ball is None or any(y.slopes or not y.value.is_finite() for y in fixed):
        return NOWHERE
    if not x.value.is_finite():
        return NOWHERE
    constants = tuple(y.value for y in fixed)
    if not x.slopes:
        return Jet(function.ball(*constants, x.value), {})
    value, slope = _value_and_slope(function, constants, x.value, _MAX_HALVINGS)
    return x.mapped(value, lambda: slope)


def _value_and_slope(
    function: Function, constants: tuple[arb, ...], x: arb, halvings: int
) -> tuple[arb, arb]:
    """Enclose the function and its derivative on x. Arb gives up on wide balls, so halve them."""
    assert function.ball is not None
    value, slope = function.ball(*constants, x), arb.nan()
    if function.series is not None:
        with series_length(2), suppress(ValueError, ZeroDivisionError):
            arguments = [arb_series([y], prec=2) for y in constants]
            series = function.series(*arguments, arb_series([x, 1], prec=2))
            slope = series[1] if series.prec > 1 else slope
    if not (value.is_finite() and slope.is_finite()) and halvings and x.rad() > 2**-10:
        halves = (x.mid().union(end) for end in (x.lower(), x.upper()))
        low, high = (_value_and_slope(function, constants, y, halvings - 1) for y in halves)
        return low[0].union(high[0]), low[1].union(high[1])
    if slope > 0 or slope < 0:
        value = _monotone(partial(function.ball, *constants), x)
    return value, slope
