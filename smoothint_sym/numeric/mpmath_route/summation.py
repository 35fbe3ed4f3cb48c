"""The sum of exp(iπ·turn·n)·g(n) over a range of any length, for a smooth g.

Terms near a rough point are added one by one. Between such points, the ends that are too small to
matter are cut off. What is still long is summed from differences at its two ends: by Euler's
transformation if it oscillates, and otherwise by Gregory's formula with an integral.
"""

import itertools
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from sympy import Expr, S

from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.mpmath_route import Context, Mpf, constant
from smoothint_sym.numeric.mpmath_route import quadrature
from smoothint_sym.numeric.mpmath_route.evaluator import out_of_reach
from smoothint_sym.numeric.mpmath_route.rough_points import exactly

_ADDED_PER_BIT = 8  # a range this short is added term by term
_MAX_ADDED = 100_000  # where nothing else applies
_MIN_SAMPLED = 1024


class Stretch(NamedTuple):
    """first <= n <= last, between the rough points ``left`` and ``right``. None is no end."""

    first: int
    last: int | None
    left: int
    right: int | None


@dataclass
class Strand:
    """A smooth function g times the wave exp(iπ·turn·n), which can be summed over n."""

    mp: Context
    g: Callable[[Mpf], Mpf]
    turn: Expr = S.Zero
    rough: tuple[int, ...] = ()
    is_smooth: bool = True
    scale: Mpf = 0  # the size of the largest part so far, which errors are measured against

    def sum(self, first: int, last: int | None) -> Mpf:
        parts, margin, points = [], self.mp.prec, sorted({0, *self.rough})
        for left, right in zip(points, [*points[1:], None], strict=True):
            near = _least(last, left + margin)
            parts.append(self._added(first, near))
            first = max(first, near + 1)
            end = last if right is None else _least(last, right - margin)
            if end is None or first <= end:
                parts.append(self._long(Stretch(first, end, left, right)))
                first = first if end is None else end + 1
        return self.mp.fsum(parts)

    @property
    def _tolerance(self) -> Mpf:
        return self.mp.ldexp(self.scale, 4 - self.mp.prec)

    def _phase(self, x: Mpf | int) -> Mpf:
        """exp(iπ·turn·x)."""
        if self.turn == 0:
            return 1
        if self.turn == 1:  # only ever at a whole x
            return 1 - 2 * (int(x) % 2)
        with self.mp.extraprec(max(0, self.mp.mag(x)) + 8):
            return self.mp.expjpi(constant(self.mp, self.turn) * x)

    def _at(self, n: int) -> Mpf:
        return self.g(exactly(self.mp, n))

    def _added(self, first: int, last: int) -> Mpf:
        terms = [self._at(n) * self._phase(n) for n in range(first, last + 1)]
        self.scale = max([self.scale, *map(abs, terms)])
        return self.mp.fsum(terms)

    def _long(self, stretch: Stretch) -> Mpf:
        mp = self.mp
        first, last, left, right = stretch = self._trimmed(stretch)
        if self.turn == 0 or not self.is_smooth or self._is_short(stretch):
            return self._by_gregory(stretch)
        # The j-th term of Euler's transformation is about j!/(distance·|1 - ω|)^j.
        gap = 2 * mp.sinpi(constant(mp, self.turn) / 2)
        reach = int(3 * mp.prec / gap)
        low = max(first, left + reach)
        high = last if right is None else _least(last, right - reach)
        if high is not None and high - low < 2 * reach:
            return self._by_gregory(stretch)
        parts = [self._by_gregory(stretch._replace(last=low - 1)), self._by_euler(low, 1, gap)]
        if high is not None:
            parts += [self._by_euler(high, -1, gap)]
            parts += [self._by_gregory(stretch._replace(first=high + 1))]
        return mp.fsum(parts)

    def _is_short(self, stretch: Stretch) -> bool:
        most = _ADDED_PER_BIT * self.mp.prec if self.is_smooth else _MAX_ADDED
        return stretch.last is not None and stretch.last - stretch.first < most

    def _trimmed(self, stretch: Stretch) -> Stretch:
        """The stretch without the ends that add nothing, judged from samples."""
        while True:
            first, last = stretch.first, stretch.last
            samples = list(self._samples(first, last))
            # About ``distance`` terms have a sample's size, but oscillating ones add up to less.
            sizes = (size * (distance if self.turn == 0 else 1) for _, size, distance in samples)
            self.scale = max([self.scale, *sizes])
            tolerance = self._tolerance
            kept = [k for k, (_, size, far) in enumerate(samples) if size * far > tolerance]
            if not kept:
                return stretch._replace(last=first - 1)
            low = samples[kept[0] - 1][0] if kept[0] else first
            high = samples[kept[-1] + 1][0] if kept[-1] + 1 < len(samples) else last
            stretch = stretch._replace(first=low, last=high)
            if high is None or high - low < self.mp.prec:
                return stretch
            # Samples are sparse around a peak, so look again while that narrows the stretch.
            if low == first if last is None else 2 * (high - low) > last - first:
                return stretch

    def _samples(self, first: int, last: int | None) -> Iterator[tuple[int, Mpf, int]]:
        """(n, |g(n)|, distance from the nearer end), ever sparser away from the ends."""
        reach = (
            first.bit_length() + 8 * self.mp.prec if last is None else (last - first).bit_length()
        )
        offsets, exponent = {0}, 0
        while exponent < reach - (last is not None):
            offsets.add(1 << exponent)
            exponent += 1 + exponent // 8
        points = {first + offset for offset in offsets}
        if last is None:
            points |= {first << k for k in (0, 1, 2, 4)}
        else:
            points |= {last - offset for offset in offsets}
            points |= {first + (last - first) * k // 8 for k in range(8)}
        for n in sorted(points):
            try:
                with self.mp.workprec(32):
                    size = abs(self._at(n))
                    if not (size and self.is_smooth):  # one zero says nothing of its neighbours
                        size = max(size, *(abs(self._at(n + k)) for k in (1, 2, 3)))
            except UndecidedError:
                if n - first < _MIN_SAMPLED:
                    raise
                return  # as for 2^-(2^n): the samples so far have to settle it
            yield n, size, 1 + _least(None if last is None else last - n, n - first)
            if not size and n - first > _MIN_SAMPLED**2 and last is None:
                return

    def _by_gregory(self, stretch: Stretch) -> Mpf:
        mp, (first, last, left, right) = self.mp, stretch
        if last is not None and self._is_short(stretch):
            return self._added(first, last)
        if not self.is_smooth:
            raise out_of_reach("its terms are not smooth, and too many to add")

        def f(x: Mpf) -> Mpf:
            return self.g(x) * self._phase(x)

        def correction(n: int, step: int) -> Mpf:
            return self._from_differences(
                lambda k: f(exactly(mp, n + step * k)), _gregory_coefficients, 1
            )

        if last is None:
            integral = quadrature.outwards(mp, f, first, None, first - left, self._tolerance)
            return integral + correction(first, 1)
        middle = last if right is None else (first + last) // 2
        integral = quadrature.outwards(mp, f, first, middle, first - left, self._tolerance)
        if right is not None:
            integral -= quadrature.outwards(mp, f, last, middle, right - last, self._tolerance)
        return integral + correction(first, 1) + correction(last, -1)

    def _by_euler(self, n: int, step: int, gap: Mpf) -> Mpf:
        """The sum from n on in the direction ``step``: Σ ω^j/(1 - ω)^(j+1)·Δ^j g(n)."""

        def coefficients(mp: Context) -> Iterator[Mpf]:
            omega = mp.mpf(1) * self._phase(step)
            return (omega**j / (1 - omega) ** (j + 1) for j in itertools.count())

        noise = 3 - self.mp.mag(gap)
        found = self._from_differences(lambda k: self._at(n + step * k), coefficients, noise)
        return found * self._phase(n)

    def _from_differences(
        self,
        value: Callable[[int], Mpf],
        coefficients: Callable[[Context], Iterator[Mpf]],
        noise: int,
    ) -> Mpf:
        """Σ c_j·Δ^j value(0), where each order costs ``noise`` bits of the values."""
        mp, tolerance = self.mp, self._tolerance
        for count in (6, mp.prec // 3, 2 * mp.prec):
            with mp.extraprec(noise * count + 16):
                diagonal: list[Mpf] = []
                total, small = mp.zero, 0
                for j, coefficient in zip(range(count), coefficients(mp), strict=False):
                    diagonal = [*itertools.accumulate(diagonal, operator.sub, initial=value(j))]
                    total += (term := coefficient * diagonal[-1])
                    small = small + 1 if abs(term) <= tolerance else 0
                    if small == 3:
                        return total
        raise out_of_reach("the differences of its terms do not settle")


def _gregory_coefficients(mp: Context) -> Iterator[Mpf]:
    """1/2, -1/12, 1/24, ...: those of 1/log(1 + x) - 1/x."""
    known, logarithm = [mp.one], []
    for j in itertools.count(1):
        logarithm.append(mp.mpf((-1) ** (j + 1)) / (j + 1))
        known.append(mp.fdot(logarithm, reversed(known)))
        yield known[-1]


def _least(bound: int | None, other: int) -> int:
    return other if bound is None else min(bound, other)
