"""I(N) = δ√(2π)·Σ w(N - n)·aₙ and f_N(t) at real N, with their derivatives, as lazy reals."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.encoding.bumps import Bump, bump_sum, require_within_reach
from smoothint_sym.encoding.extension.steps import Gaussian, Ramp, Sigmoid, Step
from smoothint_sym.encoding.factors import Factor, WeightedRange
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.window import windowed_sum
from smoothint_sym.errors import SmoothintError, quoted, suppress_undecided
from smoothint_sym.exact.balls import ball
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.whole import ceiling_of, floor_of
from smoothint_sym.exact.zero import is_zero
from smoothint_sym.numeric import quantities
from smoothint_sym.numeric.quantities import has_total
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.series.family import constant_part

Side: TypeAlias = Literal["left", "right"]


class Weight(Factor):
    """w(N - n) or a derivative, for the n on one side of N. Where N has passed n, w - 1."""

    def __init__(self, step: Sigmoid, at: Expr, order: int, passed: bool) -> None:
        super().__init__(at, step.sharpness)
        self.step, self.order, self.passed = step, order, passed

    def value(self, x: arb) -> arb:
        return self._unit() * self.step.taylor(x, self.order, self.passed)[-1]

    def bound(self, x: arb) -> arb:
        return self._unit() * self.step.bound(x, self.order)

    def pull(self) -> tuple[arb, arb]:
        return self.step.pull(ball(self.point), self.passed)

    def _unit(self) -> arb:
        return ball(self.rate) ** self.order * math.factorial(self.order)


class _Risen(Weight):
    """w itself for the n that N has passed."""

    def value(self, x: arb) -> arb:
        return 1 + super().value(x)

    def bound(self, x: arb) -> arb:
        return arb(1)

    def pull(self) -> tuple[arb, arb]:
        return arb(0), arb(0)


@dataclass(frozen=True)
class Curve:
    """One extension of one code. N is an exact constant, at least ``least``."""

    code: IntegralMap
    step: Step

    @property
    def least(self) -> int:
        """The N before the first bump, where the discrete I is 0."""
        return self.code.family.first_index - 1

    def monotone_ramp(self, purpose: str) -> Ramp:
        """The step, if one bump rises at a time; otherwise ``purpose`` is refused."""
        if not (isinstance(self.step, Ramp) and self.step.interpolates):
            raise SmoothintError(
                f"{purpose} needs a map that is monotone on each segment: "
                "linear, interpolating, or smoothstep with a sharpness of at least 1"
            )
        return self.step

    def integral(self, n: Expr, order: int = 0, side: Side | None = None) -> Real:
        family = self.code.family
        if isinstance(self.step, Sigmoid):
            return self._sigmoid_sum(self.step, n, order) * self.code.scale
        total = self._ramp_sum(
            n, order, side, lambda last: quantities.partial_sum(family, last), lambda _: Real.of(1)
        )
        return total * self.code.scale

    def require_integral_within_reach(self, n: Expr, order: int, precision: Precision) -> None:
        """A Gaussian step has a bump as its slope, so I cancels as f does, down to its limit."""
        family = self.code.family
        if isinstance(self.step, Gaussian) and (
            order or (has_total(family) and constant_part(family) == 0)
        ):
            width, last = 1 / self.step.sharpness, 2 * floor_of(n) - self.least + 1
            require_within_reach(family, width, last, n, precision, "more sharpness")

    def f(self, n: Expr, t: Expr, order: int, t_order: int, side: Side | None = None) -> Real:
        family, delta, step = self.code.family, self.code.delta, self.step
        bump = Bump(delta, t, t_order)
        if not isinstance(step, Sigmoid):
            return self._ramp_sum(
                n, order, side, lambda last: bump_sum(family, delta, last, t, t_order), bump.real
            )
        behind = (Weight if order else _Risen)(step, n, order, passed=True)
        stretches = [
            WeightedRange(self.least + 1, behind.whole, (behind, bump)),
            WeightedRange(behind.whole + 1, None, (Weight(step, n, order, passed=False), bump)),
        ]
        return Real(lambda: windowed_sum(family, stretches))

    def _sigmoid_sum(self, step: Sigmoid, n: Expr, order: int) -> Real:
        """S(⌊N⌋), corrected by weights that fade on both sides of N."""
        family, whole = self.code.family, floor_of(n)
        head = Real.of(0) if order else exactly_if_zero(quantities.partial_sum(family, whole))
        stretches = [
            WeightedRange(self.least + 1, whole, (Weight(step, n, order, passed=True),)),
            WeightedRange(whole + 1, None, (Weight(step, n, order, passed=False),)),
        ]

        def enclose() -> arb:
            beside = head.enclose()
            return beside + windowed_sum(family, stretches, beside)

        return Real(enclose)

    def _ramp_sum(
        self,
        n: Expr,
        order: int,
        side: Side | None,
        head: Callable[[int], Real],
        factor: Callable[[int], Real],
    ) -> Real:
        """``head`` sums the bumps that have risen; each rising one is multiplied by ``factor``."""
        ramp = self.step
        assert isinstance(ramp, Ramp)

        def summed(indices: Iterable[int], order: int) -> Real:
            weights = ((i, ramp.derivative(1 + (n - i) / ramp.width, order)) for i in indices)
            family = self.code.family
            parts = [w * quantities.coefficient(family, i) * factor(i) for i, w in weights]
            return _sum(parts) * ramp.width**-order

        # The bumps that are rising just before and just after N.
        left = range(max(self.least + 1, ceiling_of(n)), ceiling_of(n + ramp.width))
        right = range(floor_of(n) + 1, floor_of(n + ramp.width) + 1)
        if order == 0:
            return exactly_if_zero(head(right.start - 1)) + summed(right, 0)
        if side == "left" and is_zero(n - self.least):
            raise SmoothintError(f"N = {self.least} has no left side")
        if side is None and left != right and not is_zero(n - self.least):
            ending, starting = set(left) - set(right), set(right) - set(left)
            for lower in range(1, order + 1):
                if (summed(ending, lower) - summed(starting, lower)).sign():
                    raise SmoothintError(
                        f"the derivative of order {lower} jumps at N = {quoted(plain(n))}: "
                        "choose a side, left or right"
                    )
        return summed(left if side == "left" else right, order)


def exactly_if_zero(number: Real) -> Real:
    """A zero as an exact ball, so that whatever is added to it keeps its relative accuracy."""
    with suppress_undecided():
        if number.sign(extra=256) == 0:
            return Real.of(0)
    return number


def _sum(parts: list[Real]) -> Real:
    """Add the numbers in one step, since adding them one by one would nest too deeply."""
    forms = [part.exact for part in parts if part.exact]
    return Real(
        lambda: sum((part.enclose() for part in parts), arb(0)),
        (lambda: sympy.Add(*(form() for form in forms))) if len(forms) == len(parts) else None,
    )
