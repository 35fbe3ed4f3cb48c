"""Enclosures of a family's sums at the working precision."""

import math
from functools import lru_cache
from typing import NamedTuple

from flint import arb, ctx
from sympy import Expr

from smoothint_sym.exact.balls import ball, log2_size, working_precision
from smoothint_sym.exact.zero import height_bits
from smoothint_sym.series.family import Family, constant_part, numeric_terms
from smoothint_sym.series.power import direct
from smoothint_sym.series.power.kernel import Kernel, kernel_of
from smoothint_sym.series.power.remainder import remainder


class _Part(NamedTuple):
    c: Expr
    log2_c: int
    kernel: Kernel

    def log2_remainder(self, first: int) -> float:
        """About log2 of |c·Σ z^n/n^s| from ``first`` on."""
        return self.log2_c + self.kernel.log2_size(first) + self.kernel.log2_reach(first)

    def is_falling(self, first: int) -> bool:
        """While a term with s < 0 still rises, its first value says nothing of its sum."""
        kernel = self.kernel
        return kernel.growth < 0 and kernel.decay(first) > max(1, -2 * kernel.order)


class Sums:
    """One family's enclosures, with its constants kept between calls."""

    def __init__(self, family: Family) -> None:
        self.family = family
        self._parts = []
        for term in numeric_terms(family):
            with working_precision(128 + height_bits(term.c)):
                size = log2_size(ball(term.c))
            self._parts.append(_Part(term.c, size, kernel_of(term.z, term.s)))
        self._constant = (0, arb(0))  # the most precise so far, with its precision
        self._plan = lru_cache(maxsize=256)(self._make_plan)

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
        return self._combined(n, subtracts=True)

    def remainder(self, n: int) -> arb:
        """Σ c·R(n)."""
        return self._combined(n, subtracts=False)

    def _combined(self, n: int, *, subtracts: bool) -> arb:
        """Σ c·R(n), or the constant less that, each part only as accurate as the largest needs."""
        bits, first = ctx.prec, n + 1
        total, largest, parts = self._plan(first.bit_length(), bits, subtracts)
        if len(parts) > 1:
            largest = max(largest, *(part.log2_remainder(first) for _, part in parts))
        for factor, part in parts:
            is_minor = largest > -math.inf and part.is_falling(first)
            spare = largest - part.log2_remainder(first) - 8 if is_minor else 0
            if spare > bits:
                with working_precision(64):
                    rest = direct.tail_bound(part.kernel, first)
            elif spare > 32:
                with working_precision(max(32, bits - int(spare) // 32 * 32)):
                    rest = remainder(part.kernel, n)
            else:
                rest = remainder(part.kernel, n)
            total += factor * rest
        return total

    def _make_plan(
        self, length: int, bits: int, subtracts: bool
    ) -> tuple[arb, float, list[tuple[arb, _Part]]]:
        """What all indices of one bit length share: a ball to start from, its log2, and the parts
        still to add. Parts that are below the precision at all of them are bounded once.
        """
        low = 1 << (length - 1)
        start = self.constant() if subtracts else arb(0)
        beside = log2_size(start) if abs(start) > 0 else -math.inf
        least = max([beside, *(part.log2_remainder(2 * low) for part in self._parts)])
        parts = []
        for part in self._parts:
            factor = -ball(part.c) if subtracts else ball(part.c)
            if part.is_falling(low) and part.log2_remainder(low) < least - bits - 8:
                start += factor * direct.tail_bound(part.kernel, low)
            else:
                parts.append((factor, part))
        return start, beside, parts


@lru_cache(maxsize=256)
def sums_of(family: Family) -> Sums:
    return Sums(family)
