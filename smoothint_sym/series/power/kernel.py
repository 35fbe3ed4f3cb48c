"""z^n/n^s in balls, and the rough sizes by which algorithms and precisions are chosen."""

import math
from collections.abc import Callable
from functools import lru_cache

from flint import arb, ctx
from sympy import Expr, S

from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import ball, log2_size, working_precision
from smoothint_sym.exact.zero import height_bits
from smoothint_sym.series.monomial import Monomial

LN2 = math.log(2)


class Kernel:
    """A term without its factor c. Floats here only steer; they never enter an enclosure."""

    def __init__(self, z: Expr, s: Expr) -> None:
        self.term = Monomial(S.One, z, s)
        self.alternates = self.term.z_sign < 0
        self.growth = self.term.growth
        self.modulus = self.term.modulus
        with working_precision(64 + height_bits(s)):
            self.order = float(ball(s))
        self._log_rate, self._closeness = self._measure_rate() if self.growth else (-math.inf, 0)
        self.rate = max(math.exp(self._log_rate), 1e-300)  # |log|z||
        # z and s as numerator and denominator, where they are rational.
        self.z_fraction: tuple[int, int] | None = (z.p, z.q) if z.is_Rational else None
        self.s_fraction: tuple[int, int] | None = (s.p, s.q) if s.is_Rational else None
        self.whole_order: int | None = s.p if s.is_Integer else None

    def _measure_rate(self) -> tuple[float, int]:
        """log|log|z||, and the bits that are lost in forming log|z|."""
        for bits in (128, 1024, 16384, 131072):
            with working_precision(bits):
                rate = abs(ball(self.modulus).log())
                if rate.is_finite() and rate.rel_accuracy_bits() > 60:
                    return float(rate.log()), max(0, -log2_size(rate))
        raise UndecidedError("|z| is too close to 1 to measure the difference")

    def decay(self, n: int) -> float:
        """About n·|log|z||, without overflow."""
        return math.exp(min(math.log(n) + self._log_rate, 700.0))

    def log2_size(self, n: int) -> float:
        """About log2 |z^n/n^s|."""
        return self.growth * self.decay(n) / LN2 - self.order * math.log2(n)

    def log2_reach(self, n: int) -> float:
        """About log2 of the number of terms near n that add up without cancelling."""
        return 0.0 if self.alternates else max(0.0, min(math.log(n), -self._log_rate) / LN2)

    def log_modulus(self) -> arb:
        """log|z|, to the working precision relative to itself."""
        return _log_modulus(self.modulus, ctx.prec + self._closeness)

    def one_less_z(self) -> arb:
        """1 - z, to the working precision relative to itself."""
        with working_precision(ctx.prec + self._closeness):
            return 1 - ball(self.term.z)

    def modulus_power(self, n: int) -> arb:
        """|z|^n."""
        if not self.growth:
            return arb(1)
        with working_precision(ctx.prec + (n.bit_length() | 31) + 1):
            return ball(self.modulus) ** n if n < 2**24 else (self.log_modulus() * n).exp()

    def power(self, n: int) -> arb:
        """z^n, its sign taken from the parity of n."""
        size = self.modulus_power(n)
        return -size if self.alternates and n & 1 else size

    def weight(self) -> Callable[[int], arb]:
        """The function n ↦ n^-s, by the cheapest route at the working precision."""
        if self.s_fraction:
            p, q = self.s_fraction
            if (p, q) == (1, 1):
                return arb(1).__truediv__
            if q == 1:
                return lambda n: arb(n) ** -p
            if q == 2 and 0 < p < 16:
                return lambda n: arb(n**p).rsqrt()
            if q == 2 and -16 < p < 0:
                return lambda n: arb(n**-p).sqrt()
            if q <= 100 and ctx.prec > 1500:
                return lambda n: arb(n).root(q) ** -p
        exponent = -ball(self.term.s)
        return lambda n: arb(n) ** exponent

    def times_z(self) -> Callable[[arb], arb]:
        """The function x ↦ x·z. Short integers multiply much faster than a long ball."""
        if self.z_fraction and ctx.prec > 1000 + 8 * height_bits(self.term.z):
            p, q = map(arb, self.z_fraction)
            return (lambda x: x * p) if self.z_fraction[1] == 1 else (lambda x: x * p / q)
        return ball(self.term.z).__mul__

    def at(self, n: int) -> arb:
        return self.power(n) * self.weight()(n)


@lru_cache(maxsize=1024)
def kernel_of(z: Expr, s: Expr) -> Kernel:
    return Kernel(z, s)


@lru_cache(maxsize=256)
def _log_modulus(modulus: Expr, bits: int) -> arb:
    with working_precision(bits):
        return ball(modulus).log()
