"""Zeilberger's algorithm: a recurrence in n, up to a telescoping part, for a term in n and k."""

from collections.abc import Callable

import sympy

from smoothint_sym.algebra import NormalForm, in_one_ring
from smoothint_sym.summation.gosper import Reduction, Telescoping, gosper

MAX_TELESCOPER_ORDER = 8  # to limits.py


def zeilberger(
    shifted_term: Callable[[int], NormalForm],
    n: sympy.Symbol,
    k: sympy.Symbol,
    reduced: Reduction = in_one_ring,
) -> Telescoping | None:
    """Polynomials p_i(n) and a G with Σ p_i(n)·f(n + i, k) = G(n, k + 1) - G(n, k).

    ``shifted_term(i)`` is f(n + i, k). The order is the least that Gosper's algorithm finds.
    This is an identity of formulas: what it says of a sum depends on its limits and its poles.

    >>> from smoothint_sym.algebra import normal_form
    >>> n, k = sympy.symbols("n k")
    >>> term = normal_form(sympy.binomial(n, k) ** 2, (n, k))
    >>> low, high = zeilberger(lambda i: term.shifted(n, i), n, k).multiples
    >>> (-low / high).factored()
    2*(2*n + 1)/(n + 1)
    """
    terms = []
    for order in range(MAX_TELESCOPER_ORDER + 1):
        terms.append(shifted_term(order))
        if (found := gosper(terms, k, n, reduced)) is not None:
            return found
    return None
