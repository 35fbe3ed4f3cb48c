"""Telescoping beyond Gosper: rational functions of qⁿ or of Fibonacci numbers, and arctangents."""

import itertools
import math
from collections.abc import Iterator, Sequence

import sympy
from sympy import Expr, S

from smoothint_sym.algebra import NormalForm, normal_form, term_ratio
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.summation.arctangents import arctangent_antidifference
from smoothint_sym.summation.binet import Roots
from smoothint_sym.summation.dependence import dependence, numerators
from smoothint_sym.summation.gosper import gosper
from smoothint_sym.summation.relations import Relations

_MAX_GAP = 8  # between two factors of a denominator that are shifts of each other
_MAX_UNKNOWNS = 150


def telescoped(term: Expr, index: sympy.Symbol, first: int) -> Expr | None:
    """A G with G(n + 1) - G(n) = term at each whole n >= first, if the term has a value at all.

    >>> n = sympy.Symbol("n")
    >>> telescoped(sympy.atan(1 / (n**2 + n + 1)), n, 0)
    atan(n)
    >>> telescoped(2**n / ((2**n - 1) * (2 ** (n + 1) - 1)), n, 1)
    -1/(2**n - 1)
    """
    with suppress_undecided(SmoothintError):
        if term.has(sympy.atan, sympy.acot):
            return arctangent_antidifference(term, index, first)
        relations = Relations()
        form = relations.read(term, [index])
        whole = (
            _recurrent_antidifference(form, index, first, relations) if relations.by_name else None
        )
        if whole is None:
            whole = _rational_antidifference(form, index, relations)
        return None if whole is None else relations.written(whole)
    return None


def _recurrent_antidifference(
    term: NormalForm, index: sympy.Symbol, first: int, relations: Relations
) -> Expr | None:
    """By Gosper's algorithm, if G has no pole and every recurrence used holds from ``first`` on."""
    if term.conditions or (found := gosper([term], index, reduced=relations.reduced)) is None:
        return None
    whole = found.antidifference / found.multiples[0]
    needs = [(relation, x.args[0]) for x in whole.atoms if (relation := relations.of_atom(x))]
    (gap,) = relations.reduced(
        [whole.shifted(index) - whole - term], lambda *use: needs.append(use)
    )
    for relation, line in needs:
        assert relation.recurrence is not None
        if relation.recurrence.is_two_sided:
            continue
        least, slope = line.xreplace({index: S(first)}), sympy.diff(line, index)
        start = relation.recurrence.start
        if not (least.is_Integer and slope.is_Integer and slope >= 0 and least >= start):
            return None
    divisors = (f for f, _ in whole.denominator.factors()[1] if index in f.symbols)
    is_regular = all(_is_nonzero_from(f.expression(), index, first) for f in divisors)
    return whole.factored() if is_regular and gap.is_zero and not gap.conditions else None


def _is_nonzero_from(factor: Expr, index: sympy.Symbol, first: int) -> bool:
    """For an irreducible factor: a power of a number, or a polynomial without a late whole root."""
    if factor.is_Pow and factor.base.is_number:
        return True
    if factor.free_symbols != {index} or not factor.is_polynomial(index):
        return False
    polynomial = sympy.Poly(factor, index)
    roots = polynomial.ground_roots() if polynomial.domain.is_Numerical else [S(first)]
    return not any(root.is_Integer and root >= first for root in roots)


def _rational_antidifference(
    term: NormalForm, index: sympy.Symbol, relations: Relations
) -> Expr | None:
    """G = P/D, where each factor of D is a forward shift of one in the term's denominator.

    So G has a value from where the term has one on. P has the monomials that can matter.
    """
    sequences = [relation for atom in term.atoms if (relation := relations.of_atom(atom))]
    if term.conditions or not all(relation.is_reversible for relation in sequences):
        return None
    factors = [(f, k) for f, k in term.denominator.factors()[1] if index in f.symbols]
    divisors = [(f, k) for f, k in factors if len(f.top) > 1 or term_ratio(f, index) is None]
    if all(f.is_rational_in(index) for f, _ in divisors):
        return None  # Gosper's algorithm decides this
    below = list(_universal_denominator(divisors, index, relations))
    denominator = math.prod(below, start=term**0)
    monomials = _monomials(term, denominator, index, relations)
    if not below or len(monomials) > _MAX_UNKNOWNS:
        return None
    candidates = [monomial / denominator for monomial in monomials]
    forms = relations.reduced([*(x.shifted(index) - x for x in candidates), term])
    multiples = _combination(forms, index)
    if multiples is None and sequences:  # Cassini's identity may be needed
        multiples = _combination(forms, index, Roots(relations))
    if multiples is None:
        return None
    top = sum((monomials[j] * c for j, c in multiples.items()), term * 0)
    return top.factored() / sympy.Mul(*(factor.factored() for factor in below))


def _universal_denominator(
    divisors: list[tuple[NormalForm, int]], index: sympy.Symbol, relations: Relations
) -> Iterator[NormalForm]:
    """For each class of factors f(n), …, f(n + j) under shifts, all but the last (Abramov)."""

    def is_shift(low: NormalForm, high: NormalForm, gap: int) -> bool:
        (ratio,) = relations.reduced([low.shifted(index, gap) / high])
        is_unit = len(ratio.top) == len(ratio.bottom) == 1 or index not in ratio.symbols
        return (
            is_unit and all(term_ratio(x, index) for x in ratio.atoms) and index not in ratio.atoms
        )

    left = dict(divisors)
    while left:
        own = next(iter(left))
        gaps = range(-_MAX_GAP, _MAX_GAP + 1)
        kin = {
            f: j
            for f in left
            for j in gaps
            if (f is own and j == 0) or (f is not own and is_shift(own, f, j))
        }
        times, lowest = max(left.pop(f) for f in kin), min(kin, key=kin.__getitem__)
        for j in range(max(kin.values()) - kin[lowest]):
            yield from [lowest.shifted(index, j)] * times


def _monomials(
    term: NormalForm, denominator: NormalForm, index: sympy.Symbol, relations: Relations
) -> list[NormalForm]:
    """Those within the degrees of D and of term·D, in each atom and in all sequences together."""
    forms = relations.reduced([term, denominator, term.shifted(index)])
    atoms = list(dict.fromkeys(x for form in forms for x in form.atoms if index in x.free_symbols))
    terms = [atom for atom in atoms if relations.of_atom(atom)]
    atoms = [atom for atom in atoms if atom not in terms]
    if any(term_ratio(atom, index) is None for atom in atoms):
        raise SmoothintError("the term is no rational function of powers and sequences")
    ranges = []
    for group in (*([atom] for atom in atoms), terms):
        top, bottom, own = (
            [sum(powers) for powers in x.collected(group)]
            for x in (forms[0].numerator, forms[0].denominator, forms[1].numerator)
        )
        least = min(own) + min(0, min(top) - min(bottom))
        most = max(own) + max(0, max(top) - max(bottom)) + (group == [index])
        ranges.append(range(max(least, 0) if group in (terms, [index]) else least, most + 1))
    if math.prod(map(len, ranges)) > _MAX_UNKNOWNS:
        raise SmoothintError("too many monomials may stand in an antidifference")
    products = (itertools.combinations_with_replacement(terms, d) for d in ranges.pop())
    of_terms = [sympy.Mul(*factors) for factors in itertools.chain(*products)]
    powers = [sympy.Mul(*map(sympy.Pow, atoms, x)) for x in itertools.product(*ranges)]
    if terms and S.NegativeOne**index not in atoms:
        powers += [power * S.NegativeOne**index for power in powers]
    return [normal_form(x * y, [index]) for x in powers for y in of_terms]


def _combination(
    forms: Sequence[NormalForm], index: sympy.Symbol, roots: Roots | None = None
) -> dict[int, NormalForm] | None:
    """Constants c_j for which the last form is Σ c_j·forms[j]."""
    ring, tops = numerators([roots.written(form) for form in forms] if roots else forms)
    polynomials = [ring.from_polynomials(top) for top in tops]
    if roots:
        ring, tops = numerators([roots.remainder(polynomial) for polynomial in polynomials])
    atoms = dict.fromkeys(x for top in tops for x in ring.from_polynomials(top).atoms)
    symbols = {index, *(roots.symbols.values() if roots else ())}
    found = dependence(tops, ring, [atom for atom in atoms if atom.free_symbols & symbols])
    if found is None or (own := found.pop(len(forms) - 1)).is_zero:
        return None
    return {j: -c / own for j, c in found.items()}
