"""Zeilberger's algorithm: a recurrence in n, up to a telescoping part, for a term in n and k."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy

from smoothint_sym import limits
from smoothint_sym.algebra import NormalForm, in_one_ring, term_ratio
from smoothint_sym.summation.dependence import content
from smoothint_sym.summation.gosper import Reduction, gosper
from smoothint_sym.summation.key_equation import key_equation, solution


class Telescoper(NamedTuple):
    """Σ multiples[i](n)·f(n + i, k) = G(n, k + 1) - G(n, k), with one G for each term f."""

    multiples: list[NormalForm]
    certificates: list[NormalForm]


def zeilberger(
    terms: Sequence[NormalForm], n: sympy.Symbol, k: sympy.Symbol, reduced: Reduction = in_one_ring
) -> Telescoper | None:
    """One telescoper for all the terms, of the least order at which Gosper's algorithm finds one.

    This is an identity of formulas: what it says of a sum depends on its limits and its poles.

    >>> from smoothint_sym.algebra import normal_form
    >>> n, k = sympy.symbols("n k")
    >>> found = zeilberger([normal_form(sympy.binomial(n, k) ** 2, (n, k))], n, k)
    >>> [p.factored() for p in found.multiples]
    [-2*(2*n + 1), n + 1]
    """
    own = [term for term in terms if not term.is_zero]
    in_k, in_n = (term_ratio(own[0], x) if len(own) == 1 else None for x in (k, n))
    if in_k and in_n and in_k.is_rational_in(n) and in_n.is_rational_in(k):
        found = _by_ratios(terms, in_n, in_k, n, k)
    else:
        found = _by_shifts(terms, n, k, reduced)
    if found is None:
        return None
    common = content(found.multiples)
    return Telescoper(*([x / common for x in forms] for forms in found))


def _by_ratios(
    terms: Sequence[NormalForm],
    in_n: NormalForm,
    in_k: NormalForm,
    n: sympy.Symbol,
    k: sympy.Symbol,
) -> Telescoper | None:
    """For one hypergeometric term, whose shifts are rational multiples of it."""
    functions = [in_n**0]
    for order in range(limits.MAX_TELESCOPER_ORDER + 1):
        unknown, divisor = key_equation(in_k, functions, k)
        if (found := solution([unknown], [f * divisor for f in functions], k)) is not None:
            (x,), multiples = found
            return Telescoper(multiples, [unknown.b * x / divisor * term for term in terms])
        functions.append(functions[-1] * in_n.shifted(n, order))
    return None


def _by_shifts(
    terms: Sequence[NormalForm], n: sympy.Symbol, k: sympy.Symbol, reduced: Reduction
) -> Telescoper | None:
    # An atom of its own for each term keeps different terms from cancelling.
    marks = [sympy.Function(f"#{place}")(n) for place in range(len(terms))]
    shifts = []
    for order in range(limits.MAX_TELESCOPER_ORDER + 1):
        parts = (term.shifted(n, order) * mark for term, mark in zip(terms, marks, strict=True))
        shifts.append(sum(parts, terms[0] * 0))
        if (found := gosper(shifts, k, n, reduced)) is not None:
            choices = ({x: int(x == mark) for x in marks} for mark in marks)
            return Telescoper(found.multiples, [*map(found.antidifference.replaced, choices)])
    return None
