"""Σ aₙ·(factors that fade away from a point), cut to the n that matter, the rest bounded."""

import math
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from flint import arb, ctx
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import ball, log2_size, plus_minus, working_precision
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.series.family import Family, on_parity
from smoothint_sym.series.power.kernel import Kernel, kernel_of

_BOUND_BITS = 64
_TAPERED_FROM_BITS = 1024


class Factor:
    """A function of x = rate·(point - n), with a bound that is log-concave in n."""

    def __init__(self, point: Expr, rate: Expr) -> None:
        self.point, self.rate = point, rate
        self.whole = floor_of(point)
        self._fraction = point - self.whole
        self._lost_bits = 0 if self._fraction.is_Rational else self.whole.bit_length()
        self._rate_bits = floor_of(rate).bit_length()

    def value(self, x: arb) -> arb:
        raise NotImplementedError

    def bound(self, x: arb) -> arb:
        raise NotImplementedError

    def pull(self) -> tuple[arb, arb]:
        """(A, B) such that the bound is roughly exp(A·n - B·n²/2). It only steers."""
        raise NotImplementedError

    def at(self, n: int) -> arb:
        with self.precision(n):
            return self.value(self.x(n))

    def walker(self) -> Callable[[int], arb]:
        """``at`` for one pass over the indices, which may draw each value from the one before."""
        return self.at

    def envelope(self, n: int) -> arb:
        with self.precision(n):
            return self.bound(self.x(n))

    def x(self, n: int) -> arb:
        return ball(self.rate) * (ball(self._fraction) + (self.whole - n))

    def precision(self, n: int) -> working_precision:
        # An exponent such as x²/2 must be right in absolute terms, however large it is.
        size = (self.whole - n).bit_length() + self._rate_bits
        return working_precision(ctx.prec + ((2 * size + self._lost_bits) | 31) + 1)


class Stretch(NamedTuple):
    """The indices first..last, endless for None, and the factors that weigh them."""

    first: int
    last: int | None
    factors: tuple[Factor, ...]


class Window(NamedTuple):
    """Per stretch, the coefficients kept; and a ball around zero that holds all that is not."""

    kept: list[dict[int, arb]]
    rest: arb
    log2_largest: int


def windowed_sum(family: Family, stretches: Sequence[Stretch], beside: arb | None = None) -> arb:
    """The sum over the stretches, at the working precision."""
    bits, deadline = ctx.prec, Deadline()
    found = window(family, stretches, beside)
    total = found.rest
    for stretch, kept in zip(stretches, found.kept, strict=True):
        walkers = [factor.walker() for factor in stretch.factors]
        for n, summand in kept.items():
            deadline.check()
            spare = 0
            if bits > _TAPERED_FROM_BITS:  # small summands need few bits
                with working_precision(_BOUND_BITS):
                    size = math.prod((f.envelope(n) for f in stretch.factors), start=summand)
                    spare = max(0, found.log2_largest - _log2_upper(size)) // 256 * 256
            with working_precision(max(_BOUND_BITS, bits - spare) + 32):
                summand = math.prod((at(n) for at in walkers), start=summand)
            total += summand
    return total


def window(family: Family, stretches: Sequence[Stretch], beside: arb | None = None) -> Window:
    """Keep what the working precision can see next to the largest summand, or to ``beside``."""
    bits, deadline = ctx.prec, Deadline()
    rays = [list(_rays(family, stretch)) for stretch in stretches]
    with working_precision(_BOUND_BITS + bits // 256 * 16):
        sizes = [ray.size() for some in rays for ray in some]
        sizes += [] if beside is None or beside.is_zero() else [beside]
        if not all(map(arb.is_finite, sizes)):  # more precision is needed
            return Window([{} for _ in stretches], arb.nan(), 0)
        largest = max(map(_log2_upper, sizes), default=0)
        cuts = [[(ray, *ray.cut(largest - bits)) for ray in some] for some in rays]
    kept: list[dict[int, arb]] = [{} for _ in stretches]
    rest = arb(0)
    for coefficients, some in zip(kept, cuts, strict=True):
        for ray, count, left_out in some:
            rest += left_out
            for n in range(ray.start, ray.start + count * ray.step, ray.step):
                deadline.check()
                coefficients[n] = ball(ray.c) * ray.kernel.at(n) + coefficients.get(n, 0)
    return Window(kept, rest, largest)


def alternation_lead(family: Family, factor: Factor, last: int) -> int:
    """By about how many bits the largest summand up to ``last`` exceeds all that cannot cancel.

    That is the summands at the two ends, and those of terms that do not alternate.
    """
    rays = list(_rays(family, Stretch(1, last, (factor,))))
    constants = {(ray.kernel, ray.start % 2): ray.c for ray in rays}
    steady = [ray for ray in rays if constants.get((ray.kernel, 1 - ray.start % 2)) != -ray.c]
    ends = [replace(ray, start=end) for ray in rays for end in (1, last)]
    largest, lasting = (
        max((_log2_upper(ray.size()) for ray in some), default=0) for some in (rays, steady + ends)
    )
    return 0 if largest == sys.maxsize else largest - lasting


@dataclass(frozen=True)
class _Ray:
    """One term c·z^n/n^s, z > 0, on n = start, start + step, … up to ``end``."""

    c: Expr
    kernel: Kernel
    factors: tuple[Factor, ...]
    start: int
    step: int
    end: int | None

    def size(self) -> arb:
        return ball(self.c) * self._envelope(self.start) * self.kernel.weight()(self.start)

    def cut(self, log2_negligible: int) -> tuple[int, arb]:
        """How many indices to keep, and a ball that holds the sum over the others."""
        length = None if self.end is None else (self.end - self.start) // self.step + 1
        count = 1
        while length is None or count < length:
            if count > limits.MAX_BUMPS // 2:
                raise SmoothintError(
                    f"over {limits.MAX_BUMPS} terms matter at this point: "
                    "delta is too wide or the sharpness too low"
                )
            rest = ball(self.c) * self._sum_from(self.start + count * self.step)
            if rest.is_finite() and _log2_upper(rest) < log2_negligible:
                return count, plus_minus(rest)
            count += 1 + count // (1 if count < 8 else 4)
        return length, arb(0)

    def _envelope(self, n: int) -> arb:
        return math.prod((f.envelope(n) for f in self.factors), start=self.kernel.modulus_power(n))

    def _sum_from(self, n: int) -> arb:
        """An upper bound, or nan. The envelope is log-concave: no later ratio exceeds the first."""
        weight, size = self.kernel.weight(), self._envelope(n)
        if n == self.end:
            return size * weight(n)
        ratio = self._envelope(n + self.step) / size
        count = None if self.end is None else (self.end - n) // self.step + 1
        # n^-s is log-concave for s <= 0, and otherwise log-convex, so below its chord.
        rise = (weight(n + self.step) / weight(n)).max(arb(1))
        if self.end is None or count is None:
            return size * weight(n) * _geometric(ratio * rise, None)
        rise = rise.max((weight(self.end) / weight(n)) ** (arb(1) / (count - 1)))
        if ratio * rise < 1:
            return size * weight(n) * _geometric(ratio * rise, count)
        return size * weight(n).max(weight(self.end)) * _geometric(ratio, count)


def _geometric(ratio: arb, count: int | None) -> arb:
    """At least 1 + ratio + ratio² + …, over ``count`` terms."""
    if ratio < 1:
        return 1 / (1 - ratio.upper())
    return arb.nan() if count is None else count * (ratio.upper().max(arb(1)).log() * count).exp()


def _rays(family: Family, stretch: Stretch) -> Iterator[_Ray]:
    """By parity, so that coefficients which vanish on one class do so exactly."""
    for parity in (0, 1):
        first = stretch.first + (stretch.first - parity) % 2
        last = None if stretch.last is None else stretch.last - (stretch.last - parity) % 2
        if last is not None and last < first:
            continue
        for term in on_parity(family, parity):
            kernel = kernel_of(term.z, term.s)
            peak = _peak(kernel, stretch.factors, first, last)
            yield _Ray(term.c, kernel, stretch.factors, peak, -2, first)
            if peak != last:
                yield _Ray(term.c, kernel, stretch.factors, peak + 2, 2, last)


def _peak(kernel: Kernel, factors: tuple[Factor, ...], first: int, last: int | None) -> int:
    """An index of the parity of ``first``, next to the largest value of the envelope."""
    with working_precision(128 + max(factor.whole.bit_length() | 63 for factor in factors)):
        pulls = [factor.pull() for factor in factors]
        slope = sum((a for a, _ in pulls), kernel.log_modulus()).mid()
        curvature = sum((b for _, b in pulls), arb(0)).mid()
        if last is not None and slope >= curvature * last:
            return last
        if not (curvature > 0 and slope > curvature * first):
            return first
        peak = max(first, int((slope / curvature).mid().floor().fmpz()))
    peak -= (peak - first) % 2
    return peak if last is None else min(peak, last)


def _log2_upper(value: arb) -> int:
    return log2_size(value.abs_upper()) if value.is_finite() else sys.maxsize
