"""Enclosures of a family's sums at the working precision."""

import math
from functools import lru_cache

from flint import arb, ctx

from smoothint_sym.errors import TimeLimitError, UndecidedError
from smoothint_sym.exact.balls import ball, log2_size, working_precision
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.series.family import Family, constant_part, numeric_terms
from smoothint_sym.series.running_sums import RunningSums
from smoothint_sym.series.term import Term

_FAR_ABOVE = 2**1000


class Sums:
    """One family's enclosures, with its constants kept between calls."""

    def __init__(self, family: Family) -> None:
        self.family = family
        self._terms = numeric_terms(family)
        self._first = max(family.first_index, 1)  # the terms take over from the early values here
        self._constant = (0, arb(0))  # the most precise so far, with its precision
        self._failed_from = math.inf  # a precision at which the remainders were out of reach
        self._plan = lru_cache(maxsize=256)(self._make_plan)

    def coefficient(self, n: int) -> arb:
        if n < 1:
            return ball(self.family.early_values[n - 1])
        return sum((term.ball_at(n) for term in self._terms), arb(0))

    def _early_sum(self, n: int) -> arb:
        values = self.family.early_values[: n - self.family.first_index + 1]
        return sum(map(ball, values), arb(0))

    def constant(self) -> arb:
        """L in S(N) = L - R(N): the total of a convergent family."""
        if self._constant[0] < ctx.prec:
            parts = (term.remainder(self._first - 1) for term in self._terms)
            total = sum(parts, self._early_sum(0))
            is_zero = total.contains(0) and constant_part(self.family) == 0
            self._constant = (ctx.prec, arb(0) if is_zero else total)
        return self._constant[1]

    def partial_sum(self, n: int) -> arb:
        count = n - self._first + 1
        if count <= ctx.prec // 2 or all(term.adds_terms_up_to(n) for term in self._terms):
            heads = (term.finite_sum(self._first, n + 1) for term in self._terms if n > 0)
            return sum(heads, self._early_sum(n))
        if ctx.prec < self._failed_from or not self._running.reaches(count):
            try:
                found = self._combined(n, subtracts=True)
            except UndecidedError as error:
                if isinstance(error, TimeLimitError) or not self._running.reaches(count):
                    raise
                self._failed_from = ctx.prec
            else:
                if not (self._has_cancelled(found, n) and self._running.reaches(count)):
                    return found
        return self._early_sum(0) + self._running.of_first(count)

    def _has_cancelled(self, found: arb, n: int) -> bool:
        """Whether S(n) is lost beside the total, as it is far before the peak of x^n/n!."""
        if not found.contains(0) or found.is_zero():
            return False
        return bool(abs(self.constant()) > abs(self.coefficient(n)) * _FAR_ABOVE)

    @cached_property
    def _running(self) -> RunningSums:
        return RunningSums(self.family.formula, self._first)

    def remainder(self, n: int) -> arb:
        """R(n), the tail of a convergent family."""
        if n < 0:
            return self.constant() - self._early_sum(n)
        return self._combined(n, subtracts=False)

    def _combined(self, n: int, *, subtracts: bool) -> arb:
        """R(n), or the constant less that, each part only as accurate as the largest needs."""
        bits, first = ctx.prec, n + 1
        total, largest, parts = self._plan(first.bit_length(), bits, subtracts)
        if len(parts) > 1:
            largest = max(largest, *(term.log2_remainder(first) for _, _, term in parts))
        for factor, normalised, term in parts:
            is_minor = largest > -math.inf and term.is_falling(first)
            spare = largest - term.log2_remainder(first) - 8 if is_minor else 0
            if spare > bits:
                with working_precision(64):
                    rest = normalised.tail_bound(first)
            elif spare > 32:
                with working_precision(max(32, bits - int(spare) // 32 * 32)):
                    rest = normalised.remainder(n)
            else:
                rest = normalised.remainder(n)
            total += factor * rest
        return total

    def _make_plan(
        self, length: int, bits: int, subtracts: bool
    ) -> tuple[arb, float, list[tuple[arb, Term, Term]]]:
        """What all indices of one bit length share: the sum so far, its log2, and the terms still
        to add. Terms that are below the precision at all those indices are bounded once.
        """
        low = 1 << (length - 1)
        start = self.constant() if subtracts else arb(0)
        beside = log2_size(start) if abs(start) > 0 else -math.inf
        least = max([beside, *(term.log2_remainder(2 * low) for term in self._terms)])
        parts = []
        for term in self._terms:
            c, normalised = term.normalised
            if term.is_falling(low) and term.log2_remainder(low) < least - bits - 8:
                start += term.tail_bound(low)
            else:
                parts.append((-ball(c) if subtracts else ball(c), normalised, term))
        return start, beside, parts


@lru_cache(maxsize=256)
def sums_of(family: Family) -> Sums:
    return Sums(family)
