"""A term c·zⁿ/(n + h)^s with an s that is not whole."""

from flint import arb, ctx
from sympy import Expr, S

from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.special_balls import Hurwitz
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.expression import Constant, Geometric, Product
from smoothint_sym.series.general.term import GeneralTerm
from smoothint_sym.series.power.term import PowerTerm
from smoothint_sym.series.rational.polynomial import line, tidy


class ShiftedTerm(GeneralTerm):
    """``power`` at n + h, but with zⁿ as it is. n + h is positive from ``first`` on."""

    def __init__(self, power: PowerTerm, h: Expr, first: int) -> None:
        self.power, self.h = power, h
        factors = [Geometric(power.z)] * (power.z != 1)
        q = h.q if h.is_Rational else 1  # 2n + 1 reads better than n + 1/2
        c, base = tidy(power.c * lazy_power(S(q), power.s)), line(h).scaled(S(q)).tree
        super().__init__(Product((Constant(c), *factors, base**-power.s)), first)

    @cached_property
    def normalised(self) -> tuple[Expr, GeneralTerm]:
        c, normalised = self.power.normalised
        return c, self if c == 1 else ShiftedTerm(normalised, self.h, self.first)

    @property
    def converges(self) -> bool:
        return self.power.converges

    @property
    def converges_absolutely(self) -> bool:
        return self.power.converges_absolutely

    @property
    def starts_at_zero(self) -> bool:
        return (self.power.growth or -sign(self.power.s)) > 0 and super().starts_at_zero

    def remainder(self, n: int) -> arb:
        power, h = self.power, self.h
        if self.starts_at_zero:
            return super().remainder(n)
        if h.is_Integer and power.growth <= 0:
            return power.remainder(n + h.p) * ball(power.z_power(-h.p))
        if power.growth:
            return super().remainder(n)
        a = n + 1 + h
        if power.z == 1:
            return ball(power.c) * Hurwitz(power.s, a).enclose()
        with working_precision(ctx.prec + n.bit_length() + 32):  # the halves are n times larger
            even, odd = (Hurwitz(power.s, (a + j) / 2).enclose() for j in (0, 1))
            return (even - odd) * ball(power.c) * 2 ** -ball(power.s) * (1 if n % 2 else -1)
