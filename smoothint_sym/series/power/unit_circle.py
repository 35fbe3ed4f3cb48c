"""Tails for z = ±1, from the Bernoulli expansion in 1/a, where a is the first index."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz

from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import ball, plus_minus, working_precision
from smoothint_sym.series.power import bernoulli, costs
from smoothint_sym.series.power.direct import finite_sum
from smoothint_sym.series.power.kernel import Kernel

_MAX_STORED_BITS = 1_000_000  # longer coefficients take more time to store than they save

Number = TypeVar("Number", arb, fmpq)


def expansion_start(kernel: Kernel, bits: int) -> int:
    """A power of two from which the expansion reaches ``bits``."""
    least = bits / (3 if kernel.alternates else 5)
    return 1 << int(least + abs(kernel.order) + 4).bit_length()


def cost(kernel: Kernel, first: int, bits: int) -> float:
    """About how many microseconds ``tail`` takes."""
    start = max(first, expansion_start(kernel, bits))
    count, _ = _terms_needed(kernel, start.bit_length() - 1, bits)
    expanding = costs.bernoulli_numbers(2 * count) + 2 * count * costs.short_product(bits)
    return costs.adding(kernel, first, start - first, bits) + expanding


def tail(kernel: Kernel, first: int) -> arb:
    """Σ z^n/n^s over n >= first, continued in s where it diverges (-ψ(first) for Σ 1/n)."""
    start = expansion_start(kernel, ctx.prec)
    if first < start:
        return finite_sum(kernel, first, start) + tail(kernel, start)
    series = _series(kernel, first.bit_length(), ctx.prec)(first)
    weight = kernel.weight()(first)
    if kernel.alternates:
        return -series * weight if first & 1 else series * weight
    if kernel.whole_order == 1:
        return series * weight - arb(first).log()
    return (series + first / _order_less_one(kernel, ctx.prec)) * weight


@lru_cache(maxsize=256)
def _order_less_one(kernel: Kernel, bits: int) -> arb:
    """s - 1, exactly first if s is so close to 1 that balls would cancel."""
    return ball(kernel.term.s - 1) if abs(kernel.order - 1) < 0.01 else ball(kernel.term.s) - 1


@lru_cache(maxsize=512)
def _series(kernel: Kernel, length: int, bits: int) -> Callable[[int], arb]:
    """a ↦ 1/2 + Σ_k w_k·(s)_(2k-1)/a^(2k-1), its error included, for a >= 2^(length-1)."""
    count, gain = _terms_needed(kernel, length - 1, bits)
    s, alternates = ball(kernel.term.s), kernel.alternates
    # The Taylor series of tanh(u/2) and coth(u/2) envelop them on u > 0, so under the Laplace
    # integral the error is at most the first omitted term, once s + 2·count + 1 > 0.
    with working_precision(64):
        omitted = bernoulli.weight(count + 1, alternates) * s.rising(2 * count + 1)
        half = 0.5 + plus_minus(omitted * arb((1, -(2 * count + 1) * (length - 1))))
    # For a whole s the coefficients are half as long.
    if count * bits > _MAX_STORED_BITS * (1 if kernel.whole_order is None else 2):
        times_ratio = _ratio_at(kernel)
        return lambda a: (
            bernoulli.series(count, alternates, times_ratio(a), gain) * s / (2 * a) + half
        )
    if kernel.s_fraction and max(map(abs, kernel.s_fraction)) < 2**16:
        # Multiplying by the short integer a² is far cheaper than by a ball for 1/a².
        exact = fmpq_poly(_coefficients(fmpq(*kernel.s_fraction), count, alternates)[::-1])
        top, bottom = exact.numer(), exact.denom()
        return lambda a: arb(top(a * a)) / (bottom * fmpz(a) ** (2 * count - 1)) + half
    polynomial = arb_poly(_coefficients(s, count, alternates))
    return lambda a: polynomial(1 / arb(a * a)) / a + half


def _coefficients(s: Number, count: int, alternates: bool) -> list[Number]:
    """w_k·(s)_(2k-1) for k = 1..count."""
    coefficients, ratio = [], s / 2  # (s)_(2k-1)/(2k)!
    for k, number in enumerate(bernoulli.numbers(count, alternates), start=1):
        if k % 64 == 0:
            checkpoint()
        coefficients.append(ratio * number)
        ratio *= (s + (2 * k - 1)) * (s + 2 * k) / ((2 * k + 1) * (2 * k + 2))
    return coefficients


def _ratio_at(kernel: Kernel) -> Callable[[int], Callable[[arb, int], arb]]:
    """For each a, the step from (s)_(2k-1)/((2k)!·a^(2k-1)) to the same at k + 1."""
    # With s = p/q, a short fraction keeps every factor short.
    p, q = kernel.s_fraction or (ball(kernel.term.s), 1)
    square = p * p
    return lambda a: (
        lambda x, k: (
            x
            * (square + p * (q * (4 * k - 1)) + q * q * 2 * k * (2 * k - 1))
            / ((2 * k + 1) * (2 * k + 2) * (q * a) ** 2)
        )
    )


def _terms_needed(kernel: Kernel, log2_first: int, bits: int) -> tuple[int, float]:
    """How many terms reach ``bits``, and the least number of bits that one of them gains."""
    log2_scale = log2_first + math.log2(bernoulli.period(kernel.alternates))
    order = abs(kernel.order) + 1
    count, size, gain = 0, math.log2(order) - log2_scale, 0.0
    while count < 1 or size > -bits or 2 * count + kernel.order < 0:
        count += 1
        gain = 2 * (log2_scale - math.log2(order + 2 * count - 1))
        size -= gain
    return count, gain
