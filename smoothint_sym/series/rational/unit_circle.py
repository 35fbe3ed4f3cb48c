"""Tails of (±1)ⁿ·P(n)/Q(n) with deg P < deg Q, in balls.

Far beyond the roots of Q a short expansion with exact coefficients serves. Anywhere else the
partial fractions give polygamma functions, whose cost depends on neither n nor the roots.
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial

from flint import arb, ctx, fmpq, fmpq_poly, fmpz

from smoothint_sym.exact.balls import plus_minus, working_precision
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.series.rational import lerch
from smoothint_sym.series.rational.poles import PartialFractions

_MAX_ORDER = 160  # beyond the first power; a longer expansion is slower than Arb's functions
_LOST_BITS = 10


class UnitTails:
    """Σ zⁿ·f(n) over n >= a, for z = ±1. Where that diverges, -ψ stands for the tail of Σ 1/n."""

    def __init__(self, fractions: PartialFractions, alternates: bool) -> None:
        self.fractions, self.function, self.alternates = fractions, fractions.function, alternates
        self._tails = partial(lerch.alternating, lerch.hurwitz, 1) if alternates else lerch.hurwitz
        self._expansion = lru_cache(maxsize=64)(self._make_expansion)

    def __call__(self, a: int) -> arb:
        bits = ctx.prec
        expansion = self._expansion(a.bit_length(), bits)
        value = expansion(a) if expansion else None
        if value is None or value.rel_accuracy_bits() < bits - _LOST_BITS:
            value = self.fractions.added(a, self._tails)
        return -value if self.alternates and a & 1 else value

    @cached_property
    def _log2_radius(self) -> float:
        """About log2 of the largest root. It only steers."""
        bottom = self.function.bottom
        sizes = (
            (c.p.bit_length() - c.q.bit_length() + 1) / (bottom.degree - k)
            for k, c in enumerate(bottom.coefficients[:-1])
            if c != 0
        )
        return max([0.0, *sizes])

    def _make_expansion(self, length: int, bits: int) -> Callable[[int], arb] | None:
        """a ↦ Σ z^j·f(a + j) over j >= 0, its error included, for a >= 2^(length - 1)."""
        top, bottom = self.function.top.fractions, self.function.bottom.fractions
        if top is None or bottom is None or length < self._log2_radius + 4:
            return None
        # Each power gains a/radius from the function, or about π·a/order from the summation.
        order, gained = 1 - self.function.degree, self.function.degree - 8.0
        while gained < bits:
            gained += length - 1 - max(self._log2_radius, math.log2(order / math.pi))
            order += 1
            if order + self.function.degree > _MAX_ORDER:
                return None
        return _expansion(top, bottom, self.alternates, order, fmpz(1) << length - 1)


def _expansion(
    top: fmpq_poly, bottom: fmpq_poly, alternates: bool, order: int, least: fmpz
) -> Callable[[int], arb]:
    # f(x) = Σ c_k/x^k + rest(x)/(x^order·bottom(x)) over 1 <= k <= order. The sum over x is the
    # Laplace transform of Σ c_k·u^(k-1)/(k-1)! times 1/(1 - z·e^-u).
    quotient, rest = divmod(top.left_shift(order), bottom)
    borel = fmpq_poly([quotient[order - k] / math.factorial(k - 1) for k in range(1, order + 1)])
    kernel = lerch.kernel(alternates, order + 3)
    product = borel.mul_low(kernel, order + 1)
    series = fmpq_poly([product[m + 1] * math.factorial(m) for m in range(order - 1, -1, -1)])
    omitted = _absolute(borel) * _absolute(kernel)
    with working_precision(64):
        x = arb(least)
        # The kernel's Taylor series envelops it, so each k errs by its first omitted term at most.
        error = sum(omitted[m + 1] * arb.fac_ui(m) / x ** (m + 1) for m in (order, order + 1))
        lower = 2 * fmpq(least) ** bottom.degree() - _absolute(bottom)(least)
        size = arb(_absolute(rest)(least) / lower) if lower > 0 else arb.nan()
        error = plus_minus(error + size * (x / order + 1) / x**order)
    numerator, denominator = series.numer(), series.denom()
    if alternates or (residue := product[0]) == 0:
        return lambda a: arb(numerator(a)) / (denominator * fmpz(a) ** order) + error
    return lambda a: (
        arb(numerator(a)) / (denominator * fmpz(a) ** order) + error - arb(a).log() * residue
    )


def _absolute(polynomial: fmpq_poly) -> fmpq_poly:
    return fmpq_poly([abs(c) for c in polynomial.numer().coeffs()], polynomial.denom())
