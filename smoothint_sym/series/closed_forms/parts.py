"""The closed forms of the parts of a term, and their sum."""

from collections.abc import Callable, Iterable

import sympy
from sympy import Expr, S

from smoothint_sym.series.term import MAX_WRITTEN_TERMS, ClosedForm


def combination(first: int, parts: Iterable[tuple[Expr, ClosedForm]]) -> ClosedForm:
    """Σ c·part. It has a constant, or a remainder, only if each part does."""
    kept = [(c, part) for c, part in parts if c != 0]

    def combined(values: Iterable[Expr | None]) -> Expr | None:
        total = []
        for (c, _), value in zip(kept, values, strict=True):
            if value is None:
                return None
            total += [c * term for term in sympy.Add.make_args(value)]
        return sympy.Add(*total)

    constant = combined(part.constant for _, part in kept)
    return ClosedForm(first, constant, lambda n: combined(part.remainder(n) for _, part in kept))


def moved(total: Expr | None, start: int, first: int, term: Callable[[Expr], Expr]) -> Expr | None:
    """The sum from ``first`` on, given the sum from ``start`` on."""
    if total is None or abs(first - start) > MAX_WRITTEN_TERMS:
        return None
    between = sympy.Add(*(term(S(n)) for n in range(min(start, first), max(start, first))))
    return total - between if first > start else total + between
