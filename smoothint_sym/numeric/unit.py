"""Tails for z = ±1, from an enveloping expansion whose coefficients are computed once."""

import math
from functools import lru_cache

from flint import arb, arb_poly, ctx, fmpq, fmpz

from smoothint_sym.numeric.direct import finite_sum
from smoothint_sym.numeric.kernel import Kernel
from smoothint_sym.series.balls import ball, plus_minus


def bernoulli_weights(count: int, alternating: bool) -> list[arb]:
    """B_2k/(2k)! for k = 1..count, times 4^k - 1 for an alternating sum."""
    fmpq.bernoulli(2 * count, cache=True)
    weights, factorial = [], arb(1)
    for k in range(1, count + 1):
        factorial *= (2 * k - 1) * 2 * k
        weight = arb(fmpq.bernoulli(2 * k, cache=True)) / factorial
        weights.append(weight * (fmpz(4) ** k - 1) if alternating else weight)
    return weights


def expansion_start(kernel: Kernel, bits: int) -> int:
    """A power of two from which the expansion reaches ``bits``."""
    return 1 << int(0.35 * bits + abs(kernel.order) + 4).bit_length()


def tail(kernel: Kernel, first: int) -> arb:
    """Σ z^n/n^s over n >= first, continued in s where it diverges (-ψ(first) for Σ 1/n)."""
    start = expansion_start(kernel, ctx.prec)
    if first < start:
        return finite_sum(kernel, first, start) + tail(kernel, start)
    inverse = 1 / arb(first)
    series = _series(kernel, first.bit_length(), ctx.prec)(inverse * inverse) * inverse + 0.5
    weight = kernel.weight()(first)
    if kernel.alternates:
        return -series * weight if first & 1 else series * weight
    if kernel.term.s == 1:
        return series * weight - arb(first).log()
    return (series + first / ball(kernel.term.s - 1)) * weight


@lru_cache(maxsize=512)
def _series(kernel: Kernel, length: int, bits: int) -> arb_poly:
    """Σ_k w_k·(s)_(2k-1)·x^(k-1) at x = 1/a², its error included, for a >= 2^(length-1)."""
    count = _terms_needed(kernel, length - 1, bits)
    s = ball(kernel.term.s)
    coefficients, rising = [], s
    for k, weight in enumerate(bernoulli_weights(count + 1, kernel.alternates), start=1):
        coefficients.append(weight * rising)
        rising *= (s + (2 * k - 1)) * (s + 2 * k)
    # The Taylor series of tanh(u/2) and coth(u/2) envelop them on u > 0, so under the Laplace
    # integral the error is at most the first omitted term, once s + 2·count + 1 > 0.
    omitted = coefficients.pop()
    coefficients[0] += plus_minus(omitted * arb(2) ** (-2 * count * (length - 1)))
    return arb_poly(coefficients)


def _terms_needed(kernel: Kernel, log2_first: int, bits: int) -> int:
    log2_scale = log2_first + math.log2(math.pi if kernel.alternates else math.tau)
    order = abs(kernel.order) + 1
    count, size = 0, math.log2(order) - log2_scale
    while count < 1 or size > -bits or 2 * count + kernel.order < 0:
        count += 1
        size += 2 * (math.log2(order + 2 * count - 1) - log2_scale)
    return count
