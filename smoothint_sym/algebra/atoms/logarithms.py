"""Real logarithms. That of a product is split where its factors have known signs or relatives."""

from collections.abc import Sequence
from functools import lru_cache

import sympy
from sympy import Expr

from smoothint_sym.algebra.atoms.bases import (
    is_composite,
    oriented_factors,
    shares_a_factor,
    split_base,
)
from smoothint_sym.algebra.atoms.powers import Power
from smoothint_sym.algebra.atoms.unopened import E
from smoothint_sym.algebra.parts import (
    lone_atom,
)
from smoothint_sym.algebra.quotient import ONE, Atom, NoValue, Quotient, Rules, total
from smoothint_sym.algebra.signs import is_nonnegative, is_positive, requiring
from smoothint_sym.exact.balls import logarithm_for
from smoothint_sym.language.conditions import Requirement


class Logarithm(Atom):
    """log x, for an x that has no positive factor but perhaps itself."""

    is_logarithm = True

    def __init__(self, argument: Quotient) -> None:
        super().__init__(argument)
        self.is_positive = is_positive(argument - 1)
        self.is_nonnegative = is_nonnegative(argument - 1)

    def rebuilt(self, *arguments: Quotient) -> Quotient:
        return logarithm(*arguments)

    def written(self, *arguments: Expr) -> Expr:
        is_real_constant = not self.symbols and is_positive(self.arguments[0])
        return (logarithm_for(*arguments) if is_real_constant else sympy.log)(*arguments)

    @classmethod
    def rules(cls, atoms: Sequence["Logarithm"]) -> Rules:
        """log xy = log x + log y, where another logarithm has x or y in its argument."""
        known = [atom.arguments[0] for atom in atoms]
        rules: Rules = {}
        for atom, x in zip(atoms, known, strict=True):
            is_related = is_composite(x) and shares_a_factor(x, known)
            if is_related and (factors := oriented_factors(x, known)):
                # No factor is zero, and if all others are positive then so is the last.
                unknown = [f for f, _ in factors if f not in known and not is_nonnegative(f)]
                conditions = (requiring(Requirement.POSITIVE, f) for f in unknown[:-1])
                rules[atom] = total(logarithm(f) * k for f, k in factors).under(*conditions)
        return rules


@lru_cache(maxsize=4096)
def logarithm(x: Quotient) -> Quotient:
    if is_nonnegative(-x):
        raise NoValue("the logarithm needs a positive argument")
    positive, rest = split_base(x)
    return total(_of_factor(factor) * k for factor, k in [*positive, (rest, 1)])


def _of_factor(x: Quotient) -> Quotient:
    if x in (ONE, E):
        return Quotient.of(int(x == E))
    if isinstance(inner := lone_atom(x), Power) and not is_nonnegative(-inner.base):
        is_implied = inner.is_root or inner.is_positive
        found = logarithm(inner.base) * inner.exponent
        return found if is_implied else found.under(requiring(Requirement.POSITIVE, inner.base))
    return Quotient.of(Logarithm(x))
