"""One term c·z^n/n^s, and the normal form of a sum of them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, cmp_to_key

import sympy
from sympy import Expr, S

from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.polylog import polylog
from smoothint_sym.exact.zero import sign, simplified


@dataclass(frozen=True)
class PowerTerm:
    """c·z^n/n^s with exact real c, z and s. Only a term without symbols answers the questions."""

    c: Expr
    z: Expr = S.One
    s: Expr = S.Zero

    @cached_property
    def z_sign(self) -> int:
        return sign(self.z)

    @property
    def modulus(self) -> Expr:
        """|z|."""
        return self.z_sign * self.z

    @cached_property
    def growth(self) -> int:
        """The sign of |z| - 1."""
        return sign(self.modulus - 1)

    @property
    def converges(self) -> bool:
        return self.converges_absolutely or (self.z == -1 and sign(self.s) > 0)

    @property
    def converges_absolutely(self) -> bool:
        return self.growth < 0 or (self.growth == 0 and sign(self.s - 1) > 0)

    @cached_property
    def constant(self) -> Expr:
        """L in Σ_{n<=N} z^n/n^s = L - R(N): the sum, where the series converges.

        Otherwise L is the constant that leaves R(N) a pure expansion in N.
        """
        if self.growth > 0:
            return S.Zero
        return sympy.EulerGamma if (self.z, self.s) == (1, 1) else polylog(self.s, self.z)

    def expression(self, n: Expr) -> Expr:
        """The term at a symbolic index."""
        return self.c * self.z**n / n**self.s

    def z_power(self, n: int) -> Expr:
        """z^n exactly, for an index of any size."""
        return self.z_sign ** (n % 2) * lazy_power(self.modulus, sympy.Integer(n))

    def at(self, n: int) -> Expr:
        """The term exactly, at an index of any size."""
        return self.c * self.z_power(n) * lazy_power(sympy.Integer(n), -self.s)


def normal_form(terms: Iterable[PowerTerm]) -> tuple[PowerTerm, ...]:
    """Like terms merged, zero terms dropped, the fastest to decay first."""
    merged: list[PowerTerm] = []
    for term in terms:
        z, s = _snapped(term.z), _snapped(term.s)
        for index, other in enumerate(merged):
            if _same(other.z, z) and _same(other.s, s):
                merged[index] = PowerTerm(other.c + term.c, other.z, other.s)
                break
        else:
            merged.append(PowerTerm(term.c, z, s))
    kept = [term for term in merged if not (_same(term.c, S.Zero) or term.z == 0)]
    if any(term.z.free_symbols or term.s.free_symbols for term in kept):
        return tuple(kept)
    return tuple(sorted(kept, key=cmp_to_key(_compare_size)))


def _same(left: Expr, right: Expr) -> bool:
    difference = left - right
    return not difference.free_symbols and sign(difference) == 0


def _snapped(constant: Expr) -> Expr:
    """An integer in disguise written as that integer, so that ``z == 1`` can be trusted."""
    if constant.is_Rational or constant.free_symbols:
        return constant
    nearest = sympy.Integer(round(constant.evalf(15))) if abs(constant.evalf(3)) < 1e6 else S.Zero
    if _same(constant, nearest):
        return nearest
    reduced = simplified(constant)
    return reduced if reduced.is_Rational else constant


def _compare_size(left: PowerTerm, right: PowerTerm) -> int:
    by_modulus = sign(left.modulus - right.modulus)
    return by_modulus or sign(right.s - left.s) or right.z_sign - left.z_sign
