"""Interval arithmetic with infinite ends, for boxes on which a ball would be useless."""

import math
from collections.abc import Callable
from functools import lru_cache, reduce
from typing import NamedTuple

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import ball, integer_power
from smoothint_sym.language.functions import call_of
from smoothint_sym.prover.regions import jets
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.enclosure import is_number
from smoothint_sym.prover.regions.formulas import Size
from smoothint_sym.series.ranges import Range

_INFINITY, _MINUS_INFINITY, _ZERO = arb.pos_inf(), arb.neg_inf(), arb(0)


class Interval(NamedTuple):
    """Every real number from ``low`` to ``high``. Each end is exact or infinite."""

    low: arb
    high: arb

    @classmethod
    def around(cls, *values: arb) -> "Interval":
        """The least interval that holds the balls, each of which may be ±∞."""
        lows = (x.lower() if x.is_finite() else x if x > 0 else _MINUS_INFINITY for x in values)
        highs = (x.upper() if x.is_finite() else x if x < 0 else _INFINITY for x in values)
        return cls(min(lows), max(highs))

    @property
    def is_bounded(self) -> bool:
        return self.low.is_finite() and self.high.is_finite()

    def plus(self, other: "Interval") -> "Interval":
        return Interval.around(self.low + other.low, self.high + other.high)

    def times(self, other: "Interval") -> "Interval":
        return Interval.around(*(_product(x, y) for x in self for y in other))

    def size(self) -> "Interval":
        return Interval(max(self.low, -self.high, _ZERO), max(-self.low, self.high))

    def inverse(self) -> "Interval":
        """The values of 1/x where x is not zero."""
        if self.low < 0 < self.high or self.low == self.high == 0:
            return REAL_LINE
        pole = _INFINITY if self.high > 0 else _MINUS_INFINITY
        return Interval.around(*(pole if x.is_zero() else 1 / x for x in self))

    def raised(self, k: int) -> "Interval":
        base = self if k % 2 else self.size()
        power = base.mapped(lambda x: integer_power(x, abs(k)))
        return power if k > 0 else power.inverse()

    def exp(self) -> "Interval":
        found = Interval.around(*(_ZERO if x == _MINUS_INFINITY else x.exp() for x in self))
        return Interval(max(found.low, _ZERO), found.high)

    def log(self) -> "Interval":
        """The values of log x where x is positive."""
        return Interval.around(*(x.log() if x > 0 else _MINUS_INFINITY for x in self))

    def mapped(self, increasing: Callable[[arb], arb]) -> "Interval":
        """The image under an increasing function that tends to ±∞ with its argument."""
        return Interval.around(*(increasing(x) if x.is_finite() else x for x in self))


REAL_LINE = Interval(_MINUS_INFINITY, _INFINITY)


def _product(x: arb, y: arb) -> arb:
    """The product of two ends. An infinite one is not attained, so zero times it is zero."""
    return _ZERO if x.is_zero() or y.is_zero() else x * y


class Intervals:
    """Encloses formulas on one box, at the points where they have a value."""

    def __init__(self, box: Box) -> None:
        self.box = box
        self._known: dict[Expr, Interval] = {}

    def of(self, formula: Expr) -> Interval:
        if formula not in self._known:
            self._known[formula] = self._evaluated(formula)
        return self._known[formula]

    def _evaluated(self, formula: Expr) -> Interval:
        if is_number(formula):
            return Interval.around(_ball(formula))
        if (ends := linear_ends(formula, self.box)) is not None:
            return Interval.around(*map(_ball, ends))
        if formula.is_Add or formula.is_Mul:
            parts = map(self.of, formula.args)
            return reduce(Interval.plus if formula.is_Add else Interval.times, parts)
        if formula.is_Pow:
            return self._power(*formula.args)
        if isinstance(formula, Size):
            return self.of(formula.args[0]).size()
        return self._function(formula)

    def _power(self, base: Expr, exponent: Expr) -> Interval:
        x = self.of(base)
        if exponent.is_Integer:
            return x.raised(int(exponent))
        size = x.size().log().times(self.of(exponent)).exp()
        if x.low >= 0 or exponent.is_Rational:
            return size
        return Interval(-size.high, size.high)

    def _function(self, formula: Expr) -> Interval:
        if (call := call_of(formula)) is None:
            return REAL_LINE
        function, (*fixed, x) = call[0], map(self.of, call[1])
        if formula.func in (sympy.exp, sympy.log):
            return x.exp() if formula.func is sympy.exp else x.log()
        if formula.func is sympy.floor:
            return x.mapped(arb.floor)
        found = REAL_LINE
        if all(y.is_bounded for y in (*fixed, x)):
            arguments = [jets.Jet(y.low.union(y.high), {}) for y in fixed]
            arguments.append(jets.Jet(x.low.union(x.high), {"x": arb(1)}))
            found = Interval.around(jets.applied(function, arguments).value)
        elif not fixed and function.ball is not None:  # sin, atan and the like are bounded
            found = Interval.around(function.ball(arb(0, math.inf)))
        is_positive = formula.func is sympy.gamma and x.low >= 0
        return Interval(max(found.low, _ZERO), found.high) if is_positive else found


def _ball(constant: Expr) -> arb:
    if constant.is_infinite:
        return {S.Infinity: _INFINITY, S.NegativeInfinity: _MINUS_INFINITY}.get(constant, arb.nan())
    with suppress_undecided(SmoothintError):
        return ball(constant)
    return arb.nan()


@lru_cache(maxsize=8192)
def linear_parts(formula: Expr) -> tuple[Expr, tuple[tuple[Expr, Expr], ...]] | None:
    """(c, pairs (k, x)) where the formula is c + Σ k·x, with rational k and distinct symbols x."""
    constant, pairs = S.Zero, []
    for term in sympy.Add.make_args(formula):
        k, x = term.as_coeff_Mul(rational=True)
        if x.is_Symbol:
            pairs.append((k, x))
        elif is_number(term):
            constant += term
        else:
            return None
    return constant, tuple(pairs)


def linear_ends(formula: Expr, box: Box) -> tuple[Expr, Expr] | None:
    """The exact infimum and supremum of a linear formula; None for any other."""
    if (parts := linear_parts(formula)) is None:
        return None
    return _ends(parts[0], tuple((k, box[x.name]) for k, x in parts[1]))


@lru_cache(maxsize=8192)
def _ends(constant: Expr, terms: tuple[tuple[Expr, Range], ...]) -> tuple[Expr, Expr]:
    low = high = constant
    for k, side in terms:
        first, last = side[1:3][:: 1 if k.p > 0 else -1]
        low = -S.Infinity if low.is_infinite or first.is_infinite else low + k * first
        high = S.Infinity if high.is_infinite or last.is_infinite else high + k * last
    return low, high
