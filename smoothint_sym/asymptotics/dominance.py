"""Reading a sign off an expansion: on a range of N, or for all N from some point on."""

from collections.abc import Callable

from flint import arb

from smoothint_sym import limits
from smoothint_sym.asymptotics.coefficients import Coefficient, enclosure, sign_of
from smoothint_sym.asymptotics.expansion import Bounds, Expansion, Summand
from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.asymptotics.wave import FLAT, Wave
from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import ball_sign, working_precision
from smoothint_sym.exact.threads import cached_property

_GUARD_BITS = 128
_MAX_HEIGHT_BITS = 8000


def least_start(holds_from: Callable[[int], bool], least: int) -> int | None:
    """A small N₁ >= least that passes the test, or None if none up to the limit on N does."""
    low, high = least - 1, least
    while not holds_from(high):
        checkpoint()
        if high >= limits.MAX_INDEX:
            return None
        low, high = high, min(limits.MAX_INDEX, high * (2 if high < 1024 else high))
    while high - low > 1 + high // 64:  # the very least N₁ is not needed
        middle = between(low, high)
        low, high = (low, middle) if holds_from(middle) else (middle, high)
    return high


def between(low: int, high: int) -> int:
    """The middle of a range: of its logarithms, if it is wide."""
    gap = high.bit_length() - low.bit_length()
    return low << gap // 2 if gap > 2 else (low + high) // 2


def amplitudes(expansion: Expansion) -> Bounds:
    """Pairs (τ, ε) that bound the waves and the error: |a·cos + b·sin| <= √(a² + b²)."""
    squares: dict[tuple[Scale, Wave], arb] = {}
    for c, scale, wave in expansion.terms:
        if wave != FLAT:
            size, cosine = enclosure(c).abs_upper(), Wave(wave.turn)
            squares[scale, cosine] = squares.get((scale, cosine), arb(0)) + size * size
    bounds = dict(expansion.errors)
    for (scale, _), square in squares.items():
        bounds[scale] = (bounds.get(scale, arb(0)) + square.abs_upper().sqrt()).abs_upper()
    return bounds


def leading_term(expansion: Expansion) -> Summand | None:
    """The term that in the end outweighs all the others and the error, if there is one."""
    top = expansion.top_term
    if top is None or top.wave != FLAT or not sign_of(top.coefficient):
        return None
    if expansion.top_scale is None or expansion.top_scale.compare(top.scale) > 0:
        return None
    rival = amplitudes(expansion).get(top.scale)
    return top if rival is None or rival < abs(enclosure(top.coefficient)) else None


def sign_start(expansion: Expansion, least: int = 0) -> int | None:
    """An N₁ from which the leading term fixes the sign; None if there is none within the limit."""
    leader = leading_term(expansion)
    if leader is None:
        return None
    bound = LowerBound(expansion, sign_of(leader.coefficient) or 0)
    return least_start(lambda n: bound.outweighs_from(leader.scale, n), max(least, expansion.start))


class LowerBound:
    """g(N) <= sign·f(N): the terms without a wave, less all that the others can take away."""

    def __init__(self, expansion: Expansion, sign: int) -> None:
        self._terms: list[tuple[Scale, Coefficient]] = [
            (scale, c * sign) for c, scale, wave in expansion.terms if wave == FLAT
        ]
        self._terms += [(scale, -size) for scale, size in amplitudes(expansion).items()]
        self._root = -1  # the last N found at which g is positive, and at N + 1 is not

    @cached_property
    def _height(self) -> int:
        return min(max((scale.height for scale, _ in self._terms), default=0), _MAX_HEIGHT_BITS)

    def _precision(self, n: int) -> working_precision:
        return working_precision((_GUARD_BITS + 2 * n.bit_length() + self._height) | 63)

    def outweighs_from(self, leader: Scale, start: int) -> bool:
        """Whether the terms of this scale exceed all negative terms, at every N >= start."""
        with self._precision(start):
            total = arb(0)
            for scale, c in self._terms:
                if scale == leader:
                    total += enclosure(c)
                elif not (value := enclosure(c)) > 0:
                    ratio = scale.over(leader)
                    if not ratio.falls_from(start):
                        return False
                    total -= abs(value) * ratio.at(start)
            return total > 0

    def is_positive_at(self, n: int) -> bool:
        with self._precision(n):
            return sum((enclosure(c) * scale.at(n) for scale, c in self._terms), arb(0)) > 0

    def reach(self, low: int, high: int) -> int:
        """An N <= high up to which g is proved positive, given that it is so at low."""
        while high > low:
            checkpoint()
            if not self.is_positive_at(high):
                if not low <= self._root < high:
                    self._root = self._last_positive(low, high)
                high = self._root
            if high == low or self._is_positive_between(low, high):
                break
            high = between(low, high)
        return high

    def _relative(self, n: int) -> list[tuple[Scale, arb]]:
        """The terms divided by the scale of the one that is largest at n."""
        unit, _ = max(self._terms, key=lambda t: (abs(enclosure(t[1])) * t[0].at(n)).mid())
        return [(scale.over(unit), enclosure(c)) for scale, c in self._terms]

    def _is_positive_between(self, low: int, high: int) -> bool:
        """Whether g is proved positive on the whole range, given that it is at both ends."""
        with self._precision(high):
            terms = self._relative(low)
            trends = [(ratio.direction_between(low, high), ball_sign(c)) for ratio, c in terms]
            ways = {None if a is None or b is None else a * b for a, b in trends} - {0}
            if ways in ({1}, {-1}):  # all terms move one way, so g/unit lies between its ends
                return True
            plain, at_low, slope = arb(0), arb(0), arb(0)
            for ratio, c in terms:
                values = c * ratio.between(low, high)
                plain += values
                at_low += c * ratio.at(low)
                slope += values * ratio.log_slope(low, high)
            by_mean_value = at_low + slope * (arb(high) / low).log()
            return plain > 0 or ball_sign(slope) is not None or by_mean_value > 0

    def _last_positive(self, low: int, high: int) -> int:
        """An N where g is positive and at N + 1 is not, by bisection and Newton's method."""
        near, tries = low, 0
        while high - low > 1:
            checkpoint()
            guess, tries = self._newton(near) if high < 2 * low else None, tries + 1
            if guess is None or not low <= guess <= high or tries % 16 == 0:
                guess = between(low, high)
            near = min(max(guess, low + 1), high - 1)
            low, high = (near, high) if self.is_positive_at(near) else (low, near)
        return low

    def _newton(self, n: int) -> int | None:
        with self._precision(n):
            value, slope = arb(0), arb(0)
            for ratio, c in self._relative(n):
                part = c.mid() * ratio.at(n)
                value, slope = value + part, slope + part * ratio.log_slope(n, n)
            step = n * value / slope
            return n - int(step.mid().floor().fmpz()) if abs(step) < n else None
