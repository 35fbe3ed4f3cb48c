"""Reading a sign off an estimate: on a range of N, or for all N from some point on."""

from functools import cmp_to_key

from flint import arb

from smoothint_sym import limits
from smoothint_sym.deadline import Deadline
from smoothint_sym.exact.balls import ball, ball_sign, plus_minus, working_precision
from smoothint_sym.exact.zero import height_bits, sign
from smoothint_sym.prover.estimate import Estimate, Scale

by_growth = cmp_to_key(Scale.compare)


def leading_scale(estimate: Estimate) -> Scale | None:
    """The scale of the term that outgrows every other term and every error, if one does."""
    if not estimate.terms:
        return None
    leader = max(estimate.terms, key=by_growth)
    rivals = [*(scale for scale in estimate.terms if scale != leader), *estimate.errors]
    return leader if all(leader.compare(scale) > 0 for scale in rivals) else None


def eventual_start(estimate: Estimate, leader: Scale, least: int, deadline: Deadline) -> int | None:
    """An N₁ >= least from which the leading term fixes the sign; None if beyond the limit on N."""
    low, high = least - 1, least
    while not _outweighs(estimate, leader, high):
        deadline.check()
        if high >= limits.MAX_INDEX:
            return None
        low, high = high, min(limits.MAX_INDEX, high * (2 if high < 1024 else high))
    while high - low > 1 + high // 64:  # the least N₁ is not needed, only a small one
        gap = high.bit_length() - low.bit_length()
        middle = low << gap // 2 if gap > 2 else (low + high) // 2
        low, high = (low, middle) if _outweighs(estimate, leader, middle) else (middle, high)
    return high


def _outweighs(estimate: Estimate, leader: Scale, start: int) -> bool:
    """Whether the leading term exceeds all that opposes it, at every N >= start."""
    leading = estimate.terms[leader]
    with working_precision(_bits(estimate, start)):
        opposing = [(s, ball(c)) for s, c in estimate.terms.items() if sign(c) != sign(leading)]
        total = arb(0)
        for scale, size in [*opposing, *estimate.errors.items()]:
            ratio = _Ratio(scale, leader)
            if not ratio.falls_from(start):
                return False
            total += abs(size) * ratio.at(start)
        return total < abs(ball(leading))


def sign_between(estimate: Estimate, low: int, high: int) -> int | None:
    """The sign for every real N from low >= 3 to high, if the estimate shows one."""
    if not estimate.terms:
        return None
    with working_precision(_bits(estimate, high)):
        unit = _largest_at(estimate, low)
        error = arb(0)
        for scale, bound in estimate.errors.items():
            error += plus_minus(bound * _Ratio(scale, unit).between(low, high))
        plain, at_low, slope = arb(0), arb(0), arb(0)
        for scale, c in estimate.terms.items():
            ratio = _Ratio(scale, unit)
            values = ball(c) * ratio.between(low, high)
            plain += values
            at_low += ball(c) * ratio.at(low)
            slope += values * ratio.log_slope(low, high)
        # The mean value theorem is the sharper of the two near a root.
        by_slope = at_low.union(at_low + slope * (high - low))
        return ball_sign(plain + error) or ball_sign(by_slope + error) or None


def root_ahead(estimate: Estimate, n: int) -> int | None:
    """Newton's guess at the distance to a root just above n. It only proposes an interval."""
    if not estimate.terms:
        return None
    with working_precision(_bits(estimate, n)):
        unit, value, slope = _largest_at(estimate, n), arb(0), arb(0)
        for scale, c in estimate.terms.items():
            ratio = _Ratio(scale, unit)
            part = ball(c) * ratio.at(n)
            value, slope = value + part, slope + part * ratio.log_slope(n, n)
        distance = -value / slope
        return int(distance.mid().floor().fmpz()) if 0 < 16 * distance < n else None


def _largest_at(estimate: Estimate, n: int) -> Scale:
    def size(scale: Scale) -> arb:
        return (abs(ball(estimate.terms[scale])) * _Ratio(scale, Scale()).at(n)).mid()

    return max(estimate.terms, key=size)


def _bits(estimate: Estimate, n: int) -> int:
    longest = max(height_bits(x) for s, c in estimate.terms.items() for x in (s.ratio, s.power, c))
    return (128 + 3 * n.bit_length() + min(longest, 8000)) // 64 * 64


class _Ratio:
    """One scale divided by another: q^N·N^d·(log N)^k, for real N >= 3."""

    def __init__(self, top: Scale, bottom: Scale) -> None:
        self.log_q = arb(0) if top.ratio == bottom.ratio else ball(top.ratio / bottom.ratio).log()
        self.d, self.k = ball(top.power - bottom.power), top.logs - bottom.logs

    def _factors(self, n: int) -> tuple[arb, arb, arb]:
        return (
            (self.log_q * n).exp(),
            arb(n) ** self.d,
            arb(n).log() ** self.k if self.k else arb(1),
        )

    def at(self, n: int) -> arb:
        geometric, power, logarithm = self._factors(n)
        return geometric * power * logarithm

    def between(self, low: int, high: int) -> arb:
        if ball_sign(self.log_slope(low, high)) is not None:
            return self.at(low).union(self.at(high))
        a, b, c = (x.union(y) for x, y in zip(self._factors(low), self._factors(high), strict=True))
        return a * b * c

    def log_slope(self, low: int, high: int) -> arb:
        """The derivative of the logarithm, log q + d/N + k/(N·log N), over the range."""
        slope = self.log_q + (self.d / low).union(self.d / high)
        if self.k:
            slope += (self.k / (low * arb(low).log())).union(self.k / (high * arb(high).log()))
        return slope

    def falls_from(self, start: int) -> bool:
        # For N >= start the logarithmic derivative is at most log q + rise/N.
        rise = self.d + max(self.k, 0) / arb(start).log()
        return self.log_q <= 0 and (rise <= 0 or self.log_q + rise / start <= 0)
