"""The leaves that depend on the index: N, ratio^N and waves."""

from dataclasses import dataclass

from flint import arb, ctx
from sympy import Expr, S

from smoothint_sym.asymptotics import elementary
from smoothint_sym.asymptotics.coefficients import ONE
from smoothint_sym.asymptotics.expansion import Expansion, Summand, Truncation
from smoothint_sym.asymptotics.scale import INDEX, Scale
from smoothint_sym.asymptotics.wave import Wave
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.expression.tree import Expression, Span, Sum, Undefined


@dataclass(frozen=True, eq=False)
class Index(Expression):
    """N itself."""

    def at(self, n: int) -> Real:
        return Real.of(n)

    def over(self, span: Span) -> arb:
        return arb(span.low) if span.low == span.high else arb(span.low).union(span.high)

    def symbolic(self, n: Expr) -> Expr:
        return n

    def reindexed(self, step: int, shift: int) -> Expression:
        multiple = self if step == 1 else self * step
        return multiple + shift if shift else multiple

    def _expand(self, truncation: Truncation) -> Expansion:
        return Expansion.of([Summand(ONE, INDEX)], start=truncation.start)


@dataclass(frozen=True, eq=False)
class Geometric(Expression):
    """ratio^N, for any real ratio. 0^0 is 1."""

    ratio: Expr

    @cached_property
    def _sign(self) -> int:
        return sign(self.ratio)

    @property
    def period(self) -> int:
        return 2 if self._sign < 0 else 1

    def at(self, n: int) -> Real:
        if self._sign == 0:
            if n < 0:
                raise Undefined("a division by zero")
            return Real.of(int(n == 0))
        factor, modulus = self._sign ** (n % 2), self._sign * self.ratio
        return Real(lambda: self._enclose(n), lambda: factor * lazy_power(modulus, S(n)))

    def _enclose(self, n: int) -> arb:
        if self._sign == 0:
            return arb(int(n == 0)) if n >= 0 else arb.nan()
        if self.ratio == -1:
            return arb(1 - 2 * (n % 2))
        with working_precision(ctx.prec + (n.bit_length() | 31) + 1):
            modulus = abs(ball(self.ratio))
            size = modulus**n if abs(n) < 2**24 else (modulus.log() * n).exp()
            return -size if self._sign < 0 and n % 2 else size

    def over(self, span: Span) -> arb:
        value = self._enclose(span.low)
        if span.low == span.high:
            return value
        value = value.union(self._enclose(span.high))
        return value.union(-value) if self._sign < 0 and span.step % 2 else value

    def symbolic(self, n: Expr) -> Expr:
        return self.ratio**n

    def reindexed(self, step: int, shift: int) -> Expression:
        if self._sign == 0:
            return _zero_to_the(N.reindexed(step, shift)) if shift else self
        factor = self._sign ** (shift % 2) * lazy_power(self._sign * self.ratio, S(shift))
        return Geometric(as_rational(self.ratio**step)) * factor

    def _expand(self, truncation: Truncation) -> Expansion:
        if self._sign == 0:
            return Expansion(start=truncation.start)
        sizes = Scale(as_rational(self._sign * self.ratio))
        signs = elementary.wave(Wave(S(int(self._sign < 0))), truncation)
        return signs.scaled(ONE, sizes).valid_from(truncation.start)


@dataclass(frozen=True, eq=False)
class Sinusoid(Expression):
    """cos(θN) or sin(θN)."""

    wave: Wave

    @cached_property
    def _key(self) -> tuple[object, ...]:
        """Trees key lasting caches, so they are equal only when they are written alike."""
        return Sinusoid, self.wave.turn, self.wave.is_sine

    @property
    def period(self) -> int:
        return self.wave.period or 1

    def at(self, n: int) -> Real:
        return Real(lambda: self.wave.ball_at(n), lambda: self.wave.at(n))

    def over(self, span: Span) -> arb:
        if span.low == span.high or self.wave.is_constant_modulo(span.step):
            return self.wave.ball_at(span.low)
        turns = ball(self.wave.turn) * N.over(span)
        return turns.sin_pi() if self.wave.is_sine else turns.cos_pi()

    def symbolic(self, n: Expr) -> Expr:
        return self.wave.expression(n)

    def reindexed(self, step: int, shift: int) -> Expression:
        return Sum(tuple(Sinusoid(wave) * c for c, wave in self.wave.shifted(step, shift)))

    def _expand(self, truncation: Truncation) -> Expansion:
        return elementary.wave(self.wave, truncation).valid_from(truncation.start)


def _zero_to_the(x: Expression) -> Expression:
    """0^x for a whole x, as max(1 - x, 0). Like 0^x, the root has no value below x = 0."""
    return (abs(1 - x) + (1 - x)) * S.Half + x**S.Half * 0


N = Index()
PARITY = Geometric(S.NegativeOne)  # (-1)^N
