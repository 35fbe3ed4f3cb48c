"""The sum of a smooth function over a range, from its derivatives at the two ends.

For f(x) = exp(λx)·h(x), the sum over a <= n < b is E(b) - E(a) plus a remainder, where
E(x) = exp(λx)·Σ c_k·h⁽ᵏ⁾(x) over k < K, and 1/(exp(λ + D) - 1) = Σ c_k·Dᵏ. That is Boole's
formula. For λ = 0 the pole 1/D is left out, and stands for the integral of f: Euler-Maclaurin.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from operator import mul
from typing import NamedTuple, TypeAlias

from flint import acb, acb_series, arb, arb_series, ctx, fmpq

from smoothint_sym.asymptotics.wave import FLAT, Wave
from smoothint_sym.exact.balls import ball, log2_size, plus_minus, working_precision
from smoothint_sym.exact.series import series_length
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.expression import Expression
from smoothint_sym.series.general.continuation import ComplexBox, X, exponential
from smoothint_sym.series.general.evaluation import taylor

# An index. Past 2^MAX_INDEX_BITS it is a power of two in a ball, which has room for any exponent.
Point: TypeAlias = int | arb
MAX_INDEX_BITS = 2**15


def bit_length(x: Point) -> int:
    return x.bit_length() if isinstance(x, int) else log2_size(x)


def box_about(low: Point, high: Point, radius: arb | None = None) -> ComplexBox:
    """A box with every point within ``radius`` of the range; the radius is at most low/2."""
    if radius is None:
        return ComplexBox(acb(arb(low).log().union(arb(high).log())))
    along = (low - radius).log().union((high + radius).log())
    return ComplexBox(acb(along, plus_minus((radius / low).asin())))


class Cauchy(NamedTuple):
    """A bound for one piece: ∫ |exp(λx)·h⁽ᴷ⁾(x)| dx <= K!·mass/radius^K."""

    mass: arb
    radius: arb


@dataclass(frozen=True, eq=False)
class Strand:
    """wave(n)·amplitude(n), where the amplitude grows about as exp(rate·n); the rate is exact."""

    amplitude: Expression
    wave: Wave = FLAT
    rate: arb | None = None

    @property
    def needs_integral(self) -> bool:
        return self.wave == FLAT and self.rate is None

    @cached_property
    def distance(self) -> arb:
        """A lower bound on the distance from D = 0 to the poles that the c_k come from."""
        with working_precision(64):
            if self.needs_integral:
                return (2 * arb.pi()).lower()
            return abs(self.exponent()).min(arb.pi()).abs_lower()

    def exponent(self) -> acb:
        """λ."""
        return acb(0 if self.rate is None else self.rate, arb.pi() * ball(self.wave.turn))

    def cauchy(self, low: Point, high: Point, radius: arb) -> Cauchy:
        """Cauchy's estimate on the discs about the range. Its mass is nan if they hold a pole."""
        return Cauchy(self._density(low, high, radius) * (arb(high) / low).log(), radius)

    def _density(self, low: Point, high: Point, radius: arb) -> arb:
        """A bound on |x·exp(λx)·h(z)| for x in the range and z on the disc about it: x <= 2|z|."""
        box = box_about(low, high, radius)
        found, outside = box.factored(self.amplitude).times(X), arb(2)
        if self.rate is not None:
            found = found.times(exponential(-self.rate))
            outside *= (self.rate * (high if self.rate > 0 else low)).exp()
        return box.bound(found) * outside

    def error(self, piece: Cauchy, order: int) -> arb:
        """A bound on the remainder over one piece, for an order of at least 2."""
        return 4 * piece.mass * arb.fac_ui(order) / (self.distance * piece.radius) ** order

    def least_order(self, piece: Cauchy, tolerance: arb, most: int) -> int | None:
        """An order at which the error is within the tolerance, if one up to ``most`` is."""
        if not self.error(piece, most) <= tolerance:
            return None
        low, high = 1, most
        while high - low > 1 + high // 16:
            middle = math.isqrt(low * high) + 1 if high > 4 * low else (low + high) // 2
            low, high = (low, middle) if self.error(piece, middle) <= tolerance else (middle, high)
        return high

    def fewer_end_terms(self, x: Point, order: int, tolerance: arb) -> tuple[int, arb]:
        """Far out, a lower order gives E(x) too: that order, and a ball for the terms left out."""
        radius = (arb(x) / 4).mid()
        if 2 * order < self.distance * radius:  # so each bound is below half the one before
            disc = Cauchy(self._density(x, x, radius) * 2 / (x * self.distance), radius)
            if fewer := self.least_order(disc, tolerance / 4, order):
                return fewer, plus_minus(self.error(disc, fewer))
        return order, arb(0)

    def end_terms(self, x: Point, order: int) -> arb:
        """E(x), or the part of it that belongs to the wave."""
        coefficients = taylor(self.amplitude, arb(x), order, self.rate)
        if self.needs_integral:
            return sum(map(mul, _bernoulli_weights(order, ctx.prec), coefficients), arb(0))
        weights = _boole_weights(self, order, ctx.prec)
        return self._with_wave(sum(map(mul, weights, coefficients), acb(0)), x)

    def _with_wave(self, value: acb, x: Point) -> arb:
        """The real part of exp(iθx)·value for a cosine, the imaginary part for a sine."""
        if self.wave == FLAT:
            return value.real
        if not isinstance(x, int):
            return plus_minus(value.abs_upper())
        if self.wave.turn == 1:
            return -value.real if x % 2 else value.real
        value *= acb(*(Wave(self.wave.turn, is_sine).ball_at(x) for is_sine in (False, True)))
        return value.imag if self.wave.is_sine else value.real


@lru_cache(maxsize=8)
def _boole_weights(strand: Strand, order: int, bits: int) -> list[acb]:
    """k!·c_k for k < order."""
    if strand.rate is None and strand.wave.turn == 1:  # 1/(e^D + 1) = 1/(e^D - 1) - 2/(e^2D - 1)
        return [acb(w * (2**k - 1)) for k, w in enumerate(_bernoulli_weights(order, bits), 1)]
    # 1/(exp(y) - 1) = (i·cot(iy/2) - 1)/2. For λ = iθ the cotangent's series is real in iD.
    series: arb_series | acb_series
    with working_precision(bits + 64), series_length(order):
        if strand.rate is None:
            series = arb_series([-ball(strand.wave.turn) / 2, 1 / (2 * arb.pi())]).cot_pi()
        else:
            series = (acb_series([strand.exponent(), 1]) * acb(0, 1 / (2 * arb.pi()))).cot_pi()
        found, factor = [], acb(0, 0.5)
        for k in range(order):
            found.append(series[k] * factor - (k == 0) / 2)
            factor *= acb(0, k + 1) if strand.rate is None else k + 1
    return found


@lru_cache(maxsize=8)
def _bernoulli_weights(order: int, _bits: int) -> list[arb]:
    fmpq.bernoulli(order, cache=True)
    return [arb(fmpq.bernoulli(k)) / k for k in range(1, order + 1)]
