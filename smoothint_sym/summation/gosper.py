"""Gosper's algorithm with parameters: which combination of some terms telescopes, and to what.

For hypergeometric terms the search is complete. A term may also hold harmonic numbers, waves or
sequences with a recurrence. The same ansatz is then tried with some room to spare.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef

from smoothint_sym.algebra import NormalForm, in_one_ring, normal_form, term_ratio
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.summation.key_equation import (
    UnknownPolynomial,
    common_denominator,
    key_equation,
    polynomial_factors,
    solution,
)
from smoothint_sym.summation.relations import Relations

_MAX_MONOMIALS = 16
_SPARE_DEGREE = 1
# The functions whose shifts span a space of finite dimension.
_RECURRENT = (AppliedUndef, sympy.harmonic, sympy.polygamma, sympy.zeta, sympy.sin, sympy.cos)

# Writes forms through common atoms, by the recurrences of the sequences in them.
Reduction: TypeAlias = Callable[[Sequence[NormalForm]], list[NormalForm]]


class Telescoping(NamedTuple):
    """Σ multiples[j]·terms[j] = G(k + 1) - G(k), where G is the ``antidifference``."""

    multiples: list[NormalForm]
    antidifference: NormalForm


class _Ansatz(NamedTuple):
    """G is sought as a sum of ``factor``·monomial·(a polynomial of at most this degree)."""

    factor: NormalForm
    monomials: list[NormalForm]
    degree: int
    unit: NormalForm  # over it, the terms and the differences of such G are polynomials


def antidifference(term: Expr, index: sympy.Symbol) -> Expr | None:
    """A formula G with G(index + 1) - G(index) = term, wherever all three have values.

    >>> n = sympy.Symbol("n")
    >>> antidifference(n * sympy.factorial(n), n)
    factorial(n)
    """
    found = reduction(term, [], index)
    return found and found[0]


def reduction(
    term: Expr, known: Sequence[Expr], index: sympy.Symbol
) -> tuple[Expr, list[Expr]] | None:
    """(G, c) with term = G(index + 1) - G(index) + Σ c_j·known[j], each c_j free of the index."""
    relations = Relations()
    with suppress_undecided(SmoothintError):
        terms = [relations.read(x, {index}) for x in (*known, term)]
        if (found := gosper(terms, index, reduced=relations.reduced)) is not None:
            *others, own = found.multiples
            parts = (
                with_harmonics_of(term, found.antidifference / own),
                *(-c / own for c in others),
            )
            whole, *multiples = (relations.written(part.factored()) for part in parts)
            return whole, multiples
    return None


def with_harmonics_of(model: Expr, form: NormalForm) -> NormalForm:
    """The form with its harmonic numbers written through those of a formula, where they can be."""
    for wanted in sorted(model.atoms(sympy.harmonic), key=sympy.default_sort_key):
        for atom in (x for x in form.atoms if isinstance(x, sympy.harmonic)):
            gap = normal_form(atom - wanted, form.indices)
            if all(x.is_Symbol for x in gap.atoms):
                form = form.replaced({atom: gap + wanted})
    return form


def gosper(
    terms: Sequence[NormalForm],
    index: sympy.Symbol,
    outer: sympy.Symbol | None = None,
    reduced: Reduction = in_one_ring,
) -> Telescoping | None:
    """A combination that telescopes and holds the last term, if one is found.

    The multiples are polynomials without the index. They hold ``outer`` in no other atom.
    """
    variables = {index} if outer is None else {index, outer}
    if (ansatzes := _ansatzes(terms, index, variables, reduced)) is None:
        return None
    bases = [(x.factor * monomial, x.degree) for x in ansatzes for monomial in x.monomials]
    unit = ansatzes[0].unit if ansatzes else terms[0] ** 0
    pairs = [x for base, _ in bases for x in (base.shifted(index), base)]
    # The addition formulas open a wave only beside two of its shifts.
    waves = [x.shifted(index, 2) for x, _ in bases if any(map(_is_wave, x.atoms))]
    forms = reduced([*waves, *(form / unit for form in (*pairs, *terms))])[len(waves) :]
    unknowns = [
        UnknownPolynomial(forms[2 * j], forms[2 * j + 1], degree)
        for j, (_, degree) in enumerate(bases)
    ]
    found = solution(unknowns, forms[len(pairs) :], index, _atoms_with(forms, variables))
    if found is None:
        return None
    parts = (base * x for (base, _), x in zip(bases, found[0], strict=True))
    return Telescoping(found[1], sum(parts, unit * 0))


def _is_wave(atom: Expr) -> bool:
    return isinstance(atom, sympy.sin | sympy.cos)


def _atoms_with(forms: Sequence[NormalForm], variables: set[sympy.Symbol]) -> list[Expr]:
    """The atoms that hold one of the variables, other than the variables themselves."""
    atoms = dict.fromkeys(atom for form in forms for atom in form.atoms)
    return [atom for atom in atoms if not atom.is_Symbol and atom.free_symbols & variables]


def _ansatzes(
    terms: Sequence[NormalForm],
    index: sympy.Symbol,
    variables: set[sympy.Symbol],
    reduced: Reduction,
) -> list[_Ansatz] | None:
    """One for each hypergeometric factor in the terms. None if shifts keep bringing new atoms."""
    forms, count = reduced(terms), -1
    while True:
        atoms = _atoms_with(forms, variables)
        others = [x for x in atoms if term_ratio(x, index, variables) is None]
        if not all(atom.find(lambda x: isinstance(x, _RECURRENT)) for atom in others):
            return None
        split = _Splitting([x for x in atoms if x not in others], others, variables)
        if (parts := [split.parts(form) for form in forms]).count(None):
            return None
        pairs = dict.fromkeys((h, monomial) for part in parts for h, monomial, _ in part or ())
        if not others or len(pairs) == count:
            break
        if (count := len(pairs)) > _MAX_MONOMIALS:
            return None
        products = [h * monomial for h, monomial in pairs]
        forms = reduced([*terms, *products, *(x.shifted(index) for x in products)])
    found = []
    for h in dict.fromkeys(h for h, _ in pairs):
        functions = [f for part in parts[: len(terms)] for g, _, f in part or () if g == h]
        monomials = [monomial for g, monomial in pairs if g == h]
        unknown, divisor = key_equation(h.shifted(index) / h, functions or [h**0], index)
        ansatz = _Ansatz(unknown.b * h / divisor, monomials, unknown.degree, h / divisor)
        found.append(_widened(ansatz, index, reduced) if others else ansatz)
    return found


class _Splitting(NamedTuple):
    """The atoms whose shifts are rational multiples of them, and the other atoms that vary."""

    hypergeometric: list[Expr]
    others: list[Expr]
    variables: set[sympy.Symbol]

    def parts(self, form: NormalForm) -> list[tuple[NormalForm, NormalForm, NormalForm]] | None:
        """The form as a sum of (hypergeometric monomial)·(other monomial)·(rational function)."""
        atoms, count = [*self.hypergeometric, *self.others], len(self.hypergeometric)
        (below, divisor), *more = form.denominator.collected(atoms).items()
        if more or any(below[count:]):
            return None
        found = []
        for above, c in form.numerator.collected(atoms).items():
            powers = [self._atom(x) ** (i - j) for x, i, j in zip(atoms, above, below, strict=True)]
            h, monomial = (math.prod(x, start=c**0) for x in (powers[:count], powers[count:]))
            found.append((h, monomial, c / divisor))
        return found

    def _atom(self, formula: Expr) -> NormalForm:
        return normal_form(formula, self.variables)


def _widened(ansatz: _Ansatz, index: sympy.Symbol, reduced: Reduction) -> _Ansatz:
    """The ansatz with room for the denominators that a shift of its monomials brings."""
    monomials = ansatz.monomials
    shifts = reduced([*monomials, *(monomial.shifted(index) for monomial in monomials)])
    factors = polynomial_factors(common_denominator(shifts), index)
    extra = math.prod((f**times for f, times in factors.items()), start=shifts[0] ** 0)
    degree = max(ansatz.degree, 0) + extra.degree(index) + _SPARE_DEGREE
    return ansatz._replace(factor=ansatz.factor / extra.shifted(index, -1), degree=degree)
