"""From a quotient back to a SymPy formula, term by term."""

from functools import lru_cache

import sympy
from sympy import Expr

from smoothint_sym.algebra.polynomials import Polynomial
from smoothint_sym.algebra.quotient import Atom, Quotient
from smoothint_sym.exact.balls import rational


@lru_cache(maxsize=8192)
def atom_formula(atom: Atom) -> Expr:
    return atom.written(*map(formula_of, atom.arguments))


def formula_of(x: Quotient) -> Expr:
    """The numerator over the denominator, each multiplied out."""
    if x.number is not None:
        return rational(x.number)
    return polynomial_formula(x.ring, x.top) / polynomial_formula(x.ring, x.bottom)


def polynomial_formula(ring: tuple[Atom, ...], polynomial: Polynomial) -> Expr:
    terms = []
    for powers, c in polynomial.terms():
        factors = (atom_formula(x) ** int(k) for x, k in zip(ring, powers, strict=True) if k)
        terms.append(sympy.Mul(rational(c), *factors))
    return sympy.Add(*terms)
