"""Automatic differentiation in balls: a function's values and partial derivatives on a box."""

from collections.abc import Callable
from typing import NamedTuple

import sympy
from flint import arb, arb_series
from sympy import Expr

from smoothint_sym.exact.balls import ball_sign, integer_power
from smoothint_sym.prover.regions.formulas import Size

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


def _size(x: Jet) -> Jet:
    """At a kink every difference quotient lies in [-1, 1], which is all that a slope must hold."""
    if found := ball_sign(x.value):
        return x.mapped(x.value * found, lambda: arb(found))
    return x.mapped(x.value.abs_upper().union(0), lambda: arb(0, 1))


def _floor(x: Jet) -> Jet:
    low, high = x.value.lower().floor(), x.value.upper().floor()
    return x.mapped(low.union(high), lambda: arb(0) if low == high else arb.nan())


def _digamma_of(x: arb) -> arb:
    return _monotone(arb.digamma, x) if x > 0 else x.digamma()


def _digamma(x: Jet) -> Jet:
    def derivative() -> arb:  # the second coefficient of log Γ
        return 2 * arb_series([x.value, 1], prec=3).lgamma()[2] if x.value > 0 else arb.nan()

    return x.mapped(_digamma_of(x.value), derivative)


def _gamma(x: Jet) -> Jet:
    value = x.value.gamma()
    if not value.is_finite() and x.value > 0:  # a wide ball: the mean value theorem for log Γ
        middle = x.value.mid()
        value = _monotone(arb.exp, middle.lgamma() + _digamma_of(x.value) * (x.value - middle))
    return x.mapped(value, lambda: product(value, _digamma_of(x.value)))


FUNCTIONS: dict[type[Expr], Callable[[Jet], Jet]] = {
    sympy.exp: exp,
    sympy.log: log,
    Size: _size,
    sympy.Abs: _size,
    sympy.floor: _floor,
    sympy.gamma: _gamma,
    sympy.polygamma: _digamma,  # how SymPy writes digamma; the language has no other order
    sympy.cos: lambda x: x.mapped(x.value.cos(), lambda: -x.value.sin()),
    sympy.sin: lambda x: x.mapped(x.value.sin(), x.value.cos),
    sympy.atan: lambda x: x.mapped(x.value.atan(), lambda: 1 / (1 + _power(x.value, 2))),
}
