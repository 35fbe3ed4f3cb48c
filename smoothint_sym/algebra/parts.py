"""A quotient taken apart: into factors, into terms, and into whole-valued polynomials."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache, reduce
from typing import Any

from flint import fmpq, fmpq_mat

from smoothint_sym.algebra.polynomials import MAX_STEPS, Polynomial
from smoothint_sym.algebra.quotient import Atom, Quotient, lowest_terms, product, unified
from smoothint_sym.deadline import checkpoint


def factors_of(x: Quotient) -> tuple[fmpq, list[tuple[Quotient, int]]]:
    """(c, [(f, k), …]) with x = c·Π f^k. Each f is irreducible, with coprime whole coefficients."""
    checkpoint()
    (above, tops), (below, bottoms) = x.top.factor(), x.bottom.factor()
    factors = [(x.part(f), int(k)) for f, k in tops] + [(x.part(f), -int(k)) for f, k in bottoms]
    return above / below, factors


def lone_atom(x: Quotient) -> Atom | None:
    """The atom that the quotient is, if it is one."""
    is_variable = len(x.top) == 1 and x.top.total_degree() == 1 and x.bottom.is_one()
    return x.atoms[0] if is_variable and x.top.leading_coefficient() == 1 else None


def constant_term(x: Quotient) -> fmpq:
    """The rational h that makes x - h the same for all x that differ by a rational number."""
    return (x.top // x.bottom)[(0,) * len(x.ring)]


def terms_of(x: Quotient) -> dict[Quotient, fmpq]:
    """{m: c} with x = Σ c·m. Each m is a monomial, alone or over the denominator."""
    return _terms(x, x.top, x.bottom)


def _terms(x: Quotient, top: Polynomial, bottom: Polynomial) -> dict[Quotient, fmpq]:
    whole, rest = divmod(top, bottom)
    monomial = x.top.context().term
    terms = {x.part(monomial(1, powers)): c for powers, c in whole.terms()}
    for powers, c in rest.terms():
        terms[lowest_terms(x.ring, monomial(1, powers), bottom)] = c
    return terms


def varying_terms(x: Quotient) -> dict[tuple[tuple[Atom, int], ...], Quotient]:
    """The numerator as a polynomial in the atoms that hold symbols, with constant coefficients."""
    varies = [bool(atom.symbols) for atom in x.ring]
    groups: dict[tuple[tuple[Atom, int], ...], dict[tuple[int, ...], fmpq]] = defaultdict(dict)
    for powers, c in x.top.terms():
        columns = list(zip(x.ring, map(int, powers), varies, strict=True))
        monomial = tuple((atom, k) for atom, k, moves in columns if moves and k)
        groups[monomial][tuple(0 if moves else k for _, k, moves in columns)] = c
    return {m: x.part(x.top.context().from_dict(terms)) for m, terms in groups.items()}


@lru_cache(maxsize=4096)
def binomial_terms(x: Quotient) -> Mapping[Quotient, fmpq]:
    """As ``terms_of``, with products of binomials C(N, d) in place of monomials in whole atoms.

    A polynomial takes whole values exactly if its coefficients in these are whole.
    """
    terms = {}
    pending = x.top.context().constant(0)
    for monomial, c in terms_of(x).items():
        if monomial.bottom.is_one() and all(atom.is_whole for atom in monomial.atoms):
            pending += c * monomial.top
        else:
            terms[monomial] = c
    while not pending.is_zero():
        checkpoint()
        basis = x.top.context().constant(1)
        for variable, degree in zip(x.top.context().gens(), pending.monomial(0), strict=True):
            basis = math.prod(((variable - j) / (j + 1) for j in range(degree)), start=basis)
        terms[x.part(basis)] = c = pending.leading_coefficient() / basis.leading_coefficient()
        pending -= c * basis
    return terms


def is_whole(x: Quotient) -> bool:
    """Whether the quotient is a polynomial that takes only whole values."""
    if not (x.bottom.is_one() and all(atom.is_whole for atom in x.atoms)):
        return False
    if all(c.q == 1 for c in x.top.coeffs()):
        return True
    return x.top.total_degree() <= MAX_STEPS and all(c.q == 1 for c in binomial_terms(x).values())


def rising(x: Quotient, count: int) -> Quotient:
    """x(x + 1)···(x + count - 1)."""
    return product(x + j for j in range(count))


def common_measure(numbers: Iterable[fmpq]) -> fmpq:
    """The greatest rational number of which all are whole multiples."""
    return reduce(lambda a, b: fmpq(a.p.gcd(b.p), a.q.lcm(b.q)), numbers, fmpq(0))


def over_one_denominator(fractions: Sequence[Quotient]) -> list[dict[Quotient, fmpq]]:
    """As ``terms_of`` for each, but so that every linear relation among them shows."""
    joined = [] if all(x.bottom.is_one() for x in fractions) else unified(list(fractions))
    if not joined or any(x.conditions for x in joined):
        return [terms_of(x) for x in fractions]
    bottom = reduce(lambda a, b: a * b / a.gcd(b), (x.bottom for x in joined))
    return [_terms(x, x.top * (bottom / x.bottom), bottom) for x in joined]


def linear_relation(
    vectors: Sequence[Mapping[Any, fmpq | int]],
) -> tuple[int, dict[int, fmpq]] | None:
    """(j, {i: c}) for the first vector j that is the sum of c times the earlier vectors i."""
    keys = list(dict.fromkeys(key for vector in vectors for key in vector))
    entries = [vector.get(key, 0) for key in keys for vector in vectors]
    echelon, rank = fmpq_mat(len(keys), len(vectors), entries).rref()
    j = next((i for i in range(rank) if echelon[i, i] == 0), rank)
    return (j, {i: echelon[i, j] for i in range(j)}) if j < len(vectors) else None


def are_dependent(vectors: Sequence[Mapping[Any, fmpq | int]]) -> bool:
    """Whether the vectors, given by their entries that are not zero, are linearly dependent."""
    return linear_relation(vectors) is not None
