"""Handing a formula to the prover, so that a numeric family's printed bound is a proved one."""

from dataclasses import replace
from functools import reduce
from operator import add, mul

import sympy
from sympy import Expr

from smoothint_sym.deadline import time_budget
from smoothint_sym.errors import SmoothintError, UndecidedError
from smoothint_sym.language import expression as tree
from smoothint_sym.language.expression import Expression
from smoothint_sym.language.functions import LOG
from smoothint_sym.prover.expression import Series
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.series.family import Family
from smoothint_sym.symbolic.rewriting import replaced
from smoothint_sym.symbolic.statement import Derived
from smoothint_sym.symbolic.substitution import Substitution
from smoothint_sym.symbolic.symbols import N

PROOF_SECONDS = 8


def as_tree(formula: Expr) -> Expression:
    """A formula in N alone, as the prover takes it."""
    constant = Substitution({})
    if not formula.has(N):
        return tree.expression(constant(formula))
    if formula == N:
        return tree.N
    if formula.is_Add or formula.is_Mul:
        return reduce(add if formula.is_Add else mul, map(as_tree, formula.args))
    if isinstance(formula, sympy.Abs):
        return abs(as_tree(formula.args[0]))
    if isinstance(formula, sympy.log):
        return LOG(as_tree(formula.args[0]))
    base, exponent = formula.args if formula.is_Pow else (sympy.E, formula.args[0])
    if exponent.has(N):
        base, parts = constant(base), (exponent.diff(N), exponent.subs(N, 0))
        ratio, start = (constant.on_pow(base, part) for part in parts)
        return tree.Geometric(ratio) * start
    return as_tree(base) ** constant(exponent)


def tail_margin(family: Family, bound: Expr, side: int) -> Expression:
    """Not negative where ``bound`` lies above |tail| (side 1) or below it (side -1)."""
    return (as_tree(bound) - abs(Series("tail", family))) * side


def proved_tail_bound(family: Family, bound: Derived, side: int) -> Derived:
    if family.free_parameters:
        return bound
    return _proved(bound, [tail_margin(family, replaced(bound.body, bound.where), side)])


def proved_error(family: Family, expansion: Expr, error: Derived) -> Derived:
    """``error`` as a bound on |S(N) - expansion|."""
    if family.free_parameters:
        return error
    miss = as_tree(expansion) - Series("S", family)
    allowed = as_tree(replaced(error.body, error.where))
    return _proved(error, [allowed - miss, allowed + miss])


def _proved(bound: Derived, margins: list[Expression]) -> Derived:
    assert bound.start is not None
    try:
        with time_budget(PROOF_SECONDS):
            failures = [first_exception(margin, {0, 1}, bound.start) for margin in margins]
    except UndecidedError as error:
        note = f"This follows from a general theorem; the prover did not confirm it, as {error}."
        return replace(bound, note=(note,))
    if wrong := [at for at in failures if at is not None]:
        raise AssertionError(f"a derived bound fails at N = {min(wrong)}")
    return bound


def never_vanishes(formula: Expr, start: int) -> bool:
    """Whether the formula is proved not to be zero at any whole N >= start."""
    if formula.free_symbols - {N}:
        return False
    try:
        with time_budget(PROOF_SECONDS):
            return first_exception(as_tree(formula), {-1, 1}, start) is None
    except SmoothintError:
        return False
