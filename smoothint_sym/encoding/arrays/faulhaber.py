"""S(m + d) - S(m) as a polynomial in d, for the multiples d of the family's period.

Each part of the terms' expansion is a wave times a smooth function. Its Taylor polynomial at m is
summed exactly by Faulhaber's formula.
"""

from functools import lru_cache
from typing import NamedTuple

from flint import arb, arb_mat, arb_series, fmpq, fmpq_poly

from smoothint_sym.asymptotics.coefficients import enclosure
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, TooCoarse, Truncation
from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.asymptotics.wave import FLAT, Wave
from smoothint_sym.encoding.majorants import growth_rate
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.series import series_length
from smoothint_sym.series.family import Family

ORDER = 12  # of the Taylor polynomials; their sums have one degree more
_BITS = 160
_POWERS = 20  # of the expansion, which then serves from about ten times the size of a pole
_MAX_CHANGE = 0.16  # of a part's logarithm over half a range; above, a try is not worth its time


class SummedPolynomial(NamedTuple):
    """The coefficients of d, d², …, and a bound on what they leave out."""

    coefficients: list[arb]
    error: arb


@lru_cache(maxsize=64)
def expansion_of(family: Family) -> Expansion | None:
    with working_precision(_BITS):
        try:
            return family.formula.expansion(
                Truncation(_POWERS, max(3, family.first_index), exact=2)
            )
        except (TooCoarse, NoExpansion):
            return None


def summed_taylor(
    terms: Expansion, centre: int, reach: int, step: int, negligible: arb
) -> SummedPolynomial | None:
    """S(centre + d) - S(centre) as a polynomial in d, for |d| <= reach.

    It needs centre - reach >= terms.start, and is None where the terms vary too fast.
    """
    low, high = centre - reach, centre + reach
    sizes = (size * scale.between(low, high) for scale, size in terms.errors.items())
    sums, error = arb_mat(ORDER + 2, 1), abs(sum(sizes, arb(0))) * reach
    for (base, wave), block in terms.blocks.items():
        top = max(block)
        scale, factors = base.raised(top), [block.get(j, 0) for j in range(min(block), top + 1)]
        part = _Part(scale, [enclosure(c) for c in factors])
        if (size := part.largest(low, high) * reach) < negligible:
            error += size
            continue
        if not (wave.is_constant_modulo(step) and part.is_slow(low, high)):
            return None
        with series_length(ORDER + 2):
            taylor = part.taylor(arb(centre))[:-1]
            rest = abs(part.taylor(arb(low).union(high))[-1]) * reach ** (ORDER + 1)
        sums += _summation(wave, centre % step, step) * arb_mat(ORDER + 1, 1, taylor)
        # A wave sums to zero over its period, so only the changes of the remainder count.
        error += rest * reach if wave == FLAT else rest * (ORDER + 1) * (step - 1) / 2
    return SummedPolynomial(sums.entries()[1:], error.abs_upper()) if error.is_finite() else None


class _Part(NamedTuple):
    """A scale times a polynomial in 1/x, whose coefficients begin with the highest power."""

    scale: Scale
    coefficients: list[arb]

    def largest(self, low: int, high: int) -> arb:
        total = arb(0)
        for c in self.coefficients:
            total = total / low + abs(c)
        return (total * self.scale.between(low, high)).abs_upper()

    def is_slow(self, low: int, high: int) -> bool:
        if not self.scale.elasticity and len(self.coefficients) == 1:
            return True
        slope = abs(growth_rate(self.scale, low, high)).upper().max(arb(4) / low)
        return slope * (high - low) < 2 * _MAX_CHANGE

    def taylor(self, point: arb) -> list[arb]:
        x = arb_series([point, 1])
        total, reciprocal = arb_series([self.coefficients[0]]), 1 / x
        for c in self.coefficients[1:]:
            total = total * reciprocal + c
        series = total * _scale_series(self.scale, x)
        return [series[k] for k in range(ORDER + 2)]


def _scale_series(scale: Scale, x: arb_series) -> arb_series:
    logarithm, inner = x * ball(scale.ratio).log(), x
    for power in (scale.power, scale.logs, scale.loglogs):
        inner = inner.log()
        if power != 0:
            logarithm += inner * ball(power)
    for other, c in scale.exponent:
        logarithm += _scale_series(other, x) * ball(c)
    return logarithm.exp()


@lru_cache(maxsize=1024)
def _summation(wave: Wave, residue: int, step: int) -> arb_mat:
    """Column k holds Σ_{j=1..d} wave(residue + j)·j^k as a polynomial in d, of either sign."""
    matrix = arb_mat(ORDER + 2, ORDER + 1)
    for r in range(1, step + 1):
        weight, place = wave.ball_at(residue + r), fmpq_poly([fmpq(r, step), fmpq(1, step)])
        for k in range(ORDER + 1):
            faulhaber = fmpq_poly.bernoulli_poly(k + 1)(place) * fmpq(step**k, k + 1)
            for power in range(1, k + 2):
                matrix[power, k] += weight * faulhaber[power]
    return matrix
