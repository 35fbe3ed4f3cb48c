"""Adding terms one by one, with a geometric bound on those left out."""

import math

from flint import arb, ctx

from smoothint_sym.exact.balls import ball, plus_minus, working_precision
from smoothint_sym.series.power.kernel import LN2, Kernel

_BITS_PER_STAGE = 512
_EXACT_RUN = 32


def finite_sum(kernel: Kernel, first: int, stop: int) -> arb:
    """Σ z^n/n^s over first <= n < stop, by Horner's rule from the small end."""
    if stop <= first:
        return arb(0)
    bits, count = ctx.prec, stop - first
    order = range(first, stop) if kernel.growth > 0 else range(stop - 1, first - 1, -1)
    stage = int(min(count, _BITS_PER_STAGE * LN2 / kernel.rate + 1))
    swing = abs(kernel.order) * (math.log2(stop) - math.log2(first))
    total, horner = arb(0), _in_integers if kernel.is_short and stop < 2**32 else _in_balls
    for done in range(0, count, stage):
        indices = order[done : done + stage]
        spare = int((count - done - stage) * kernel.rate / LN2 - swing)  # small terms need few bits
        with working_precision(max(64, bits - max(0, spare) // 64 * 64) + 32):
            total = horner(kernel, total, indices)
    return total * kernel.power(order[-1])


def _in_balls(kernel: Kernel, total: arb, indices: range) -> arb:
    z, weight = ball(kernel.term.z), kernel.weight()
    step = 1 / z if kernel.growth > 0 else z
    for n in indices:
        total = total * step + weight(n)
    return total


def _in_integers(kernel: Kernel, total: arb, indices: range) -> arb:
    """The same for a short fraction z and a whole s >= 0: runs of terms are added exactly."""
    z, s = kernel.term.z, kernel.term.s.p
    p, q = (z.q, z.p) if kernel.growth > 0 else (z.p, z.q)
    for done in range(0, len(indices), _EXACT_RUN):
        run, top, bottom = indices[done : done + _EXACT_RUN], 0, 1
        for power in run if s == 1 else [n**s for n in run]:
            bottom *= q
            top, bottom = top * (p * power) + bottom, bottom * power
        total = (total * (p ** len(run) * (bottom // q ** len(run))) + top) / bottom
    return total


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
    if kernel.decay(last) < 3 * needed + 2 * order * math.log(last):
        return float(min(last, 10**300))
    return needed / kernel.rate


def growing_sum(kernel: Kernel, last: int) -> arb:
    """Σ z^n/n^s over 1 <= n <= last, for |z| > 1."""
    skipped = max(0, last - int(growing_length(kernel, last, ctx.prec)) - 1)
    total = finite_sum(kernel, skipped + 1, last + 1)
    if not skipped:
        return total
    # With m = skipped: n^-s <= max(1, 2^s)·m^-s above m/2 and max(1, m^-s) below,
    # and Σ_{n<=k} |z|^n <= |z|^k·(1 + 1/log|z|).
    with working_precision(64):
        weight = kernel.weight()(skipped)
        upper = kernel.modulus_power(skipped) * weight * (2 ** ball(kernel.term.s)).max(arb(1))
        lower = kernel.modulus_power(skipped // 2) * weight.max(arb(1))
        rest = plus_minus((upper + lower) * (1 + 1 / kernel.log_modulus()))
    return total + rest
