"""The algorithms of ``summation``, in the conventions of the closed forms."""

from sympy import Expr

from smoothint_sym.algebra import normal_form
from smoothint_sym.series.closed_forms.parts import NoClosedForm
from smoothint_sym.series.closed_forms.products import INDEX
from smoothint_sym.summation import gosper


def reduction(kernel: Expr, weight: Expr, known: list[Expr]) -> tuple[Expr, list[Expr]] | None:
    """(r, c) with weight·kernel = G(n) - G(n + 1) + Σ cⱼ·knownⱼ·kernel, for G = r·kernel."""
    unit = normal_form(kernel, [INDEX])
    if (found := gosper.gosper([unit * x for x in (*known, weight)], INDEX)) is None:
        return None
    *others, own = found.multiples
    return (-found.antidifference / own / unit).factored(), [(-c / own).factored() for c in others]


def other_antidifference(term: Expr) -> Expr:
    """G with term = G(n) - G(n + 1), for a term of none of the usual kinds."""
    if (found := gosper.antidifference(term, INDEX)) is None:
        raise NoClosedForm
    return -found
