"""The terms of a normal form in N, each as a constant times a scale times other atoms."""

from collections import defaultdict
from collections.abc import Mapping

import sympy
from sympy import Expr, S

from smoothint_sym.algebra.atoms.powers import Power
from smoothint_sym.algebra.atoms.symbols import Variable
from smoothint_sym.algebra.parts import lone_atom, varying_terms
from smoothint_sym.algebra.quotient import Atom, Quotient
from smoothint_sym.algebra.writing import formula_of
from smoothint_sym.asymptotics.coefficients import coefficient_of, sign_of
from smoothint_sym.asymptotics.scale import INDEX, UNIT, Scale
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.rationals import as_rational

SYMBOL = sympy.Dummy("N", integer=True, positive=True)

_Powers = tuple[tuple[Atom, int], ...]
ScaledTerm = tuple[Scale, _Powers, Expr]


def scaled_terms(x: Quotient, below: Mapping[Atom, int] | None = None) -> list[ScaledTerm]:
    """The terms of the numerator over the atoms ``below``, without those that are zero.

    Scales are compared by value, so terms also cancel if a ratio or a power is spelled two ways.
    """
    sums: dict[tuple[Scale, _Powers], list[Expr]] = defaultdict(list)
    for monomial, c in varying_terms(x).items():
        exponents = dict(monomial)
        for atom, k in (below or {}).items():
            exponents[atom] = exponents.get(atom, 0) - k
        scale, others = UNIT, []
        for atom in filter(exponents.get, x.ring):
            if (own := scale_of(atom)) is None:
                others.append((atom, exponents[atom]))
            else:
                scale = scale.times(own ** exponents[atom])
        sums[scale, tuple(others)].append(formula_of(c))
    totals = ((*key, sympy.Add(*parts)) for key, parts in sums.items())
    return [term for term in totals if sign_of(coefficient_of(term[2])) != 0]


def scale_of(atom: Atom) -> Scale | None:
    """The atom as ratio^N·N^power, if it is that."""
    if isinstance(atom, Variable):
        return INDEX
    if not (isinstance(atom, Power) and atom.is_positive):
        return None
    if isinstance(lone_atom(atom.base), Variable) and not atom.exponent.symbols:
        return Scale(S.One, as_rational(formula_of(atom.exponent)))
    slope = atom.exponent / Quotient.of(Variable(SYMBOL, True))
    if atom.base.symbols or slope.symbols:
        return None
    return Scale(as_rational(lazy_power(formula_of(atom.base), formula_of(slope))))
