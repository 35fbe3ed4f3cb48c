"""A family's sums as exact constants, to settle the zeros and ties that balls cannot."""

import math

import sympy
from flint import arb, fmpq
from sympy import Expr

from smoothint_sym.exact.balls import Inert, rational
from smoothint_sym.exact.zero import height_bits
from smoothint_sym.series.family import Family, constant_part, numeric_terms
from smoothint_sym.series.power.expansion import polynomial_remainder
from smoothint_sym.series.power.kernel import kernel_of
from smoothint_sym.series.power.remainder import remainder
from smoothint_sym.series.power.term import PowerTerm

_MAX_WRITTEN_TERMS = 120
_MAX_WRITTEN_BITS = 60_000


class Remainder(Inert):
    """Remainder(z, s, N): one term's R(N), where N is too large to write the sum out."""

    def enclose(self) -> arb:
        z, s, n = self.args
        return remainder(kernel_of(z, s), int(n))


def coefficient(family: Family, n: int) -> Expr:
    return sympy.Add(*(term.at(n) for term in numeric_terms(family)))


def partial_sum(family: Family, n: int, max_bits: int = _MAX_WRITTEN_BITS) -> Expr:
    """S(n). Rational sums of up to about ``max_bits`` are written out."""
    terms = numeric_terms(family)
    heads = [_written_sum(term, n, max_bits) for term in terms]
    if all(head is None for head in heads):
        rests = (term.c * Remainder(term.z, term.s, n) for term in terms)
        return constant_part(family) - sympy.Add(*rests)
    return sympy.Add(
        *(
            term.c * (term.constant - Remainder(term.z, term.s, n) if head is None else head)
            for term, head in zip(terms, heads, strict=True)
        )
    )


def _written_sum(term: PowerTerm, n: int, max_bits: int) -> Expr | None:
    """Σ_{k<=n} z^k/k^s in elementary terms, or None when that is too long."""
    if term.z.is_Rational and term.s.is_Integer:
        # The common denominator is about q^n·lcm(1..n)^s, and lcm(1..n) is about e^n.
        bits_per_term = height_bits(term.z) + math.ceil(1.5 * abs(term.s.p))
        if n * bits_per_term <= max_bits:
            return rational(_rational_sum(fmpq(term.z.p, term.z.q), term.s.p, 1, n + 1))
    if (polynomial := polynomial_remainder(term)) is not None:
        at_n = sympy.Add(*(u * n**k for k, u in enumerate(polynomial)))
        return polynomial[0] - term.z_power(n) * at_n
    if n <= _MAX_WRITTEN_TERMS:
        unscaled = PowerTerm(sympy.S.One, term.z, term.s)
        return sympy.Add(*(unscaled.at(k) for k in range(1, n + 1)))
    return None


def _rational_sum(z: fmpq, s: int, first: int, stop: int) -> fmpq:
    """Σ z^(k-first+1)/k^s over first <= k < stop, by halves to keep the numbers balanced."""
    if stop - first <= 1:
        return z / fmpq(first) ** s if stop > first else fmpq(0)
    middle = (first + stop) // 2
    later = _rational_sum(z, s, middle, stop)
    return _rational_sum(z, s, first, middle) + z ** (middle - first) * later
