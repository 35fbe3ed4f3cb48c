"""Enclosures of a family's sums at the working precision: the choice among the algorithms."""

import math
from functools import lru_cache

from flint import arb, ctx

from smoothint_sym.numeric import direct, euler_maclaurin, unit
from smoothint_sym.numeric.kernel import Kernel, kernel_of
from smoothint_sym.series.balls import ball, log2_size, working_precision
from smoothint_sym.series.family import Family, constant_part, numeric_terms
from smoothint_sym.series.zero import height_bits


def remainder(kernel: Kernel, n: int) -> arb:
    """R(n) = L - Σ_{k<=n} z^k/k^s, computed directly: the tail, where the series converges."""
    if kernel.growth == 0:
        return unit.tail(kernel, n + 1)
    if kernel.growth < 0:
        if _prefers_direct(kernel, direct.tail_length(kernel, n + 1, ctx.prec)):
            return direct.tail(kernel, n + 1)
        return euler_maclaurin.range_sum(kernel, n + 1, None)
    if n == 0:
        return arb(0)
    if _prefers_direct(kernel, direct.growing_length(kernel, n, ctx.prec)):
        return -direct.growing_sum(kernel, n)
    return -euler_maclaurin.range_sum(kernel, 1, n + 1)


def _prefers_direct(kernel: Kernel, length: float) -> bool:
    return kernel.rate > euler_maclaurin.MAX_RATE or length < 3 * ctx.prec


class Sums:
    """One family's enclosures, with its constants kept between calls."""

    def __init__(self, family: Family) -> None:
        self.family = family
        self._parts = []
        for term in numeric_terms(family):
            with working_precision(128 + height_bits(term.c)):
                self._parts.append((term.c, log2_size(ball(term.c)), kernel_of(term.z, term.s)))
        self._constant = (0, arb(0))  # the most precise so far, with its precision

    def coefficient(self, n: int) -> arb:
        return sum((ball(c) * kernel.at(n) for c, _, kernel in self._parts), arb(0))

    def constant(self) -> arb:
        """Σ c·L: the total of a convergent family."""
        if self._constant[0] < ctx.prec:
            total = arb(0)
            if constant_part(self.family) != 0:
                for c, _, kernel in self._parts:
                    term = kernel.term
                    is_closed = kernel.growth >= 0 or term.s == 1
                    total += ball(c) * (ball(term.constant) if is_closed else remainder(kernel, 0))
            self._constant = (ctx.prec, total)
        return self._constant[1]

    def partial_sum(self, n: int) -> arb:
        if n <= ctx.prec // 2:
            heads = (ball(c) * direct.finite_sum(kernel, 1, n + 1) for c, _, kernel in self._parts)
            return sum(heads, arb(0))
        constant = self.constant()
        is_sized = constant.is_finite() and not constant.contains(0)
        return constant - self.remainder(n, log2_size(constant) if is_sized else -math.inf)

    def remainder(self, n: int, log2_beside: float = -math.inf) -> arb:
        """Σ c·R(n), each part only as accurate as the largest, or 2^log2_beside, calls for."""
        bits, first = ctx.prec, n + 1
        sizes = [size + k.log2_size(first) + k.log2_reach(first) for _, size, k in self._parts]
        largest = max([log2_beside, *sizes])
        total = arb(0)
        for (c, _, kernel), size in zip(self._parts, sizes, strict=True):
            # While a term with s < 0 still rises, its first value says nothing of its sum.
            is_falling = kernel.growth < 0 and kernel.decay(first) > max(1, -2 * kernel.order)
            spare = largest - size - 8 if is_falling else 0
            if spare > bits:
                with working_precision(64):
                    part = direct.tail_bound(kernel, first)
            elif spare > 32:
                with working_precision(max(32, bits - int(spare) // 32 * 32)):
                    part = remainder(kernel, n)
            else:
                part = remainder(kernel, n)
            total += ball(c) * part
        return total


@lru_cache(maxsize=256)
def sums_of(family: Family) -> Sums:
    return Sums(family)
