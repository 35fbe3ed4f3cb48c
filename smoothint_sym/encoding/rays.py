"""Bounds on the terms that a windowed sum leaves out.

A ray is a run of indices that leads away from the largest term. Along it, a majorant of the
coefficients times the fading factors is summed as a geometric series.
"""

import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from flint import arb, ctx

from smoothint_sym import limits
from smoothint_sym.asymptotics.dominance import between
from smoothint_sym.asymptotics.scale import UNIT, Scale
from smoothint_sym.encoding.factors import Factor, WeightedRange
from smoothint_sym.encoding.majorants import Majorant, growth_rate, majorants
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import ball, log2_size, plus_minus, working_precision
from smoothint_sym.series.family import Family

# Where the envelope falls this quickly, a rough bound on the weight costs few extra terms.
_QUICK_FALL, _SMALL_RISE = 1 / 16, 2**24


@dataclass(frozen=True)
class Ray:
    """One majorant on n = start, start + step, … up to ``end``. The step may be negative."""

    majorant: Majorant
    factors: tuple[Factor, ...]
    start: int
    step: int
    end: int | None

    def fading(self, n: int) -> arb:
        return math.prod((factor.envelope(n) for factor in self.factors), start=arb(1))

    def size(self, n: int) -> arb:
        return self.majorant.size * self._envelope(n) * _value(self.majorant.weight, n)

    def cut(self, log2_negligible: int) -> tuple[int, arb]:
        """How many indices to keep, and a ball that holds the sum over the others."""
        length = None if self.end is None else (self.end - self.start) // self.step + 1
        # The terms next to a factor's point are kept, as they may lead elsewhere on its segment.
        is_near = any(abs(self.start - factor.whole) <= 2 for factor in self.factors)
        count = int(is_near or self.majorant.last is None)
        while length is None or count < length:
            if count > limits.MAX_BUMPS // 2:
                raise SmoothintError(
                    f"over {limits.MAX_BUMPS} terms matter at this point: "
                    "delta is too wide or the sharpness too low"
                )
            rest = self.majorant.size * self._sum_from(self.start + count * self.step)
            if log2_upper(rest) < log2_negligible:
                return count, plus_minus(rest)
            count += 1 + count // (1 if count < 8 else 4)
        return length, arb(0)

    def _envelope(self, n: int) -> arb:
        """The log-concave part: none of its later ratios exceeds the first."""
        return self.fading(n) * _value(self.majorant.ratio, n)

    def _sum_from(self, n: int) -> arb:
        """An upper bound on the ray's sum from n on, divided by the majorant's size; or nan."""
        weight, size, end = self.majorant.weight, self._envelope(n), self.end
        if n == end:
            return size * _value(weight, n)
        ratio = self._envelope(n + self.step) / size
        count = None if end is None else (end - n) // self.step + 1
        if ratio < _QUICK_FALL and (largest := self._largest_weight(n)) is not None:
            return size * largest * _geometric(ratio, count)
        if end is None or count is None:
            rise = (_steepest_from(weight, n) * self.step).exp()
            return size * _value(weight, n) * _geometric(ratio * rise, None)
        if weight == UNIT:
            return size * _geometric(ratio, count)
        # The weight is bounded by its slope up to n ± n/2, and beyond that by its largest value.
        near = min(count, 1 + n // (2 * abs(self.step)))
        turn = n + (near - 1) * self.step
        rise = (growth_rate(weight, *sorted((n, turn))) * self.step).upper().exp()
        total = _value(weight, n) * _geometric(ratio * rise, near)
        if near < count:
            total += self._beyond(turn + self.step, end, count - near, ratio) / size
        return size * total

    def _largest_weight(self, n: int) -> arb | None:
        """The largest weight from n on, if it is monotone and does not rise by much."""
        weight, end = self.majorant.weight, self.end
        if weight.direction is None:
            return None
        if weight.direction * self.step <= 0:
            return _value(weight, n)
        largest = None if end is None else _value(weight, end)
        return (
            largest if largest is not None and largest < _SMALL_RISE * _value(weight, n) else None
        )

    def _beyond(self, n: int, end: int, count: int, ratio: arb) -> arb:
        weight, (low, high) = self.majorant.weight, sorted((n, end))
        bound = abs(weight.between(low, high)).upper() * _geometric(ratio, count)
        if weight.exponent:  # such as n^-n, whose largest value says little
            rise = (growth_rate(weight, low, high) * self.step).upper().exp()
            bound = bound.min(weight.at(n) * _geometric(ratio * rise, count))
        return self._envelope(n) * bound


def rays(family: Family, stretch: WeightedRange) -> Iterator[Ray]:
    """Rays that cover every majorant on the stretch."""
    for majorant in majorants(family):
        step, first = majorant.step, max(stretch.first, majorant.first)
        first += (majorant.first - first) % step
        last = min((end for end in (stretch.last, majorant.last) if end is not None), default=None)
        if last is not None:
            last -= (last - first) % step
            if last < first:
                continue
        peak = _peak(majorant, stretch.factors, first, last)
        peak -= (peak - first) % step
        yield Ray(majorant, stretch.factors, peak, -step, first)
        if peak != last:
            yield Ray(majorant, stretch.factors, peak + step, step, last)


def _peak(majorant: Majorant, factors: tuple[Factor, ...], first: int, last: int | None) -> int:
    """An index next to the largest summand. It only steers."""
    with working_precision(128 + max(factor.whole.bit_length() | 63 for factor in factors)):
        pulls = [factor.pull() for factor in factors]
        slope = sum((a for a, _ in pulls), ball(majorant.ratio.ratio).log()).mid()
        curvature = sum((b for _, b in pulls), arb(0)).mid()
        if majorant.weight.exponent:
            return _steep_peak(majorant.weight, slope, curvature, first, last)
        if last is not None and slope >= curvature * last:
            return last
        if not (curvature > 0 and slope > curvature * first):
            return first
        peak = max(first, int((slope / curvature).mid().floor().fmpz()))
    return peak if last is None else min(peak, last)


def _steep_peak(weight: Scale, slope: arb, curvature: arb, low: int, high: int | None) -> int:
    """Find the largest summand by bisection, for a weight such as n^-n that moves it."""

    def rises(n: int) -> bool:
        return slope + growth_rate(weight, n, n) > curvature * n

    if not rises(low):
        return low
    if high is None:
        high = low
        while high < 4 * limits.MAX_INDEX and rises(high):
            low, high = high, high * high
    while high - low > 1:
        middle = between(low, high)
        low, high = (middle, high) if rises(middle) else (low, middle)
    return high


def _value(scale: Scale, n: int) -> arb:
    return _remembered_value(scale.spelling, scale, n, ctx.prec)


@lru_cache(maxsize=4096)
def _remembered_value(_spelling: object, scale: Scale, n: int, _bits: int) -> arb:
    return arb(1) if scale == UNIT else scale.at(n)


def _steepest_from(scale: Scale, n: int) -> arb:
    """An upper bound on the derivative of the scale's logarithm on [n, ∞), or nan."""
    total = arb(0)
    for inner, exact in scale.elasticity:
        part, c = inner.raised(-1), ball(exact).upper()
        if (part if c > 0 else part**-1).falls_from(n):
            total += c * part.at(n)
        elif c > 0:
            return arb.nan()
    return total


def _geometric(ratio: arb, count: int | None) -> arb:
    """An upper bound on the sum of ``count`` terms 1 + ratio + ratio² + …."""
    if ratio < 1:
        return 1 / (1 - ratio.upper())
    if count is None or not ratio.is_finite():
        return arb.nan()
    return count * (ratio.upper().max(arb(1)).log() * count).exp()


def log2_upper(value: arb) -> int:
    return log2_size(value.abs_upper()) if value.is_finite() else sys.maxsize
