"""One term c·z^n/n^s, and the normal form of a sum of them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cmp_to_key

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.exact.balls import ball, ball_sign, log2_size, working_precision
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.mpmath_route import Context, Mpf
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import height_bits, sign
from smoothint_sym.language.expression import Constant, Expression, Geometric, N, Product, Span, Sum
from smoothint_sym.series import monomial_expansion
from smoothint_sym.series.block import Block
from smoothint_sym.series.monomial import Monomial
from smoothint_sym.series.power import direct, exact_sums
from smoothint_sym.series.power.block import power_block
from smoothint_sym.series.power.kernel import Kernel, kernel_of
from smoothint_sym.series.power.mpmath_route import power_sum
from smoothint_sym.series.power.remainder import constant, reaches, remainder
from smoothint_sym.series.term import MAX_WRITTEN_BITS, MAX_WRITTEN_TERMS, Term


@dataclass(frozen=True)
class PowerTerm(Monomial, Term):
    """The answers of c·z^n/n^s."""

    @cached_property
    def tree(self) -> Expression:
        factors = [Geometric(self.z)] * (self.z != 1) + [N**-self.s] * (self.s != 0)
        return Product((Constant(self.c), *factors))

    @cached_property
    def normalised(self) -> tuple[Expr, "PowerTerm"]:
        return self.c, PowerTerm(S.One, self.z, self.s)

    @property
    def monomial(self) -> Monomial:
        return self

    @cached_property
    def kernel(self) -> Kernel:
        return kernel_of(self.z, self.s)

    def expression(self, n: Expr) -> Expr:
        return self.c * self.z**n / n**self.s

    def at(self, n: int) -> Expr:
        return self.c * self.z_power(n) * lazy_power(sympy.Integer(n), -self.s)

    def _scaled(self, value: arb) -> arb:
        return value if self.c is S.One else ball(self.c) * value

    def ball_at(self, n: int) -> arb:
        return self._scaled(self.kernel.at(n))

    def finite_sum(self, first: int, stop: int) -> arb:
        return self._scaled(direct.finite_sum(self.kernel, first, stop))

    def remainder(self, n: int) -> arb:
        return self._scaled(remainder(self.kernel, n) if n else constant(self.kernel))

    def reaches(self, n: int | None, bits: int) -> bool:
        return reaches(self.kernel, n, bits)

    def mpmath_sum(self, mp: Context, first: int, last: int | None) -> Mpf:
        return power_sum(mp, self, first, last)

    def block(self, scale: arb, span: range) -> Block:
        return power_block(self.kernel, self._scaled(scale), span)

    def written_sum(self, first: int, stop: int, max_bits: int) -> Expr | None:
        if (
            found := exact_sums.rational_sum(self.c, self.z, self.s, first, stop, max_bits)
        ) is not None:
            return found
        if (tree := self.remainder_tree) is not None:
            return tree.exact_at(first - 1) - tree.exact_at(stop - 1)
        return super().written_sum(first, stop, max_bits)

    def exact_remainder(self, n: int) -> Expr:
        if n > MAX_WRITTEN_TERMS and self.remainder_tree is None:
            return self.unwritten_remainder(n)
        return self.c * self.constant - (self.written_sum(1, n + 1, MAX_WRITTEN_BITS) if n else 0)

    def unwritten_remainder(self, n: int) -> Expr:
        return self.c * exact_sums.Remainder(self.z, self.s, n)

    def remainder_expansion(self, truncation: Truncation) -> Expansion:
        if (tree := self.remainder_tree) is not None:
            return tree.expansion(Truncation(truncation.order, truncation.start))
        return monomial_expansion.remainder_expansion(self, truncation.order).valid_from(
            truncation.start
        )

    @cached_property
    def remainder_tree(self) -> Expression | None:
        if (polynomial := monomial_expansion.polynomial_remainder(self)) is None:
            return None
        powers = Sum(tuple(N**k * (self.c * u) for k, u in enumerate(polynomial)))
        return Geometric(self.z) * powers + self.c * (self.constant - polynomial[0])

    def remainder_over(self, span: Span) -> arb:
        """R is monotone for z > 0. For z < 0 it is so on a parity class while |z^n/n^s| is."""
        low, high, step = span
        if self.z_sign < 0 and low < high:
            # The logarithmic derivative log|z| - s/n is monotone, so its two ends decide.
            slopes = (self.kernel.log_modulus() - ball(self.s) / max(n, 1) for n in (low, high))
            ends = set(map(ball_sign, slopes))
            if step % 2 or len(ends) > 1 or None in ends:
                return arb.nan()
        return self.remainder(low).union(self.remainder(high))

    @cached_property
    def _log2_c(self) -> int:
        with working_precision(128 + height_bits(self.c)):
            return log2_size(ball(self.c))

    def log2_remainder(self, first: int) -> float:
        return self._log2_c + self.kernel.log2_size(first) + self.kernel.log2_reach(first)

    def is_falling(self, first: int) -> bool:
        # While a term with s < 0 still rises, its first value says nothing of its sum.
        kernel = self.kernel
        return kernel.growth < 0 and kernel.decay(first) > max(1, -2 * kernel.order)

    def tail_bound(self, first: int) -> arb:
        return self._scaled(direct.tail_bound(self.kernel, first))


def gathered_terms(terms: Iterable[PowerTerm]) -> tuple[PowerTerm, ...]:
    """Like terms merged, zero terms dropped, the fastest to decay first."""
    merged: list[PowerTerm] = []
    for term in terms:
        z, s = as_rational(term.z), as_rational(term.s)
        for index, other in enumerate(merged):
            if _same(other.z, z) and _same(other.s, s):
                merged[index] = PowerTerm(other.c + term.c, other.z, other.s)
                break
        else:
            merged.append(PowerTerm(term.c, z, s))
    kept = [term for term in merged if not (_same(term.c, S.Zero) or term.z is S.Zero)]
    if len(kept) < 2 or any(term.z.free_symbols or term.s.free_symbols for term in kept):
        return tuple(kept)
    return tuple(sorted(kept, key=cmp_to_key(_compare_size)))


def _same(left: Expr, right: Expr) -> bool:
    if left.is_Rational and right.is_Rational:
        return bool(left.p == right.p and left.q == right.q)
    difference = left - right
    return not difference.free_symbols and sign(difference) == 0


def _compare_size(left: PowerTerm, right: PowerTerm) -> int:
    by_modulus = sign(left.modulus - right.modulus)
    return by_modulus or sign(right.s - left.s) or right.z_sign - left.z_sign
