"""Polynomials in parts of an expression, with exact coefficients: the algebra of a form."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from sympy import Expr, S

from smoothint_sym.asymptotics.coefficients import ONE, Coefficient, sign_of
from smoothint_sym.asymptotics.scale import UNIT, Scale
from smoothint_sym.asymptotics.wave import FLAT, Wave, wave_product
from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.disguise import undisguised
from smoothint_sym.language.expression import Expression


class Monomial(NamedTuple):
    """ratio^N·N^power, a wave, and powers of atoms. An atom is any part that is left unopened."""

    scale: Scale = UNIT
    wave: Wave = FLAT
    powers: frozenset[tuple[Expression, Expr]] = frozenset()

    def __pow__(self, exponent: Expr) -> "Monomial":
        """For a monomial without a wave, whose atoms are positive."""
        powers = frozenset((atom, undisguised(k * exponent)) for atom, k in self.powers)
        return Monomial(self.scale**exponent, FLAT, powers if exponent != 0 else frozenset())


Polynomial: TypeAlias = dict[Monomial, Coefficient]


def number(c: Coefficient) -> Polynomial:
    return added([{Monomial(): c}])


def atom_power(atom: Expression, exponent: Expr = S.One) -> Polynomial:
    return {Monomial(powers=frozenset({(atom, exponent)} if exponent != 0 else ())): ONE}


def added(polynomials: Iterable[Polynomial]) -> Polynomial:
    total: Polynomial = {}
    for polynomial in polynomials:
        for monomial, c in polynomial.items():
            total[monomial] = total[monomial] + c if monomial in total else c
    return {monomial: c for monomial, c in total.items() if c != 0}


def nonzero(polynomial: Polynomial) -> Polynomial:
    """Without the coefficients that are zero in disguise."""
    return {monomial: c for monomial, c in polynomial.items() if sign_of(c) != 0}


def scaled(polynomial: Polynomial, factor: Coefficient) -> Polynomial:
    return added([{monomial: c * factor for monomial, c in polynomial.items()}])


def multiplied(*factors: Polynomial) -> Polynomial:
    product = number(ONE)
    for factor in factors:
        product = added(_row(monomial, c, factor) for monomial, c in product.items())
    return product


def _row(left: Monomial, c: Coefficient, polynomial: Polynomial) -> Polynomial:
    checkpoint()
    parts = []
    for right, d in polynomial.items():
        powers = dict(left.powers)
        for atom, exponent in right.powers:
            powers[atom] = undisguised(powers[atom] + exponent) if atom in powers else exponent
        kept = frozenset(item for item in powers.items() if item[1] != 0)
        scale = left.scale.times(right.scale)
        waves = wave_product(left.wave, right.wave)
        parts += [{Monomial(scale, wave, kept): c * d * share} for share, wave in waves]
    return added(parts)
