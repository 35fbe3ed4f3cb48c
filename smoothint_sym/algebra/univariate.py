"""A normal form seen as rational functions of one symbol, in FLINT's quick ``fmpq_poly``."""

from collections import defaultdict
from typing import NamedTuple

import sympy
from flint import fmpq, fmpq_poly

from smoothint_sym.algebra.form import NormalForm
from smoothint_sym.algebra.polynomials import Polynomial


class UnivariateFraction(NamedTuple):
    """A quotient of two polynomials in one variable."""

    top: fmpq_poly
    bottom: fmpq_poly

    def at(self, n: int) -> fmpq:
        return self.top(n) / self.bottom(n)


def fraction_in(form: NormalForm, symbol: sympy.Symbol) -> UnivariateFraction | None:
    """The form, if it is a rational function of the symbol with rational coefficients."""
    if any(atom.arguments or atom.label[0] != symbol for atom in form.quotient.atoms):
        return None
    place = form.place(symbol)
    return UnivariateFraction(as_univariate(form.top, place), as_univariate(form.bottom, place))


def as_univariate(polynomial: Polynomial, place: int | None) -> fmpq_poly:
    """A polynomial that holds no variable but that one."""
    return sum(_collected(polynomial, place).values(), fmpq_poly())


def rational_parts(
    form: NormalForm, symbol: sympy.Symbol
) -> list[tuple[UnivariateFraction, NormalForm]] | None:
    """[(r, s), …] with form = Σ r·s: each r is over ℚ, and each s holds the symbol only in atoms.

    None unless the denominator is such a product itself.
    """
    place, polynomial = form.place(symbol), form.top.context().from_dict
    below = _collected(form.bottom, place)
    bottom = (first := next(iter(below.values()))) / first.leading_coefficient()
    if any(x != bottom * x.leading_coefficient() for x in below.values()):
        return None
    divisor = polynomial({powers: x.leading_coefficient() for powers, x in below.items()})
    parts = []
    for powers, top in _collected(form.top, place).items():
        shared, shape = top.gcd(bottom), form.from_polynomials(polynomial({powers: 1}), divisor)
        parts.append((UnivariateFraction(top // shared, bottom // shared), shape))
    return parts


def _collected(polynomial: Polynomial, place: int | None) -> dict[tuple[int, ...], fmpq_poly]:
    """The coefficient of each monomial in the other variables."""
    found: dict[tuple[int, ...], fmpq_poly] = defaultdict(fmpq_poly)
    for powers, c in polynomial.terms():
        others = tuple(0 if i == place else int(k) for i, k in enumerate(powers))
        found[others][0 if place is None else int(powers[place])] = c
    return found
