"""A term zⁿ·P(n)/Q(n). What it has no quicker way to answer, it leaves to the general kind."""

from collections.abc import Callable
from functools import partial

from flint import acb, arb, ctx, fmpz_poly
from sympy import Expr, S

from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import ball, log2_size, plus_minus
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.expression import Expression, Geometric, Product, Sum
from smoothint_sym.series import binary_splitting
from smoothint_sym.series.block import Block, floor_of_middle, rational_block
from smoothint_sym.series.general.term import GeneralTerm
from smoothint_sym.series.power.kernel import LN2, Kernel, kernel_of
from smoothint_sym.series.power.remainder import remainder
from smoothint_sym.series.power.term import PowerTerm
from smoothint_sym.series.rational import lerch
from smoothint_sym.series.rational.fraction import RationalFunction
from smoothint_sym.series.rational.poles import PartialFractions
from smoothint_sym.series.rational.unit_circle import UnitTails

_FEW_TERMS_PER_BIT = 16  # more are needed once |log z| < 1/16, which suits the series about z = 1
_MAX_ADDED_TERMS = 1_000_000
_MAX_ROUNDS = 8
_LONG_BITS = 4000  # from here on, seeking a closed form takes less time than ψ
_MAX_QUICK_DEGREE = 8
_MAX_WAIT = 2000  # terms before the ratio of neighbours is seen to stay below 1
_MAX_BLOCK_DECAY = 1000  # of zⁿ across a block; beyond it the integers grow too long


class RationalTerm(GeneralTerm):
    """zⁿ·function(n), where the function has no pole from ``first`` on."""

    def __init__(self, z: Expr, function: RationalFunction, first: int) -> None:
        self.z, self.function = z, function
        super().__init__(Product((*function.tree.children, *[Geometric(z)] * (z != 1))), first)

    @cached_property
    def _key(self) -> tuple[object, ...]:
        return self.z, self.function, self.first

    @cached_property
    def _kernel(self) -> Kernel:
        return kernel_of(self.z, S.Zero)

    @cached_property
    def normalised(self) -> tuple[Expr, GeneralTerm]:
        if (c := self.function.top.lead) == 1:
            return c, self
        return c, RationalTerm(self.z, self.function.scaled(1 / c), self.first)

    @property
    def converges(self) -> bool:
        return self.converges_absolutely or (self.z == -1 and self.function.degree < 0)

    @property
    def converges_absolutely(self) -> bool:
        return self._kernel.growth < 0 or (self._kernel.growth == 0 and self.function.degree < -1)

    @property
    def starts_at_zero(self) -> bool:
        growth = self._kernel.growth or self.function.degree
        return growth > 0 and super().starts_at_zero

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
        return rational_block(scale * ball(c), ball(self.z), top, bottom, span)

    def remainder(self, n: int) -> arb:
        if n == self.first - 1 and ctx.prec > _LONG_BITS and self._has_quick_constant:
            found = ball(self._derived.constant)
            if found.is_finite() and found.rel_accuracy_bits() > ctx.prec - 16:
                return found
        return self._remainder(n)

    @cached_property
    def _has_quick_constant(self) -> bool:
        """Whether the total is known in π, logarithms and the like, which are quicker than ψ."""
        is_small = self._whole is not None and self.function.bottom.degree <= _MAX_QUICK_DEGREE
        return is_small and not self._kernel.growth and self._derived.constant is not None

    @cached_property
    def _remainder(self) -> Callable[[int], arb]:
        c, normalised = self.normalised
        if normalised is not self:
            return lambda n: ball(c) * normalised.remainder(n)
        if self._kernel.growth:
            return self._geometric_tail if self._kernel.growth < 0 else super().remainder
        tails = UnitTails(self._fractions, self._kernel.alternates)
        if self._polynomial_part is None:
            return lambda n: tails(n + 1)

        def whole(n: int) -> arb:
            return tails(n + 1) + self._polynomial_tail(n)

        def less_start(n: int) -> arb:
            if n - self.first < ctx.prec:  # here the two values would cancel
                return -self.finite_sum(self.first, n + 1)
            return whole(n) - whole(self.first - 1)

        return less_start if self.starts_at_zero else whole

    @cached_property
    def _fractions(self) -> PartialFractions:
        top, bottom = self.function.top, self.function.bottom
        return PartialFractions(RationalFunction(top % bottom, self.function.factors))

    @cached_property
    def _polynomial_part(self) -> Expression | None:
        """R(N) of zⁿ times the quotient of P by Q."""
        if self.function.degree < 0:
            return None
        quotient = enumerate((self.function.top // self.function.bottom).coefficients)
        trees = [PowerTerm(c, self.z, S(-k)).remainder_tree for k, c in quotient if c != 0]
        found = Sum(tuple(tree for tree in trees if tree is not None))
        assert len(found.parts) == len(trees)
        return found - found.exact_at(0) if self.z == 1 else found

    def _geometric_tail(self, n: int) -> arb:
        """Terms are added where few are needed. Otherwise |z| is near 1, and the poles give Φ."""
        kernel = self._kernel
        count = ctx.prec / kernel.rate
        if count > _FEW_TERMS_PER_BIT * ctx.prec and (found := self._by_poles(n + 1)) is not None:
            return found * kernel.power(n + 1) + self._polynomial_tail(n)
        return self._added_tail(n) if count < _MAX_ADDED_TERMS else super().remainder(n)

    def _polynomial_tail(self, n: int) -> arb:
        return self._polynomial_part.ball_at(n) if self._polynomial_part else arb(0)

    def _by_poles(self, a: int) -> arb | None:
        kernel, fractions = self._kernel, self._fractions
        if all(f.degree == 1 and f[0].is_Integer for f in self.function.factors):

            def shifted_powers(x: acb, count: int) -> list[acb]:
                first = floor_of_middle(x.real)  # x is exact
                kernels = (kernel_of(self.z, S(k)) for k in range(1, count + 1))
                return [acb(remainder(each, first - 1) / kernel.power(first)) for each in kernels]

            return fractions.added(a, shifted_powers, log2_size(fractions.reach(a)))
        spread = fractions.reach(a) * kernel.rate
        if not spread < 2 * ctx.prec:
            return None

        def near_one(x: acb, count: int) -> list[acb]:
            rate = -kernel.log_modulus()
            if not kernel.alternates:
                return lerch.near_one(rate, x, count)
            return lerch.alternating(
                partial(lerch.near_one, 2 * rate), ball(kernel.modulus), x, count
            )

        return fractions.added(a, near_one, 3 * int(float(spread)))

    def _added_tail(self, n: int) -> arb:
        kernel, bits = self._kernel, ctx.prec
        if kernel.z_fraction and self._whole:
            c, top, bottom = self._whole
            p, q = bottom * kernel.z_fraction[0], bottom(fmpz_poly([1, 1])) * kernel.z_fraction[1]
            if binary_splitting.reaches(p, q, n + 1, min(bits, _MAX_WAIT)):
                scale = ball(c) * kernel.power(n + 1) / bottom(n + 1)
                return scale * binary_splitting.infinite_sum(p, q, n + 1, top)
        total, largest, count = arb(0), arb(0), int(bits * LN2 / kernel.rate) + 8
        for _ in range(_MAX_ROUNDS):
            total, n = total + self.finite_sum(n + 1, n + 1 + count), n + count
            rest = self._fractions.bound_from(n + 1) * kernel.modulus_power(n + 1)
            rest /= 1 - ball(kernel.modulus)
            largest = largest.max(total.abs_upper())
            if not rest > largest * arb((1, -bits)):
                break
            count = (
                int(float((rest / largest).log() + bits * LN2) / kernel.rate) + 8
                if largest > 0
                else count
            )
        return total + self._polynomial_tail(n) + plus_minus(rest)
