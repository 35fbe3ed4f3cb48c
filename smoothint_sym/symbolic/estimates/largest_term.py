"""Which term's remainder is the largest as N grows."""

from collections.abc import Sequence
from dataclasses import dataclass

from sympy import Expr
from sympy.logic.boolalg import Boolean

from smoothint_sym.series.closed_forms.conditions import compare, known, size
from smoothint_sym.series.monomial import Monomial


@dataclass(frozen=True)
class Leader:
    """The term whose remainder is the largest for large N."""

    term: Monomial
    conditions: tuple[Boolean, ...]  # under which it does lead
    is_tied: bool  # another remainder is as large, so that the parity of N matters


def decay(term: Monomial) -> Expr:
    """p in R(N) ~ const·z^N/N^p."""
    return term.s - 1 if term.z == 1 else term.s


def leader(terms: Sequence[Monomial]) -> Leader:
    """Where parameters leave it open, a term whose z is a number is taken to lead."""
    best = terms[0]
    for term in terms[1:]:
        if _outgrows(term, best):
            best = term
    conditions, is_tied = [compare(best.c, "!=", 0), compare(best.z, "!=", 0)], False
    for term in terms:
        if term is best:
            continue
        if not known(size(term.z), "==", size(best.z)):
            conditions.append(compare(size(term.z), "<", size(best.z)))
        elif known(decay(term), "==", decay(best)):
            is_tied = True
        else:
            conditions.append(compare(decay(term), ">", decay(best)))
    return Leader(best, tuple(conditions), is_tied)


def _outgrows(term: Monomial, other: Monomial) -> bool:
    if known(size(term.z), "==", size(other.z)):
        return known(decay(term), "<", decay(other))
    if (size(term.z) - size(other.z)).free_symbols:
        return not term.z.free_symbols
    return known(size(term.z), ">", size(other.z))
