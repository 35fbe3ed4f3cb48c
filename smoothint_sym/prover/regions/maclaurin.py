"""Recognising exp, log, sin, cos or atan of a parameter as the total of a series in the statement.

As two separate constants they would be known only as balls, and could not cancel in S(N) - e^x.
"""

from collections.abc import Callable

import sympy
from sympy import Expr, S, gamma

from smoothint_sym.prover.regions.formulas import INDEX, SeriesFormula, powers_apart
from smoothint_sym.prover.regions.rewriting import factored

_MAX_SKIPPED = 20

# For each function of y: the first index and the term. The sum is right wherever it converges.
_SERIES: dict[type[Expr], tuple[int, Callable[[Expr, Expr], Expr]]] = {
    sympy.exp: (0, lambda y, n: y**n / gamma(n + 1)),
    sympy.log: (1, lambda y, n: -((1 - y) ** n) / n),
    sympy.sin: (0, lambda y, n: (-1) ** n * y ** (2 * n + 1) / gamma(2 * n + 2)),
    sympy.cos: (0, lambda y, n: (-1) ** n * y ** (2 * n) / gamma(2 * n + 1)),
    sympy.atan: (0, lambda y, n: (-1) ** n * y ** (2 * n + 1) / (2 * n + 1)),
}


def by_total(value: Expr, one: SeriesFormula) -> Expr | None:
    """The value written by the series' total, if that is a multiple of its Maclaurin series."""
    if value.func not in _SERIES or value.has(INDEX) or not value.free_symbols or one.family:
        return None
    (first, term), y = _SERIES[value.func], value.args[0]
    if not first <= one.first <= first + _MAX_SKIPPED:
        return None
    # Two sequences agree if their first terms do, and their ratios from one term to the next.
    multiple = factored(one.term_at(S(one.first)) / term(y, S(one.first)))
    across = one.term_at(INDEX + 1) * term(y, INDEX) / (one.term * term(y, INDEX + 1))
    if not multiple.is_Rational or multiple == 0:
        return None
    if factored(powers_apart(sympy.expand_func(across))) != 1:
        return None
    return one.limit / multiple + sympy.Add(*(term(y, S(n)) for n in range(first, one.first)))
