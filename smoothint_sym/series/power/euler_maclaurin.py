"""Sums with |z| near 1, where adding terms one by one would take too long.

With f(t) = |z|^t·t^-s this is the Euler-Maclaurin formula for z > 0, and Boole's for z < 0.
"""

import math

from flint import acb, arb, ctx

from smoothint_sym import limits
from smoothint_sym.exact.balls import ball, log2_size, plus_minus, working_precision
from smoothint_sym.series.power.direct import finite_sum
from smoothint_sym.series.power.kernel import Kernel
from smoothint_sym.series.power.unit import bernoulli_weights

MAX_RATE = 0.25  # of |log|z||: each order then gains at least two bits


def shifted_start(kernel: Kernel, bits: float) -> int:
    """The index from which the corrections fall fast enough."""
    return int(bits + 2 * abs(kernel.order)) + 16


def range_sum(kernel: Kernel, first: int, stop: int | None) -> arb:
    """Σ z^n/n^s over first <= n < stop; ``stop`` may be None when |z| < 1."""
    start = max(first, shifted_start(kernel, ctx.prec))
    while True:
        if stop is not None and stop <= start + 2:
            return finite_sum(kernel, first, stop)
        start += (stop - start) % 2 if stop else 0  # Boole's formula takes the terms in pairs
        area = _integral(kernel, start, stop, 32 if kernel.alternates else ctx.prec)
        if not area.is_finite():
            return area
        bits = ctx.prec + (_cancelled_bits(kernel, area, start, stop) if kernel.alternates else 0)
        if start >= shifted_start(kernel, bits):
            return finite_sum(kernel, first, start) + _corrected(kernel, area, start, stop, bits)
        start = shifted_start(kernel, bits + 32)


def _cancelled_bits(kernel: Kernel, area: arb, start: int, stop: int | None) -> int:
    """An alternating sum has the size of its end terms, but its error that of the area."""
    ends = abs(kernel.at(start)) + (abs(kernel.at(stop)) if stop else 0)
    return max(0, log2_size(area) - log2_size(ends))


def _corrected(kernel: Kernel, area: arb, start: int, stop: int | None, bits: int) -> arb:
    period = math.pi if kernel.alternates else math.tau
    slope = kernel.rate + (abs(kernel.order) + bits / 2 + 4) / min(start, 10**300)
    count = int(bits / (2 * math.log2(period / slope))) + 2
    weights = bernoulli_weights(count, kernel.alternates)
    ends = _end_terms(kernel, start, weights) - (_end_terms(kernel, stop, weights) if stop else 0)
    # The error is at most 2|w_K|·∫|f^(2K)|, and |f^(j)(t)| <= (|log|z|| + (|s| + j)/t)^j·f(t).
    growth = abs(kernel.log_modulus()) + (abs(ball(kernel.term.s)) + 2 * count) / start
    error = plus_minus(2 * weights[-1] * growth ** (2 * count) * area)
    return ends + error if kernel.alternates else ends + error + area


def _end_terms(kernel: Kernel, t: int, weights: list[arb]) -> arb:
    """±(f(t)/2 - Σ w_k·f^(2k-1)(t)), by the recurrence that t·f' = (t·log|z| - s)·f gives."""
    log_z = kernel.log_modulus()
    factor = log_z * t - ball(kernel.term.s)
    before, derivative, total = arb(0), arb(1), arb(0.5)
    for j in range(2 * len(weights) - 1):
        before, derivative = derivative, ((factor - j) * derivative + log_z * j * before) / t
        if j % 2 == 0:
            total -= weights[j // 2] * derivative
    return total * kernel.at(t)


def _integral(kernel: Kernel, start: int, stop: int | None, bits: int) -> arb:
    """∫ f from start to stop. Arb's exponential integral can lose many bits, so check it."""
    size = int(min(kernel.decay(stop or start), 1e300)).bit_length()
    extra = 64 + (size if size < 990 else (stop or start).bit_length())
    while True:
        with working_precision(bits + extra):
            area = _primitive(kernel, start) - (_primitive(kernel, stop) if stop else 0)
        if (area.is_finite() and area.rel_accuracy_bits() >= bits) or (
            extra > 2 * bits + limits.MAX_EXTRA_BITS
        ):
            return area
        extra = 2 * extra + bits // 2


def _primitive(kernel: Kernel, t: int) -> arb:
    """t^(1-s)·E_s(-t·log|z|), whose derivative is -f(t); for |z| > 1 its real part."""
    exponential_integral = acb(-kernel.log_modulus() * t).expint(acb(ball(kernel.term.s)))
    return exponential_integral.real * kernel.weight()(t) * t
