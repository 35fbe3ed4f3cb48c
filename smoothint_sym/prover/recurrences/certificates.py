"""Finding the G whose difference is a term, and checking it on a sector before it is used."""

from collections.abc import Iterator

import sympy

from smoothint_sym.algebra import NormalForm, normal_form
from smoothint_sym.prover.recurrences.domains import require_no_pole, require_nonzero
from smoothint_sym.prover.recurrences.scope import Knowledge
from smoothint_sym.prover.recurrences.sectors import Sector
from smoothint_sym.summation.gosper import gosper
from smoothint_sym.summation.relations import N, Relation, Unsupported


def require_certificate(
    terms: NormalForm, whole: NormalForm, sector: Sector, knowledge: Knowledge
) -> None:
    """Narrow the sector to where G has a value at k and k + 1, and G(k + 1) - G(k) = terms."""
    both = whole, whole.shifted(sector.index)
    for form in both:
        require_nonzero(form.denominator, sector)
        for atom in form.atoms:
            if (relation := knowledge.relations.of_atom(atom)) and not relation.is_reversible:
                sector.require_at_least(atom.args[0], relation.start)
            elif isinstance(atom, sympy.harmonic):
                require_no_pole(normal_form(atom.args[0] + 1, sector.indices), sector)
            elif isinstance(atom, sympy.polygamma | sympy.zeta):
                require_no_pole(normal_form(atom.args[-1], sector.indices), sector)
    if not knowledge.reduced([both[1] - both[0] - terms], sector)[0].is_zero:
        raise Unsupported("a certificate was not confirmed")


def antidifference_in(term: NormalForm, sector: Sector, knowledge: Knowledge) -> NormalForm:
    """A G for the term: by Gosper's algorithm, or with new sequences for partial sums in it."""
    if (whole := _by_gosper(term, sector, knowledge)) is not None:
        return whole
    whole = term * 0
    for outer, inner in _separated(term, sector):
        found = _by_gosper(inner, sector, knowledge)
        whole += outer * (_partial_sums(inner, sector, knowledge) if found is None else found)
    return whole


def _by_gosper(term: NormalForm, sector: Sector, knowledge: Knowledge) -> NormalForm | None:
    found = gosper([term], sector.index, reduced=knowledge.relations.reduced)
    if found is None:
        return None
    whole = found.antidifference / found.multiples[0]
    require_certificate(term, whole, sector, knowledge)
    return whole


def _separated(term: NormalForm, sector: Sector) -> Iterator[tuple[NormalForm, NormalForm]]:
    """The term as a sum of products (free of the sector's index)·(free of the outer ones)."""
    *outer_indices, index = sector.indices
    outer_divisor = inner_divisor = term**0
    content, factors = term.denominator.factors()
    for factor, times in factors:
        if index in factor.symbols:
            inner_divisor *= factor**times
        else:
            outer_divisor *= factor**times
    top = term.numerator / content
    outer = [atom for atom in top.atoms if not atom.free_symbols.isdisjoint(outer_indices)]
    if inner_divisor.symbols & set(outer_indices) or any(index in x.free_symbols for x in outer):
        raise Unsupported("a sum neither telescopes nor has a recurrence in one index")
    for powers, part in top.collected(outer).items():
        monomial = sympy.Mul(*(atom**k for atom, k in zip(outer, powers, strict=True)))
        scale = part.factors()[0]
        yield monomial * scale / outer_divisor, part / scale / inner_divisor


def _partial_sums(term: NormalForm, sector: Sector, knowledge: Knowledge) -> NormalForm:
    """P(k - 1), where P(k) adds up the term from a fixed index, past its poles, to k."""
    index = sector.index
    sector.require_at_least(index, 1)
    own = Sector(
        positive={x.xreplace({index: N}): None for x in sector.positive if _is_own(x, index)}
    )
    forcing = term.substituted({index: N + 1})
    if (relation := knowledge.sums.get(forcing)) is None:
        coefficients = [-(forcing**0), forcing**0]
        relation = Relation(
            knowledge.new_name(), coefficients, [forcing], own.start, starts_at_zero=True
        )
        knowledge.sums[forcing] = knowledge.relations.add(relation)
    sector.require_at_least(index - 1, relation.start)
    return relation.at(index - 1)


def _is_own(line: sympy.Expr, index: sympy.Symbol) -> bool:
    return line.free_symbols == {index}
