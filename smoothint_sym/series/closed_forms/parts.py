"""What is known of the sum of one part of a term, and of several parts together."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.errors import UndecidedError
from smoothint_sym.language.substitution import Substitution
from smoothint_sym.series.closed_forms.products import INDEX
from smoothint_sym.series.closed_forms.rewriting import replaced
from smoothint_sym.series.term import MAX_WRITTEN_TERMS

_MAX_SYMBOLIC_INDEX = 2000  # SymPy writes out 2^n and n! at a number


class NoClosedForm(UndecidedError):
    """No formula for the sum was found."""

    def __init__(self, message: str = "no closed form was found") -> None:
        super().__init__(message)


class Known(NamedTuple):
    """The sum from the first index to N is constant - remainder(N). What was not found is None.

    The remainder is the tail where the series converges. Otherwise it is the one whose expansion
    for large N has no constant term. Each may hold only under conditions on the parameters.
    """

    constant: Expr | None = None
    remainder: Callable[[Expr], Expr | None] = lambda _: None
    constant_if: tuple[Boolean, ...] = ()
    remainder_if: tuple[Boolean, ...] = ()


def combined(parts: Iterable[tuple[Expr, Known]]) -> Known:
    """Σ c·part. It has a constant, or a remainder, only if each part does."""
    kept = [(c, part) for c, part in parts if c != 0]

    def added(values: Iterable[Expr | None]) -> Expr | None:
        total = []
        for (c, _), value in zip(kept, values, strict=True):
            if value is None:
                return None
            total += [c * term for term in sympy.Add.make_args(value)]
        return sympy.Add(*total)

    return Known(
        added(part.constant for _, part in kept),
        lambda n: added(part.remainder(n) for _, part in kept),
        tuple(condition for _, part in kept for condition in part.constant_if),
        tuple(condition for _, part in kept for condition in part.remainder_if),
    )


def value_at(formula: Expr, n: Expr | int) -> Expr:
    """The formula at INDEX = n. Without parameters, a number n gives an exact constant."""
    n = S(n)
    if n.free_symbols:
        return replaced(formula, {INDEX: n})
    if formula.free_symbols <= {INDEX}:
        return Substitution({INDEX: n})(formula)
    if abs(n) > _MAX_SYMBOLIC_INDEX:
        raise NoClosedForm
    return formula.xreplace({INDEX: n})


def moved(total: Expr | None, start: int, first: int, term: Callable[[Expr], Expr]) -> Expr | None:
    """The sum from ``first`` on, given the sum from ``start`` on."""
    if total is None or abs(first - start) > MAX_WRITTEN_TERMS:
        return None
    between = sympy.Add(*(term(S(n)) for n in range(min(start, first), max(start, first))))
    return total - between if first > start else total + between
