"""Arithmetic progressions of N, cut where an expression changes its sign."""

from collections.abc import Iterator
from typing import NamedTuple

from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import SmoothintError
from smoothint_sym.language.expression import Expression, Undefined
from smoothint_sym.prover.runs import merged, stretches
from smoothint_sym.prover.texts import class_text, index_text


class Piece(NamedTuple):
    """N = first, first + step, … up to ``last``, which is one of them or None for no end."""

    first: int
    last: int | None
    step: int = 1

    @property
    def residue(self) -> int:
        return self.first % self.step

    def signs(self, expression: Expression, deadline: Deadline) -> Iterator[tuple["Piece", int]]:
        """The longest parts on which the expression has one sign, each with that sign."""
        found = stretches(expression, self.residue, self.step, self.first, self.last, deadline)
        for run in merged(found):
            if run.sign is None:
                require_value(expression, run.first)
            assert run.sign is not None
            yield Piece(run.first, run.last, self.step), run.sign

    def text(self) -> str:
        """Such as "odd `N ≥ 3`", in backtick markup."""
        first = _whole_text(self.first)
        if self.last == self.first:
            return f"`N = {first}`"
        span = f"N ≥ {first}" if self.last is None else f"{first} ≤ N ≤ {_whole_text(self.last)}"
        return class_text((self.residue,), self.step, span)


def _whole_text(n: int) -> str:
    return str(n) if n < 10**60 else index_text(n)


class NoValueAtIndex(SmoothintError):
    """A part of the statement has no value at ``n``, whatever the constant is."""

    def __init__(self, n: int, cause: str) -> None:
        super().__init__(f"the statement has no value at N = {n}, because of {cause}")
        self.n = n


def require_value(expression: Expression, n: int) -> None:
    try:
        expression.at(n)
    except Undefined as error:
        raise NoValueAtIndex(n, str(error)) from None


def classes(first: int, last: int | None, modulus: int) -> list[Piece]:
    """A range, as its residue classes."""
    starts = range(first, first + modulus if last is None else min(first + modulus, last + 1))
    return [
        Piece(n, None if last is None else last - (last - n) % modulus, modulus) for n in starts
    ]
