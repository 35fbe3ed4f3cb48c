"""Adding terms one by one, with a geometric bound on those left out."""

import math
from collections.abc import Callable

from flint import arb, ctx, fmpz_poly

from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import ball, plus_minus, working_precision
from smoothint_sym.series import binary_splitting
from smoothint_sym.series.power import costs
from smoothint_sym.series.power.kernel import LN2, Kernel

_BITS_PER_STAGE = 512
_MAX_STAGE = 4096  # terms between two looks at the clock
_MAX_POWERS = 64  # of z, held at once


def finite_sum(kernel: Kernel, first: int, stop: int) -> arb:
    """Σ z^n/n^s over first <= n < stop."""
    if stop <= first:
        return arb(0)
    if costs.splits(kernel, first, stop, ctx.prec):
        p, q, factor = term_ratio(kernel)
        lead = kernel.power(first) if kernel.order < 0 else kernel.at(first)
        return binary_splitting.finite_sum(p, q, first, stop, factor) * lead
    return _in_stages(kernel, first, stop)


def term_ratio(kernel: Kernel) -> tuple[fmpz_poly, fmpz_poly, fmpz_poly]:
    """The term as ``binary_splitting`` takes it, for a rational z and a whole s."""
    z, s, n = kernel.term.z, kernel.term.s.p, fmpz_poly([0, 1])
    return z.p * n ** max(0, s), z.q * (n + 1) ** max(0, s), n ** max(0, -s)


def _in_stages(kernel: Kernel, first: int, stop: int) -> arb:
    """The sum in stages, each at the precision that the size of its terms calls for."""
    bits = ctx.prec + 32
    length = int(min(stop - first, _BITS_PER_STAGE * LN2 / kernel.rate + 1, _MAX_STAGE))
    swing = abs(kernel.order) * (math.log2(stop) - math.log2(first))
    sieve = _Sieve(kernel, stop) if costs.sieves(kernel, first, stop, bits) else None
    total = arb(0)
    with working_precision(bits):
        power = kernel.power(first)
        stride = kernel.power(length) if length < stop - first else arb(1)
    for low in range(first, stop, length):
        checkpoint()
        indices = range(low, min(stop, low + length))
        # A sieve's early entries serve all later ones, so with rising terms they need every bit.
        distance = low - first if kernel.growth <= 0 else 0 if sieve else stop - indices.stop
        spare = max(0, int(distance * kernel.rate / LN2 - swing))
        with working_precision(max(64, bits - spare // 64 * 64)):
            if kernel.whole_order is not None and ctx.prec > costs.LONG_BITS:
                part = _rectangular(kernel, indices) * power
            else:
                part = _horner(kernel, indices, sieve or kernel.weight()) * power
        with working_precision(bits):
            total, power = total + part, power * stride
    return total


def _horner(kernel: Kernel, indices: range, weight: Callable[[int], arb]) -> arb:
    """Σ z^j/n^s, where n is the j-th of the indices."""
    total, times_z = arb(0), kernel.times_z()
    for n in reversed(indices):
        total = times_z(total) + weight(n)
    return total


def _rectangular(kernel: Kernel, indices: range) -> arb:
    """The same for a whole s. A table of powers of z leaves few long multiplications."""
    width, s = min(_MAX_POWERS, math.isqrt(len(indices)) + 1), kernel.term.s.p
    powers, times_z = [arb(1)], kernel.times_z()
    for _ in range(width):
        powers.append(times_z(powers[-1]))
    total, stride = arb(0), powers.pop()
    for low in reversed(indices[::width]):
        total *= stride
        for power, n in zip(powers, range(low, indices.stop), strict=False):
            total += power / arb(n) ** s if s > 0 else power * arb(n) ** -s
    return total


class _Sieve:
    """n ↦ n^-s below ``stop``, with a real power only at the primes: (ab)^-s = a^-s·b^-s."""

    def __init__(self, kernel: Kernel, stop: int) -> None:
        self._kernel, self._stop = kernel, stop
        self._known: dict[int, arb] = {}
        self._divisors = [0] * stop  # a proper divisor, or zero for a prime
        for d in range(math.isqrt(stop), 1, -1):
            self._divisors[d * d :: d] = [d] * len(range(d * d, stop, d))

    def __call__(self, n: int) -> arb:
        if (weight := self._known.get(n)) is None:
            d = self._divisors[n]
            weight = +self(d) * +self(n // d) if d else self._kernel.weight()(n)
            if 2 * n < self._stop:
                self._known[n] = weight
        return weight


def tail_length(kernel: Kernel, first: int, bits: float) -> float:
    """About how many terms from ``first`` on give the tail to ``bits``, for |z| < 1."""
    needed = bits * LN2 + math.log1p(1 / kernel.rate)
    count = needed / kernel.rate
    if kernel.order < 0 and count < 1e12:
        for _ in range(8):
            rise = -kernel.order * (math.log(first + int(count) + 1) - math.log(first))
            count = max(needed + rise, 2 * -kernel.order - kernel.decay(first)) / kernel.rate
    return count


def tail(kernel: Kernel, first: int) -> arb:
    """Σ z^n/n^s over n >= first, for |z| < 1."""
    stop = first + int(tail_length(kernel, first, ctx.prec)) + 1
    with working_precision(64):
        rest = tail_bound(kernel, stop)
    return finite_sum(kernel, first, stop) + rest


def tail_bound(kernel: Kernel, first: int) -> arb:
    """A ball around zero that holds the tail from ``first``; nan if the terms still rise."""
    # Each term is at most e^-d times the one before, d = -log|z| - max(0, -s)/first,
    # and 1/(1 - e^-d) <= 1 + 1/d.
    drop = -kernel.log_modulus() - (-ball(kernel.term.s)).max(arb(0)) / first
    return plus_minus(kernel.at(first) * (1 + 1 / drop)) if drop > 0 else arb.nan()


def growing_length(kernel: Kernel, last: int, bits: float) -> float:
    """About how many of the last terms give Σ_{n<=last} to ``bits``, for |z| > 1."""
    order = max(0.0, kernel.order)
    needed = bits * LN2 + math.log1p(1 / kernel.rate) + order * LN2
    if kernel.decay(last) < 2 * needed + 2 * order * math.log(last):
        return float(min(last, 10**300))
    return needed / kernel.rate


def growing_start(kernel: Kernel, last: int) -> int:
    """The first index that matters to Σ_{n<=last} at the working precision, for |z| > 1."""
    length = growing_length(kernel, last, ctx.prec)
    return 1 if length >= float(min(last, 10**300)) else max(1, last - int(length) - 1)


def head_bound(kernel: Kernel, last: int) -> arb:
    """A ball around zero that holds Σ z^n/n^s over 1 <= n <= last, for |z| > 1."""
    if not last:
        return arb(0)
    # With m = last: n^-s <= max(1, 2^s)·m^-s above m/2 and max(1, m^-s) below,
    # and Σ_{n<=k} |z|^n <= |z|^k·(1 + 1/log|z|).
    with working_precision(64):
        weight = kernel.weight()(last)
        upper = kernel.modulus_power(last) * weight * (2 ** ball(kernel.term.s)).max(arb(1))
        lower = kernel.modulus_power(last // 2) * weight.max(arb(1))
        return plus_minus((upper + lower) * (1 + 1 / kernel.log_modulus()))
