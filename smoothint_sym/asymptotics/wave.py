"""The bounded factors cos(θN) and sin(θN). The sign (-1)^N is the wave with θ = π."""

from dataclasses import dataclass
from functools import lru_cache

import sympy
from flint import arb, ctx, fmpq
from sympy import Expr, S

from smoothint_sym.asymptotics.coefficients import ONE
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.equality import are_equal, by_value
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import sign


@dataclass(frozen=True, eq=False)
class Wave:
    """cos(π·turn·N), or the sine, with 0 <= turn <= 1. Make one with ``wave_of``.

    Two waves are equal when their turns are the same number, however that is written.
    """

    turn: Expr = S.Zero
    is_sine: bool = False

    @cached_property
    def _hash(self) -> int:
        return hash((by_value(self.turn), self.is_sine))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Wave)
            and self._hash == other._hash
            and self.is_sine == other.is_sine
            and are_equal(self.turn, other.turn)
        )

    @property
    def period(self) -> int | None:
        """The least period in whole N, if there is one."""
        return (self.turn / 2).q if self.turn.is_Rational else None

    def expression(self, n: Expr) -> Expr:
        if self.turn == 1:
            return S.NegativeOne**n
        angle = sympy.expand_mul(sympy.pi * self.turn) * n
        return sympy.sin(angle) if self.is_sine else sympy.cos(angle)

    def at(self, n: int) -> Expr:
        return self.expression(sympy.Integer(n % self.period if self.period else n))

    def ball_at(self, n: int) -> arb:
        if self.turn.is_Rational:
            angle = fmpq(self.turn.p * n % (2 * self.turn.q), self.turn.q)
            return arb.sin_pi_fmpq(angle) if self.is_sine else arb.cos_pi_fmpq(angle)
        with working_precision(ctx.prec + (n.bit_length() | 31) + 1):
            turns = ball(self.turn) * n
        return turns.sin_pi() if self.is_sine else turns.cos_pi()

    def is_constant_modulo(self, modulus: int) -> bool:
        return self.period is not None and modulus % self.period == 0

    def shifted(self, step: int, shift: int) -> list[tuple[Expr, "Wave"]]:
        """The wave at step·N + shift, as multiples of waves in N."""
        cos, sin = Wave(self.turn).at(shift), S.Zero
        if self.turn not in (0, 1):
            sin = Wave(self.turn, True).at(shift)
        parts = [(cos, self.is_sine), (sin if self.is_sine else -sin, not self.is_sine)]
        waves = [(c, *wave_of(self.turn * step, is_sine)) for c, is_sine in parts]
        return [(c * factor, wave) for c, factor, wave in waves if c * factor != 0]


FLAT = Wave()


@lru_cache(maxsize=1024)
def wave_of(turn: Expr, is_sine: bool = False) -> tuple[int, Wave]:
    """cos(π·turn·N) or the sine, for any real turn, as -1, 0 or 1 times a Wave."""
    turn = as_rational(turn)
    turn -= 2 * floor_of(turn / 2)
    factor = 1
    if sign(turn - 1) > 0:
        turn, factor = 2 - turn, -1 if is_sine else 1
    return (0, FLAT) if is_sine and turn in (0, 1) else (factor, Wave(turn, is_sine))


def wave_product(left: Wave, right: Wave) -> list[tuple[fmpq, Wave]]:
    """The product as a sum, by the product-to-sum formulas."""
    if FLAT in (left, right):
        return [(ONE, left if right == FLAT else right)]
    return _product(left.turn, left.is_sine, right.turn, right.is_sine)


@lru_cache(maxsize=1024)
def _product(a: Expr, a_is_sine: bool, b: Expr, b_is_sine: bool) -> list[tuple[fmpq, Wave]]:
    is_sine = a_is_sine != b_is_sine
    halves = (
        (a + b, -1 if a_is_sine and b_is_sine else 1),
        (a - b, -1 if is_sine and b_is_sine else 1),
    )
    waves = [(its_sign, *wave_of(turn, is_sine)) for turn, its_sign in halves]
    return [(fmpq(its_sign * factor, 2), wave) for its_sign, factor, wave in waves if factor]
