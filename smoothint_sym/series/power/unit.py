"""Tails for z = ±1, from an enveloping expansion whose coefficients are computed once."""

import math
from collections.abc import Callable
from functools import lru_cache

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz
from sympy import S

from smoothint_sym.exact.balls import ball, plus_minus
from smoothint_sym.series.power.direct import finite_sum
from smoothint_sym.series.power.kernel import Kernel

_MAX_EXACT_TERMS = 1000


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
    series = _series(kernel, first.bit_length(), ctx.prec)(first)
    weight = kernel.weight()(first)
    if kernel.alternates:
        return -series * weight if first & 1 else series * weight
    if kernel.term.s is S.One:
        return series * weight - arb(first).log()
    return (series + first / ball(kernel.term.s - 1)) * weight


@lru_cache(maxsize=512)
def _series(kernel: Kernel, length: int, bits: int) -> Callable[[int], arb]:
    """a ↦ 1/2 + Σ_k w_k·(s)_(2k-1)/a^(2k-1), its error included, for a >= 2^(length-1)."""
    count = _terms_needed(kernel, length - 1, bits)
    s = ball(kernel.term.s)
    coefficients, rising = [], s
    for k, weight in enumerate(bernoulli_weights(count + 1, kernel.alternates), start=1):
        coefficients.append(weight * rising)
        rising *= (s + (2 * k - 1)) * (s + 2 * k)
    # The Taylor series of tanh(u/2) and coth(u/2) envelop them on u > 0, so under the Laplace
    # integral the error is at most the first omitted term, once s + 2·count + 1 > 0.
    half = 0.5 + plus_minus(coefficients.pop() * arb((1, -(2 * count + 1) * (length - 1))))
    if kernel.is_short and count <= _MAX_EXACT_TERMS:
        # Multiplying by the short integer a² is far cheaper than by a ball for 1/a².
        exact = _exact_coefficients(kernel, count)
        top, bottom = exact.numer(), exact.denom()
        return lambda a: arb(top(a * a)) / (bottom * fmpz(a) ** (2 * count - 1)) + half
    polynomial = arb_poly(coefficients)
    return lambda a: polynomial(1 / arb(a * a)) / a + half


def _exact_coefficients(kernel: Kernel, count: int) -> fmpq_poly:
    """The same coefficients for a whole s, the last first."""
    s, coefficients = kernel.term.s.p, []
    ratio = fmpq(s, 2)  # (s)_(2k-1)/(2k)!
    for k in range(1, count + 1):
        weight = fmpq.bernoulli(2 * k, cache=True) * (4**k - 1 if kernel.alternates else 1)
        coefficients.append(weight * ratio)
        ratio *= fmpq((s + 2 * k - 1) * (s + 2 * k), (2 * k + 1) * (2 * k + 2))
    return fmpq_poly(coefficients[::-1])


def _terms_needed(kernel: Kernel, log2_first: int, bits: int) -> int:
    log2_scale = log2_first + math.log2(math.pi if kernel.alternates else math.tau)
    order = abs(kernel.order) + 1
    count, size = 0, math.log2(order) - log2_scale
    while count < 1 or size > -bits or 2 * count + kernel.order < 0:
        count += 1
        size += 2 * (math.log2(order + 2 * count - 1) - log2_scale)
    return count
