"""Sums that would take too long term by term, because |z| is near 1 or the terms are costly.

With f(t) = |z|^t·t^-s this is the Euler-Maclaurin formula for z > 0, and Boole's for z < 0:
an integral of f, corrected by the derivatives of f at the two ends.
"""

import math
from bisect import bisect_left
from functools import lru_cache

from flint import acb, arb, ctx

from smoothint_sym import limits
from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import ball, log2_size, plus_minus, working_precision
from smoothint_sym.series.power import bernoulli, costs
from smoothint_sym.series.power.direct import finite_sum
from smoothint_sym.series.power.kernel import LN2, Kernel

_MAX_RATE_SHARE = 0.4  # of the period, for |log|z||: each order then gains over a bit
_FEW_BITS = 256
_FAR = 2**300  # an index that floats can hold, and beyond which nothing changes much


def cost(kernel: Kernel, first: int, bits: int) -> float:
    """About how many microseconds ``range_sum`` takes; infinite where it does not apply."""
    if kernel.rate > _MAX_RATE_SHARE * bernoulli.period(kernel.alternates):
        return math.inf
    return _plan(kernel, _rounded_down(first), bits)[0]


def range_sum(kernel: Kernel, first: int, stop: int | None) -> arb:
    """Σ z^n/n^s over first <= n < stop; ``stop`` may be None when |z| < 1."""
    start = max(first, _plan(kernel, _rounded_down(first), ctx.prec)[1])
    # A rough integral gives the size of the error. At few bits the final one costs no more.
    first_bits = ctx.prec if ctx.prec <= _FEW_BITS and not kernel.alternates else 24
    while True:
        if stop is not None and stop <= start + 2:
            return finite_sum(kernel, first, stop)
        start += (stop - start) % 2 if stop else 0  # Boole's formula takes the terms in pairs
        area = _integral(kernel, start, stop, first_bits)
        if not area.is_finite():
            return area
        # An alternating sum has the size of its end terms, though its error has that of the area.
        sizes = {n: _log2_term(kernel, n) for n in {first, start, stop or start}}
        scale = max(sizes.values()) if kernel.alternates else max(*sizes.values(), log2_size(area))
        least = scale - ctx.prec - 8  # log2 of the error to allow
        count = _corrections_needed(kernel, _rounded_down(start), log2_size(area) - least)
        if count is not None:
            break
        start *= 2
    total = finite_sum(kernel, first, start) + _error(kernel, start, count, area)
    total += _end_terms(kernel, start, count, sizes[start] - least)
    if stop:
        total -= _end_terms(kernel, stop, count, sizes[stop] - least)
    if kernel.alternates:
        return total
    if area.rel_accuracy_bits() < (bits := log2_size(area) - least - 8):
        area = _integral(kernel, start, stop, bits)
    return total + area


def _rounded_down(n: int) -> int:
    """n to four bits, so that neighbouring indices share a plan."""
    dropped = max(0, n.bit_length() - 4)
    return min(_FAR, n >> dropped << dropped)


def _log2_term(kernel: Kernel, n: int) -> int:
    with working_precision(64):
        return log2_size(kernel.at(n))


@lru_cache(maxsize=512)
def _plan(kernel: Kernel, first: int, bits: int) -> tuple[float, int]:
    """The least cost, and the index that has it: terms are added up to there, then corrected."""
    plans: list[tuple[float, int]] = []
    start = max(first, _rounded_down(int(bits / 8 + abs(kernel.order)) + 16))
    while len(plans) < 2 or plans[-1] < plans[-2]:
        needed = bits + 16 - (int((start - first) * kernel.rate / LN2) if kernel.growth < 0 else 0)
        if (count := _corrections_needed(kernel, start, needed)) is not None:
            head = costs.adding(kernel, first, start - first, bits)
            plans.append((head + costs.corrections(kernel, count, max(64, needed)), start))
            if start > 8 * bits:
                break
        start += start // 2
    return min(plans)


@lru_cache(maxsize=512)
def _corrections_needed(kernel: Kernel, start: int, bits: int) -> int | None:
    """The least K whose error is 2^-bits of the area, or None if ``start`` is too small."""
    gap = bernoulli.period(kernel.alternates) - kernel.rate
    counts = range(1, max(2, int(min(gap * start - abs(kernel.order), 4 * bits + 64) / 2)))
    found = bisect_left(counts, float(bits), key=lambda k: _gain(kernel, start, 2 * k))
    return counts[found] if found < len(counts) else None


def _radius(kernel: Kernel, start: int, order: int) -> float:
    """The r < start at which the bound of ``_error`` is about least."""
    start = min(start, _FAR)
    b = kernel.rate * start + max(1, abs(kernel.order)) + order
    root = math.sqrt(max(0.0, b * b - 4 * kernel.rate * start * order))
    return min(2 * order / (b + root), 1 - 1e-9) * start


def _gain(kernel: Kernel, start: int, order: int) -> float:
    """About -log2 of the error as a share of the area, with derivatives below ``order``."""
    r = _radius(kernel, start, order)
    size = math.lgamma(order + 1) + kernel.rate * r
    size -= abs(kernel.order) * math.log1p(-r / min(start, _FAR))
    return (order * math.log(r * bernoulli.period(kernel.alternates)) - size) / LN2 - 3


def _error(kernel: Kernel, start: int, count: int, area: arb) -> arb:
    # The error is at most 2|w_K|·∫|f^(2K)|. For t >= start and any 0 < r < start,
    # |f^(j)(t)| <= f(t)·j!·e^(r·|log|z||)·(1 - r/start)^-|s|/r^j.
    with working_precision(64):
        r = arb(_radius(kernel, start, 2 * count))
        swing = r * abs(kernel.log_modulus()) - abs(ball(kernel.term.s)) * (1 - r / start).log()
        growth = arb.fac_ui(2 * count) * swing.exp() / r ** (2 * count)
        return plus_minus(2 * bernoulli.weight(count, kernel.alternates) * growth * area)


def _end_terms(kernel: Kernel, t: int, count: int, bits: int) -> arb:
    """±(f(t)/2 - Σ w_k·f^(2k-1)(t)), to ``bits`` relative to f(t)."""
    # The Taylor coefficients c_j of f(t + x)/f(t) follow from t·f' = (t·log|z| - s)·f:
    # t·(j + 1)·c_(j+1) = log|z|·(t·c_j + c_(j-1)) - (s + j)·c_j.
    bits = max(32, bits) + 32
    numbers = bernoulli.numbers(count, kernel.alternates)
    with working_precision(bits):
        log_z, total, at = kernel.log_modulus(), arb(0.5), arb(t)
        p, q = kernel.s_fraction or (ball(kernel.term.s), 1)
        before, now = arb(0), arb(1)
        for low in range(0, count, bernoulli.STAGE):
            checkpoint()
            spare = max(0, int(_gain(kernel, t, 2 * low))) if low else 0
            with working_precision(max(64, bits - spare)):
                rate, part = +log_z * q, arb(0)
                for j in range(2 * low, 2 * min(count, low + bernoulli.STAGE)):
                    after = (rate * (at * now + before) - now * (p + q * j)) / (q * (j + 1) * t)
                    before, now = now, after
                    if j % 2 == 0:
                        part += now * numbers[j // 2] / (j + 2)
            total -= part
        return total * kernel.at(t)


def _integral(kernel: Kernel, start: int, stop: int | None, bits: int) -> arb:
    """∫ f from start to stop. Arb's exponential integral can lose many bits, so check it."""
    extra = 32
    while True:
        ends = [_primitive(kernel, t, bits + extra) for t in (start, stop) if t]
        with working_precision(bits + extra):
            area = ends[0] - ends[1] if stop else ends[0]
        if (area.is_finite() and area.rel_accuracy_bits() >= bits) or (
            extra > 2 * bits + limits.MAX_EXTRA_BITS
        ):
            return area
        extra = 4 * extra + bits // 4


def _primitive(kernel: Kernel, t: int, bits: int) -> arb:
    """t^(1-s)·E_s(-t·log|z|), whose derivative is -f(t); for |z| > 1 its real part."""
    x, order = kernel.decay(t), abs(kernel.order) + 1
    swing = order * (1 + math.log1p(x / order))
    is_far = x - 2 * swing > bits * LN2  # then the expansion in 1/x reaches the precision
    if kernel.growth < 0 and not is_far:
        # The power series cancels. If over half the bits go, Arb turns to slow quadrature.
        lost = int((x + swing if kernel.whole_order is None else 2 * x) / LN2) + 16
        bits = max(bits + lost, 5 * lost // 2 + 128)
    with working_precision(bits + (int(x).bit_length() if x < 1e290 else t.bit_length())):
        argument, s = acb(-kernel.log_modulus() * t), acb(ball(kernel.term.s))
        if is_far and x > 1e6:  # E_s(x) = e^-x·U(1, 2 - s, x), and Arb's E_s can stall out here
            value = argument.hypgeom_u(1, 2 - s).real * kernel.modulus_power(t)
        else:
            value = argument.expint(s).real
        return value * kernel.weight()(t) * t
