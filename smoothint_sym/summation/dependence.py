"""Linear dependence between normal forms, over the field of the atoms that are not generators."""

from collections.abc import Iterable, Sequence
from functools import reduce

from sympy import Expr

from smoothint_sym.algebra import NormalForm, in_one_ring
from smoothint_sym.algebra.parts import common_measure
from smoothint_sym.algebra.polynomials import Polynomial, product
from smoothint_sym.deadline import checkpoint

# An entry for each monomial in the generators, and under (-1, j) the multiple of vector j in it.
_Row = dict[tuple[int, ...], Polynomial]


def lcm(left: Polynomial, right: Polynomial) -> Polynomial:
    return product(left, right / left.gcd(right))


def numerators(forms: Sequence[NormalForm]) -> tuple[NormalForm, list[Polynomial]]:
    """The numerators over a common denominator, and a form that has all their variables."""
    forms = in_one_ring(forms)
    common = reduce(lcm, (form.bottom for form in forms))
    return forms[0], [product(form.top, common / form.bottom) for form in forms]


def dependence(
    vectors: Iterable[Polynomial], ring: NormalForm, generators: Sequence[Expr]
) -> dict[int, NormalForm] | None:
    """Polynomials c_j, free of the generators, with Σ c_j·vectors[j] = 0 and the last not zero.

    The vectors are polynomials in the variables of ``ring``. Earlier ones are preferred, and a
    multiple that is zero is left out.
    """
    places = [place for atom in generators if (place := ring.place(atom)) is not None]
    pivots: dict[tuple[int, ...], _Row] = {}
    row: _Row = {}
    for j, vector in enumerate(vectors):
        row = _entries(vector, places) | {(-1, j): vector.context().constant(1)}
        while (key := max(row)) in pivots:
            row = _eliminated(row, pivots[key], key)
        if key[0] >= 0:
            pivots[key] = row
    if not row or max(row)[0] >= 0:
        return None
    return {key[1]: ring.from_polynomials(multiple) for key, multiple in row.items()}


def content(polynomials: Sequence[NormalForm]) -> NormalForm:
    """The divisor that leaves them coprime, with whole coefficients and the last one positive."""
    common = reduce(NormalForm.gcd, polynomials)
    rests = [(polynomial / common).top for polynomial in polynomials]
    side = 1 if rests[-1].leading_coefficient() > 0 else -1
    return common * common_measure(c for rest in rests for c in rest.coeffs()) * side


def _entries(vector: Polynomial, places: list[int]) -> _Row:
    groups: dict[tuple[int, ...], dict[tuple[int, ...], object]] = {}
    for powers, c in vector.terms():
        rest = list(powers)
        for place in places:
            rest[place] = 0
        groups.setdefault((0, *(powers[place] for place in places)), {})[tuple(rest)] = c
    return {key: vector.context().from_dict(terms) for key, terms in groups.items()}


def _eliminated(row: _Row, pivot: _Row, key: tuple[int, ...]) -> _Row:
    """The combination of the two without this entry, free of fractions and of common factors."""
    checkpoint()
    shared = row[key].gcd(pivot[key])
    scale, multiple = pivot[key] / shared, row[key] / shared
    scale, multiple = (x / scale.leading_coefficient() for x in (scale, multiple))
    found = dict(row) if scale.is_one() else {at: product(x, scale) for at, x in row.items()}
    for at, entry in pivot.items():
        part = product(entry, multiple)
        found[at] = found[at] - part if at in found else -part
    found = {at: entry for at, entry in found.items() if not entry.is_zero()}
    common, *others = sorted(found.values(), key=len)
    for entry in others:
        if common.is_constant():
            return found
        common = common.gcd(entry)
    return {at: entry / common for at, entry in found.items()}
