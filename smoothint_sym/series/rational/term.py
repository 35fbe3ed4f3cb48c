"""A term zⁿ·P(n)/Q(n). What it has no quicker way to answer, it leaves to the general kind."""

from collections.abc import Callable

from flint import acb, arb, ctx, fmpz_poly
from sympy import Expr, S

from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import ball
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.expression import Expression
from smoothint_sym.series import binary_splitting
from smoothint_sym.series.algebra.form import Form, Shape
from smoothint_sym.series.algebra.fraction import RationalFunction
from smoothint_sym.series.block import Block, rational_block
from smoothint_sym.series.closed_forms.telescoping import polynomial_antidifference
from smoothint_sym.series.general.term import GeneralTerm
from smoothint_sym.series.power.kernel import Kernel, kernel_of
from smoothint_sym.series.power.remainder import remainder
from smoothint_sym.series.rational.remainder import PartialFractions, UnitTails

_MAX_SPLIT_TERMS = 200_000
_MAX_WAIT = 2000  # terms before the ratio of neighbours is seen to stay below 1
_MAX_BLOCK_DECAY = 1000  # of zⁿ across a block; beyond it the integers grow too long


class RationalTerm(GeneralTerm):
    """function·shape, where the shape is zⁿ and the function has no pole from ``first`` on."""

    def __init__(self, shape: Shape, function: RationalFunction, first: int) -> None:
        self.shape, self.function = shape, function
        super().__init__(Form.of(function, shape).tree, first)

    @cached_property
    def _key(self) -> tuple[object, ...]:
        return self.shape, self.function, self.first

    @cached_property
    def _kernel(self) -> Kernel:
        return kernel_of(self.shape.z, S.Zero)

    @cached_property
    def unit(self) -> tuple[Expr, GeneralTerm]:
        if (c := self.function.top.lead) == 1:
            return c, self
        return c, RationalTerm(self.shape, self.function.scaled(1 / c), self.first)

    @property
    def converges(self) -> bool:
        return self.converges_absolutely or (self.shape.z == -1 and self.function.degree < 0)

    @property
    def converges_absolutely(self) -> bool:
        return self._kernel.growth < 0 or (self._kernel.growth == 0 and self.function.degree < -1)

    @property
    def starts_at_zero(self) -> bool:
        return self._kernel.growth > 0 and super().starts_at_zero

    @cached_property
    def _whole(self) -> tuple[Expr, fmpz_poly, fmpz_poly] | None:
        """(c, P, Q) with function = c·P/Q, if the coefficients can be whole."""
        top, bottom = self.function.top.monic().fractions, self.function.bottom.fractions
        if top is None or bottom is None:
            return None
        c = self.function.top.lead * int(bottom.denom()) / int(top.denom())
        return c, top.numer(), bottom.numer()

    def ball_at(self, n: int) -> arb:
        return super().ball_at(n) if self._whole is None else self.finite_sum(n, n + 1)

    def finite_sum(self, first: int, stop: int) -> arb:
        if self._whole is None:
            return super().finite_sum(first, stop)
        c, top, bottom = self._whole
        total, times_z = arb(0), self._kernel.times_z()
        for n in range(stop - 1, first - 1, -1):
            if n % 1024 == 0:
                checkpoint()
            total = times_z(total) + arb(top(n)) / bottom(n)
        return total * self._kernel.power(first) * ball(c)

    def block(self, scale: arb, span: range) -> Block:
        if self._whole is None or self._kernel.decay(len(span)) > _MAX_BLOCK_DECAY:
            return super().block(scale, span)
        c, top, bottom = self._whole
        return rational_block(scale * ball(c), ball(self.shape.z), top, bottom, span)

    def remainder(self, n: int) -> arb:
        return self._remainder(n)

    @cached_property
    def _remainder(self) -> Callable[[int], arb]:
        c, unit = self.unit
        if unit is not self:
            return lambda n: ball(c) * unit.remainder(n)
        if self._kernel.growth:
            return self._geometric_tail if self._kernel.growth < 0 else super().remainder
        tails = UnitTails(self._fractions, self._kernel.alternates)
        if (polynomial := self._polynomial_part) is None:
            return lambda n: tails(n + 1)
        return lambda n: tails(n + 1) + polynomial.ball_at(n)

    @cached_property
    def _fractions(self) -> PartialFractions:
        top, bottom = self.function.top, self.function.bottom
        return PartialFractions(RationalFunction(top % bottom, self.function.factors))

    @cached_property
    def _polynomial_part(self) -> Expression | None:
        """R(N) of zⁿ times the quotient of P by Q."""
        if self.function.degree < 0:
            return None
        quotient = RationalFunction(self.function.top // self.function.bottom)
        found = polynomial_antidifference(Form.of(quotient, self.shape)).shifted(1).tree
        return found - found.exact_at(0) if self.shape.z == 1 else found

    def _geometric_tail(self, n: int) -> arb:
        """By binary splitting, by the tails of zⁿ/n^k if all poles are whole, or else generally."""
        kernel, factors = self._kernel, self.function.factors
        has_whole_poles = all(f.degree == 1 and f[0].is_Integer for f in factors)
        count = ctx.prec / kernel.rate
        most = 8 * ctx.prec if has_whole_poles else _MAX_SPLIT_TERMS
        if kernel.z_fraction and self._whole and count < most:
            c, top, bottom = self._whole
            p, q = bottom * kernel.z_fraction[0], bottom(fmpz_poly([1, 1])) * kernel.z_fraction[1]
            if binary_splitting.reaches(p, q, n + 1, min(ctx.prec, _MAX_WAIT)):
                scale = ball(c) * kernel.power(n + 1) / bottom(n + 1)
                return scale * binary_splitting.infinite_sum(p, q, n + 1, top)
        if not has_whole_poles:
            return super().remainder(n)
        polynomial = self._polynomial_part

        def tails(root: acb, count: int) -> list[acb]:
            pole = int(root.real.mid().fmpz())  # the root of n + h is exact
            shift = kernel.power(pole) if pole >= 0 else 1 / kernel.power(-pole)
            kernels = (kernel_of(self.shape.z, S(k)) for k in range(1, count + 1))
            return [acb(shift * remainder(each, n - pole)) for each in kernels]

        return self._fractions.added(n, tails) + (polynomial.ball_at(n) if polynomial else 0)
