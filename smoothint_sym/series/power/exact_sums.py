"""Sums of z^n/n^s as exact constants, to settle the zeros and ties that balls cannot."""

import math

from flint import arb, fmpq
from sympy import Expr

from smoothint_sym.exact.balls import rational
from smoothint_sym.exact.zero import height_bits
from smoothint_sym.series.power.kernel import kernel_of
from smoothint_sym.series.power.remainder import remainder
from smoothint_sym.series.term import UnwrittenRemainder

_LEAF_TERMS = 32


class Remainder(UnwrittenRemainder):
    """Remainder(z, s, N): one term's R(N), where N is too large to write the sum out."""

    def enclose(self) -> arb:
        z, s, n = self.args
        return remainder(kernel_of(z, s), int(n))


def rational_sum(c: Expr, z: Expr, s: Expr, first: int, stop: int, max_bits: int) -> Expr | None:
    """c·Σ z^n/n^s over first <= n < stop, if the sum is a fraction of at most ``max_bits``."""
    if not (z.is_Rational and s.is_Integer):
        return None
    # The common denominator is about q^n·lcm(1..n)^s, and lcm(1..n) is about e^n.
    if (stop - 1) * (height_bits(z) + math.ceil(1.5 * abs(s.p))) > max_bits:
        return None
    ratio = fmpq(z.p, z.q)
    total = ratio ** (first - 1) * _by_halves(ratio, s.p, first, stop)
    return rational(total * fmpq(c.p, c.q)) if c.is_Rational else c * rational(total)


def _by_halves(z: fmpq, s: int, first: int, stop: int) -> fmpq:
    """Σ z^(k-first+1)/k^s over first <= k < stop, by halves to keep the numbers balanced."""
    if stop - first > _LEAF_TERMS:
        middle = (first + stop) // 2
        later = _by_halves(z, s, middle, stop)
        return _by_halves(z, s, first, middle) + z ** (middle - first) * later
    p, q, top, bottom = int(z.p), int(z.q), 0, 1
    for k in range(stop - 1, first - 1, -1):  # Horner's rule, with one gcd at the end
        u, v = (1, k**s) if s > 0 else (k**-s, 1)
        top, bottom = p * (u * bottom + v * top), q * v * bottom
    return fmpq(top, bottom)
