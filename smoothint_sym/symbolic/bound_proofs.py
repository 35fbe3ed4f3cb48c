"""Handing a formula to the prover, so that a numeric family's printed bound is a proved one."""

from collections.abc import Sequence
from dataclasses import replace

from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.deadline import time_budget
from smoothint_sym.errors import SmoothintError, UndecidedError, suppress_undecided
from smoothint_sym.language.expression import Expression
from smoothint_sym.language.substitution import as_tree
from smoothint_sym.prover.runs import first_exception, holds_from
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family
from smoothint_sym.symbolic.statement import Derived
from smoothint_sym.symbolic.symbols import N

_CONFIRMING_SECONDS = 8
_NOT_NEGATIVE = (0, 1)

# A bound holds at N exactly when none of its margins is negative there.
Margins = Sequence[Expression]


def size_margins(value: Expression, bound: Expr) -> Margins:
    """For |value| <= bound. Two plain margins spare the prover the sign of the value."""
    allowed = as_tree(bound, N)
    return allowed - value, allowed + value


def tail_margins(family: Family, bound: Expr, side: int) -> Margins:
    """For a bound that lies above |tail| (side 1) or below it (side -1)."""
    tail = Series("tail", family)
    return size_margins(tail, bound) if side > 0 else (abs(tail) - as_tree(bound, N),)


def error_margins(family: Family, expansion: Expr, bound: Expr) -> Margins:
    return size_margins(Series("S", family) - as_tree(expansion, N), bound)


def first_failure(margins: Margins, start: int) -> int | None:
    """The least N >= start at which the bound fails; None proves that there is none."""
    found = None
    with time_budget(limits.DEFAULT_PROOF_SECONDS):
        for margin in margins:
            at = first_exception(margin, _NOT_NEGATIVE, start, found)
            found = found if at is None else at
    return found


def lasting_start(margins: Margins, start: int) -> int | None:
    """The least N >= start from which the bound always holds; None proves that there is none."""
    with time_budget(limits.DEFAULT_PROOF_SECONDS):
        for margin in margins:
            if (later := holds_from(margin, _NOT_NEGATIVE, start)) is None:
                return None
            start = later
    return start


def confirmed(bound: Derived, margins: Margins) -> Derived:
    """A bound that a theorem gives, proved once more for this family by the prover."""
    assert bound.start is not None
    try:
        with time_budget(_CONFIRMING_SECONDS):
            wrong = first_failure(margins, bound.start)
    except UndecidedError as error:
        note = f"This follows from a general theorem; the prover did not confirm it, as {error}."
        return replace(bound, note=(note,))
    if wrong is not None:
        raise AssertionError(f"a derived bound fails at N = {wrong}")
    return bound


def has_signs(formula: Expr, signs: tuple[int, ...], start: int) -> bool:
    """Whether the formula is proved to have one of these signs at every whole N >= start.

    The answer shapes a formula, so running out of time is an error here and never a "no".
    """
    if formula.free_symbols - {N}:
        return False
    with suppress_undecided(SmoothintError), time_budget(limits.DEFAULT_PROOF_SECONDS):
        return first_exception(as_tree(formula, N), signs, start) is None
    return False
