"""Hurwitz's ζ(s, x) and its kin: ψ and the harmonic numbers."""

import math
from collections.abc import Sequence
from functools import lru_cache

import sympy
from flint import fmpq
from sympy import Expr

from smoothint_sym.algebra.atoms.logarithms import logarithm
from smoothint_sym.algebra.atoms.powers import power
from smoothint_sym.algebra.atoms.stepped import Stepped
from smoothint_sym.algebra.atoms.unopened import PI, constant
from smoothint_sym.algebra.polynomials import MAX_STEPS
from smoothint_sym.algebra.quotient import (
    ONE,
    Atom,
    NoValue,
    Quotient,
    Rules,
    total,
)
from smoothint_sym.exact import special


class Hurwitz(Stepped):
    """ζ(s, x), the sum of (x + j)^-s over j >= 0. For s = 1 it stands for -ψ(x)."""

    def rebuilt(self, *arguments: Quotient) -> Quotient:
        return hurwitz(*arguments)

    def written(self, *arguments: Expr) -> Expr:
        s, x = arguments
        if s == 1:
            return -(sympy.digamma(x) if self.symbols else special.digamma(x))
        return sympy.zeta(s, x) if self.symbols else special.hurwitz(s, x)

    def below(self, above: Quotient, steps: int) -> Quotient:
        return above + _power_sum(self.others[0], self.x, steps)

    def multiplied(self, m: int) -> Quotient | None:
        (s,) = self.others
        if s.number is None:
            return None
        parts = total(hurwitz(s, (self.x + k) / m) for k in range(m)) * power(Quotient.of(m), -s)
        return parts - logarithm(Quotient.of(m)) if s == ONE else parts

    @classmethod
    def rules(cls, atoms: Sequence["Stepped"]) -> Rules:
        """Beside a harmonic number of the same order, ζ(s, x) is written as one too."""
        harmonics = {(x.others, x.direction) for x in atoms if isinstance(x, Harmonic)}
        rules: Rules = {
            atom: hurwitz(*atom.others, ONE) - harmonic(*atom.others, atom.x - 1)
            for atom in atoms
            if type(atom) is Hurwitz and atom.symbols and atom.scale
            if (atom.others, atom.direction) in harmonics
        }
        return rules or super().rules(atoms)


class Harmonic(Stepped):
    """The sum of j^-s for j from 1 to x, continued as ζ(s, 1) - ζ(s, x + 1)."""

    def rebuilt(self, *arguments: Quotient) -> Quotient:
        return harmonic(*arguments)

    def written(self, *arguments: Expr) -> Expr:
        s, x = arguments
        return sympy.harmonic(x, s, evaluate=not x.is_Integer) if s != 1 else sympy.harmonic(x)

    def below(self, above: Quotient, steps: int) -> Quotient:
        return above - _power_sum(self.others[0], self.x + 1, steps)

    def multiplied(self, m: int) -> Quotient | None:
        (s,) = self.others
        if s.number is None:
            return None
        size = power(Quotient.of(m), -s)
        parts = total(harmonic(s, (self.x - k) / m) for k in range(m)) * size
        return parts + (
            logarithm(Quotient.of(m)) if s == ONE else hurwitz(s, ONE) * (ONE - size * m)
        )

    @classmethod
    def kind(cls) -> type[Atom]:
        return Hurwitz


@lru_cache(maxsize=4096)
def hurwitz(s: Quotient, x: Quotient) -> Quotient:
    if (n := x.integer) is not None and n <= 0:
        raise NoValue("ζ(s, x) and ψ(x) have a pole at 0 and at every negative integer")
    if n is not None and 1 < n <= MAX_STEPS:
        return hurwitz(s, ONE) - _power_sum(s, ONE, n - 1)
    if n == 1 and s == ONE:
        return constant(sympy.EulerGamma)
    if n == 1 and s.integer is not None and s.integer in range(2, MAX_STEPS, 2):
        k = s.integer
        return (PI * 2) ** k * (abs(fmpq.bernoulli(k)) / (2 * math.factorial(k)))
    return Quotient.of(Hurwitz(s, x))


@lru_cache(maxsize=4096)
def harmonic(s: Quotient, x: Quotient) -> Quotient:
    if (n := x.integer) is not None and 0 <= n <= MAX_STEPS:
        return _power_sum(s, ONE, n)
    if not (x.symbols or s.symbols):
        return hurwitz(s, ONE) - hurwitz(s, x + 1)
    return Quotient.of(Harmonic(s, x))


def _power_sum(s: Quotient, first: Quotient, count: int) -> Quotient:
    return total(power(first + j, -s) for j in range(count))
