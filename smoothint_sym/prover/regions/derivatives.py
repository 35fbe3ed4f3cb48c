"""Derivatives of formulas, by the rule in each function's record."""

from functools import lru_cache

import sympy
from sympy import Expr, S

from smoothint_sym.errors import UndecidedError
from smoothint_sym.language.functions import call_of
from smoothint_sym.prover.regions.formulas import PartialSum
from smoothint_sym.prover.regions.translation import series_of


@lru_cache(maxsize=4096)
def derivative(formula: Expr, x: Expr) -> Expr:
    """The derivative where it has a value. Raises UndecidedError at a kink, a jump or a tail."""
    if x not in formula.free_symbols or formula == x:
        return S(int(formula == x))
    if formula.is_Add:
        return sympy.Add(*(derivative(part, x) for part in formula.args))
    if formula.is_Mul:
        parts = formula.args
        moved = ((derivative(y, x), *parts[:k], *parts[k + 1 :]) for k, y in enumerate(parts))
        return sympy.Add(*(sympy.Mul(*factors) for factors in moved))
    if formula.is_Pow:
        base, exponent = formula.args
        found = exponent * base ** (exponent - 1) * derivative(base, x)
        if x in exponent.free_symbols:
            found += formula * sympy.log(base) * derivative(exponent, x)
        return found
    if isinstance(formula, PartialSum) and x in formula.series.parameters:
        term, first = derivative(formula.series.term, x), formula.series.first
        return series_of(term, first).partial_sum(formula.index)
    call = None if formula.func is sympy.floor else call_of(formula)
    if call is None or call[0].derivative is None or sympy.Tuple(*call[1][:-1]).has(x):
        raise UndecidedError("a part of the formula has no derivative")
    return call[0].derivative(*call[1]) * derivative(call[1][-1], x)
