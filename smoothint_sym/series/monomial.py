"""The constants of c·z^n/n^s, and what follows from them at once."""

from collections.abc import Iterable
from dataclasses import dataclass

import sympy
from sympy import Expr, S

from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.polylog import polylog
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import sign


@dataclass(frozen=True)
class Monomial:
    """c·z^n/n^s with exact real c, z and s. The properties need z and s without symbols."""

    c: Expr
    z: Expr = S.One
    s: Expr = S.Zero

    @cached_property
    def z_sign(self) -> int:
        return sign(self.z)

    @property
    def modulus(self) -> Expr:
        """|z|."""
        return -self.z if self.z_sign < 0 else self.z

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

    def z_power(self, n: int) -> Expr:
        """z^n exactly, for an index of any size."""
        return self.z_sign ** (n % 2) * lazy_power(self.modulus, sympy.Integer(n))


def gathered(terms: Iterable[Monomial], n: Expr) -> Expr:
    """The sum in SymPy, with the terms over one power of n in one numerator."""
    tops: dict[Expr, Expr] = {}
    for term in terms:
        tops[term.s] = tops.get(term.s, 0) + term.c * term.z**n
    return sympy.Add(*(top * n**-s for s, top in tops.items()))
