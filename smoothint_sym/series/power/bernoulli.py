"""Sums weighted by the Bernoulli numbers, which every expansion of z^n/n^s leads to."""

import math
from collections.abc import Callable

from flint import arb, ctx, fmpq, fmpz

from smoothint_sym.exact.balls import working_precision

STAGE = 16  # terms between two changes of precision


def period(alternating: bool) -> float:
    """The radius of convergence of Σ b_k·u^2k/(2k)!."""
    return math.pi if alternating else math.tau


def numbers(count: int, alternating: bool) -> list[fmpq]:
    """b_1, ..., b_count, where b_k is B_2k, times 4^k - 1 for an alternating sum."""
    fmpq.bernoulli(2 * count, cache=True)
    plain = [fmpq.bernoulli(2 * k) for k in range(1, count + 1)]
    return [b * (fmpz(4) ** k - 1) for k, b in enumerate(plain, 1)] if alternating else plain


def weight(k: int, alternating: bool) -> arb:
    """w_k = b_k/(2k)!."""
    return arb.bernoulli(2 * k) / arb.fac_ui(2 * k) * (arb(4) ** k - 1 if alternating else 1)


def series(
    count: int, alternating: bool, times_ratio: Callable[[arb, int], arb], gain: float
) -> arb:
    """Σ b_k·r_k over 1 <= k <= count, where r_1 = 1 and r_(k+1) = ``times_ratio(r_k, k)``.

    Each term is about ``gain`` bits below the one before, so it is computed with that many fewer.
    """
    bits, total, coefficients = ctx.prec + 32, arb(0), numbers(count, alternating)
    for low in reversed(range(0, count, STAGE)):
        with working_precision(max(64, bits - int(low * max(0, gain)))):
            for k in range(min(count, low + STAGE), low, -1):
                total = times_ratio(total, k) + coefficients[k - 1]
    return total
