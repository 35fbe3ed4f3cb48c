"""Lerch's Φ(z, k, x) = Σ zʲ/(x + j)^k for whole k and complex x, where z is ±1 or near that."""

import math
from collections.abc import Callable
from functools import lru_cache

from flint import acb, acb_poly, acb_series, arb, ctx, fmpq, fmpq_poly

from smoothint_sym.exact.balls import plus_minus, working_precision
from smoothint_sym.exact.series import series_length

Tails = Callable[[acb, int], list[acb]]  # (x, m) ↦ the values for k = 1, …, m


def hurwitz(x: acb, count: int) -> list[acb]:
    """-ψ(x), ζ(2, x), …, ζ(count, x), from the Taylor series of log Γ."""
    if count == 1:
        return [-x.digamma()]
    with series_length(count + 1):
        series = acb_series([x, 1]).lgamma()
    return [series[k] * (-k if k % 2 else k) for k in range(1, count + 1)]


def alternating(squared: Tails, modulus: arb | int, x: acb, count: int) -> list[acb]:
    """The values for z = -modulus, from those for z², by parting even and odd j."""
    pairs = zip(squared(x / 2, count), squared((x + 1) / 2, count), strict=True)
    return [(even - modulus * odd) / 2**k for k, (even, odd) in enumerate(pairs, start=1)]


def near_one(rate: arb, x: acb, count: int) -> list[acb]:
    """The values for z = e^-rate with 0 < rate < 1/4, by the series in powers of log z.

    Its terms rise to e^|rate·x| before they fall, so the precision has to allow for that.
    """
    length, error = _truncation(rate, abs(x).upper(), ctx.prec)
    powers = [acb(1)]
    for m in range(1, length):
        powers.append(powers[-1] * x / m)
    # B_m(x)/m! is a coefficient of e^(xu)·u/(e^u - 1).
    signed = [-b if m == 1 else b for m, b in enumerate(kernel(False, length).coeffs())]
    bernoulli = acb_poly(powers) * acb_poly(signed)
    zetas, t, values = hurwitz(x, count), -rate, []
    for k in range(1, count + 1):
        total = sum((zetas[k - 1 - j] * t**j / math.factorial(j) for j in range(k)), acb(0))
        factor = t ** (k - 1) / math.factorial(k - 1)
        total += factor * (arb(k).digamma() - rate.log() + acb(error, error))
        for m in range(1, length):
            factor *= t * max(m - 1, 1) / (k - 1 + m)
            total -= factor * bernoulli[m]
        values.append(total * (rate * x).exp())
    return values


def _truncation(rate: arb, size: arb, bits: int) -> tuple[int, arb]:
    """A number of terms, and a bound on the rest by Cauchy's estimate of B_m(x) at radius r."""
    with working_precision(64):
        length = 8 + int(3 * float(rate * size))
        while True:
            r = (length / (size + 1)).min(arb(1)).mid()
            bound = 8 * (r * size).exp() * (rate / r) ** length
            if 2 * rate < r and bound < arb((1, -bits)):
                return length, plus_minus(bound)
            length += 1 + length // 8


@lru_cache(maxsize=64)
def kernel(alternates: bool, count: int) -> fmpq_poly:
    """The Taylor series of u/(1 - z·e^-u), for z = ±1."""
    numbers = ((-1) ** k * fmpq.bernoulli(k) / math.factorial(k) for k in range(count))
    return fmpq_poly([b * (2**k - 1) if alternates else b for k, b in enumerate(numbers)])
