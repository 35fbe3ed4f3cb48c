"""The remainder of a general term in balls: terms added one by one, and an expansion beyond."""

import math
from collections.abc import Callable
from functools import lru_cache

from flint import arb, ctx

from smoothint_sym import limits
from smoothint_sym.asymptotics.expansion import Expansion, Summand, Truncation
from smoothint_sym.asymptotics.scale import INDEX, UNIT
from smoothint_sym.errors import UndecidedError, quoted
from smoothint_sym.exact.balls import ball, plus_minus, working_precision
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.expression import Span
from smoothint_sym.series.general.behaviour import BITS, Behaviour

_STEEP = 1 / 256  # of |log z|: from here on, adding terms is quicker than a long expansion
_STRIDE = 16  # between the remembered values below the anchor
_EXACT_POWERS = 2


class Remainders:
    """R(n) of one term, with the expansions and sums that many n share."""

    def __init__(self, behaviour: Behaviour, finite_sum: Callable[[int, int], arb]) -> None:
        self.behaviour, self._finite_sum = behaviour, finite_sum
        self._expansion = lru_cache(maxsize=32)(self._make_expansion)
        self._ladder = lru_cache(maxsize=4)(self._make_ladder)

    def expansion(self, truncation: Truncation) -> Expansion:
        return self._expansion(truncation, ctx.prec)

    def _make_expansion(self, truncation: Truncation, _bits: int) -> Expansion:
        extra = self.behaviour.extra_order
        if extra is not None:
            found = self.behaviour.summed(truncation, extra)
            if any(scale.trend >= 0 for scale in found.errors):
                raise self._unreached()
            return found
        # The error grows, so the expansion fixes no constant: R is minus the sum from the start.
        early = Truncation(truncation.order, exact=truncation.exact)
        found = self.behaviour.summed(early, self.behaviour.order - 2)
        at_start = -self._added(self.behaviour.first, found.start + 1) - found.ball_at(found.start)
        return (found + Expansion.of([Summand(at_start, UNIT)])).valid_from(truncation.start)

    def at(self, n: int) -> arb:
        bits = ctx.prec | 63
        # Γ(n) and exp(n) lose about as many bits as n has.
        with working_precision(bits + 33 + (2 * n.bit_length() | 63) + 1):
            if self.behaviour.extra_order is None:
                return self._minus_head(n, bits)
            if self._is_steep and self.behaviour.converges:
                return self._walked(n, 1, bits)
            anchor = self._anchor(bits)
            return self._far_out(n, bits) if n >= anchor else self._below_anchor(n, anchor, bits)

    @cached_property
    def _is_steep(self) -> bool:
        top = self.behaviour.rough.top_scale
        if top is None or not top.elasticity:
            return top is None
        steepest, c = top.elasticity[0]
        with working_precision(BITS):
            return steepest.compare(INDEX) > 0 or (steepest == INDEX and abs(ball(c)) > _STEEP)

    def _walked(self, n: int, direction: int, bits: int) -> arb:
        """Add terms onwards from n, or backwards, until a short expansion bounds the rest."""
        with working_precision(BITS):
            rough = self.expansion(Truncation(2, exact=_EXACT_POWERS))
        total, largest, at, first = arb(0), arb(0), n, self.behaviour.first
        while True:
            if at >= rough.start:
                rest = rough.ball_at(at)
            else:
                rest = self._crude(at, rough) if direction > 0 else -self._added(first, at + 1)
            if rest.is_finite():
                largest = largest.max((total + rest).abs_lower())
            if rest.rad() <= largest * arb((1, -bits)) or (at < rough.start and direction < 0):
                return total + rest
            if abs(at - n) > limits.MAX_ADDED_TERMS:
                raise self._unreached()
            following = max(first - 1, at + direction * max(8, abs(at - n) // 4))
            piece = self._finite_sum(min(at, following) + 1, max(at, following) + 1)
            total, at = total + direction * piece, following
            if not piece.is_finite():
                return piece
            largest = largest.max(piece.abs_upper())

    def _crude(self, n: int, rough: Expansion) -> arb:
        """R(n) below the expansion's start, from the largest term on each of a few ranges."""
        total, width = rough.ball_at(rough.start), 1
        for _ in range(256):
            if n >= rough.start:
                return total
            high = min(n + width, rough.start)
            total += plus_minus(self.behaviour.tree.over(Span(n + 1, high)) * (high - n))
            n, width = high, max(2 * width, 1) if 4 * width < high else width * 5 // 4 + 1
        return arb.nan()

    def _minus_head(self, n: int, bits: int) -> arb:
        first = self.behaviour.first
        if n - first > 4 * bits:
            if self._is_steep:
                return self._walked(n, -1, bits)
            if n - first > 64 * bits:
                found = self.expansion(Truncation(self._order(n, bits), exact=_EXACT_POWERS))
                if n >= found.start and (value := found.ball_at(n)).rel_accuracy_bits() >= bits:
                    return value
        return -self._added(first, n + 1)

    @cached_property
    def _distance(self) -> float:
        """The least |log z| over the factors z^n, complex ones included; 2π for z = 1."""
        with working_precision(BITS):
            parts = (
                math.hypot(float(ball(t.scale.ratio).log()), math.pi * float(ball(t.wave.turn)))
                for t in self.behaviour.rough.terms
                if t.scale.ratio != 1 or t.wave.turn != 0
            )
            return max(min([2 * math.pi, *parts]), 1e-300)

    def _anchor(self, bits: int) -> int:
        """An n from which an expansion of moderate order reaches this precision."""
        reach = max(3 * bits, int(bits / self._distance), 4 * self.behaviour.rough.start)
        first = self.behaviour.first
        return max(first, reach if reach > 4 * first else min(reach, 4 * first))

    def _order(self, n: int, bits: int) -> int:
        """Each further power gains the factor n/radius, or n·e·distance/order as they diverge."""
        order, radius = 1, max(1, self.behaviour.rough.start // 2)
        while order < bits:
            loss = max(math.log2(radius), math.log2(order / (math.e * self._distance)))
            if order * (math.log2(n) - loss) > bits + 8:
                break
            order += 1 + order // 16
        return order + 1

    def _far_out(self, n: int, bits: int) -> arb:
        # Neighbouring n share an expansion, whose error is bounded from a round start below them.
        anchor = self._anchor(bits)
        start = anchor << (n // anchor).bit_length() // 2 * 2 >> 1 if n >= 2 * anchor else anchor
        start, order, total = min(start, n), self._order(min(start, n), bits), arb(0)
        for _ in range(4):
            found = self.expansion(Truncation(order, start, exact=_EXACT_POWERS))
            if found.start <= n:
                error = sum((size * scale.at(n) for scale, size in found.errors.items()), arb(0))
                value, top = found.ball_at(n), found.top_term
                size = abs(total + value).lower().max(top.scale.at(n) / n if top else arb(0))
                if error <= size * arb((1, -bits)):
                    return total + value
            if 3 * n < limits.MAX_ADDED_TERMS // 8:
                total, n, start = total + self._finite_sum(n + 1, 4 * n + 1), 4 * n, 4 * n
            order += order // 2
        raise self._unreached()

    def _make_ladder(self, anchor: int, bits: int) -> list[arb]:
        """R at the anchor, and later at every ``_STRIDE``-th index below it."""
        return [self._far_out(anchor, bits)]

    def _below_anchor(self, n: int, anchor: int, bits: int) -> arb:
        if anchor - n > limits.MAX_ADDED_TERMS:
            raise self._unreached()
        ladder, rungs = self._ladder(anchor, bits), (anchor - n) // _STRIDE
        while len(ladder) <= rungs:
            top = anchor - (len(ladder) - 1) * _STRIDE
            ladder.append(ladder[-1] + self._finite_sum(top - _STRIDE + 1, top + 1))
        return ladder[rungs] + self._finite_sum(n + 1, anchor - rungs * _STRIDE + 1)

    def _added(self, first: int, stop: int) -> arb:
        if stop - first > limits.MAX_ADDED_TERMS:
            raise self._unreached()
        return self._finite_sum(first, stop)

    def _unreached(self) -> UndecidedError:
        return UndecidedError(
            f"the sum of {quoted(self.behaviour.tree.text())} needs more than "
            f"{limits.MAX_ADDED_TERMS:,} terms before its expansion gives these digits"
        )
