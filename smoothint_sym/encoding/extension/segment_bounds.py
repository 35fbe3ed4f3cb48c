"""Enclosures of I and I′ over any part of one segment, where several bumps rise together."""

from collections.abc import Iterable
from typing import NamedTuple

import sympy
from flint import arb, ctx
from sympy import Expr

from smoothint_sym.encoding.extension.curve import Curve, Weight
from smoothint_sym.encoding.extension.steps import Ramp, Sigmoid
from smoothint_sym.encoding.factors import WeightedRange
from smoothint_sym.encoding.window import window
from smoothint_sym.errors import suppress_undecided
from smoothint_sym.exact.balls import ball, plus_minus
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.numeric import quantities

_TAYLOR_ORDER = 10


class ExactEnds(NamedTuple):
    """Exact ends. Unlike a ball, they can hold [tiny, large] without holding zero."""

    least: arb
    most: arb

    @staticmethod
    def around(*balls: arb) -> "ExactEnds":
        if not all(map(arb.is_finite, balls)):  # min and max would pass over a nan
            return ExactEnds(arb.neg_inf(), arb.pos_inf())
        return ExactEnds(min(map(arb.lower, balls)), max(map(arb.upper, balls)))

    @property
    def sign(self) -> int:
        """The sign of everything inside, or 0 if it is not one."""
        return (self.least > 0) - (self.most < 0)

    def within(self, other: "ExactEnds") -> "ExactEnds":
        """The intersection with another enclosure."""
        least, most = other
        return ExactEnds(
            least if least > self.least else self.least, most if most < self.most else self.most
        )

    def as_ball(self) -> arb:
        return self.least.union(self.most)


class Model:
    """g(u) = (I(k + u) - value)/δ√(2π) for 0 <= u <= 1. Make and use it at one precision."""

    def __init__(self, curve: Curve, value: Expr, k: int) -> None:
        family, step = curve.code.family, curve.step
        self.step = step
        gap = quantities.partial_sum(family, k) - value / curve.code.scale
        self.base = gap.enclose()
        if self.base.rel_accuracy_bits() < ctx.prec - 32:
            with suppress_undecided():
                self.base = gap.accurate(ctx.prec)
        if isinstance(step, Sigmoid):
            # Each side is bounded from the end of the segment that is nearest to it.
            stretches = [
                WeightedRange(
                    family.first_index, k, (_AnyOrder(step, sympy.Integer(k), _TAYLOR_ORDER, True),)
                ),
                WeightedRange(
                    k + 1, None, (_AnyOrder(step, sympy.Integer(k + 1), _TAYLOR_ORDER, False),)
                ),
            ]
            kept, self.rest, _ = window(family, stretches, self.base)
            self.terms = [(n - k, a) for some in kept for n, a in some.items()]
        else:
            assert isinstance(step, Ramp)
            rising = range(1, floor_of(step.width) + 2)
            self.terms = [(j, quantities.coefficient(family, k + j).enclose()) for j in rising]
            self.rest = arb(0)

    def at(self, u: arb) -> "SegmentEnd":
        return SegmentEnd(self, u)

    def values(self, low: "SegmentEnd", high: "SegmentEnd") -> ExactEnds:
        """g between two points. Each weight is monotone, so its ends bound it."""
        return _added(self.base + self.rest, zip(low.summands, high.summands, strict=True))

    def slopes(self, low: "SegmentEnd", high: "SegmentEnd") -> ExactEnds:
        """g′ between two points. The slope of each weight has one peak."""
        steepest = ball(self.step.steepest)
        candidates = [
            (one, other)
            if low.u >= steepest + j or high.u <= steepest + j
            else (one, other, a * self.step.slope(steepest))
            for (j, a), one, other in zip(self.terms, low.rises, high.rises, strict=True)
        ]
        return _added(self.rest * ball(self.step.sharpness), candidates)

    def close_slopes(self, low: "SegmentEnd", high: "SegmentEnd") -> ExactEnds:
        """g′ by Taylor's theorem, which sees the cancellation among wide weights."""
        step, k = self.step, ball(self.step.sharpness)
        whole = low.u.union(high.u)
        middle, reach = whole.mid(), plus_minus(k * whole.rad())
        if not (isinstance(step, Sigmoid) and abs(reach) < 0.51):
            return ExactEnds.around(arb.nan())
        coefficients = [self.rest] * (_TAYLOR_ORDER + 1)
        for j, a in self.terms:
            found = step.taylor(k * (middle - j), _TAYLOR_ORDER - 1, j <= 0)
            found.append(step.taylor(k * (whole - j), _TAYLOR_ORDER, j <= 0)[-1])
            coefficients = [c + a * f for c, f in zip(coefficients, found, strict=True)]
        total = arb(0)
        for order in range(_TAYLOR_ORDER, 0, -1):
            total = total * reach + order * coefficients[order]
        return ExactEnds.around(k * total)


class SegmentEnd:
    """What the model computes at one u, kept for the two pieces that share it."""

    def __init__(self, model: Model, u: arb) -> None:
        self.model, self.u = model, u

    @cached_property
    def summands(self) -> list[arb]:
        return [a * self.model.step.excess(self.u - j, j <= 0) for j, a in self.model.terms]

    @cached_property
    def rises(self) -> list[arb]:
        return [a * self.model.step.slope(self.u - j) for j, a in self.model.terms]

    @cached_property
    def value(self) -> arb:
        return sum(self.summands, self.model.base + self.model.rest)


class _AnyOrder(Weight):
    """A weight whose bound covers every Taylor coefficient of the step, up to a given order."""

    def bound(self, x: arb) -> arb:
        return self.step.bound(x, self.order)


def _added(start: arb, summands: Iterable[tuple[arb, ...]]) -> ExactEnds:
    """The sum of ``start`` and one number from the hull of each tuple."""
    least = most = start
    for candidates in summands:
        bounds = ExactEnds.around(*candidates)
        least, most = least + bounds.least, most + bounds.most
    return ExactEnds.around(least, most)
