"""A statement to be decided on a box, and the same statement at one point of it."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

import sympy
from sympy import Expr

from smoothint_sym.errors import SmoothintError
from smoothint_sym.prover.checker.statement import Statement, Vocabulary, read_statement
from smoothint_sym.prover.regions.box import Box, symbol
from smoothint_sym.series.family import Family
from smoothint_sym.series.family import family as read_family


@dataclass(frozen=True)
class Problem:
    """All that a worker needs. ``values`` and ``multiples`` are those of a Vocabulary.

    In them a name of the box is ``symbol(name)``. With ``where_defined``, the points at which a
    side has no value are left out; otherwise such a point is an error.
    """

    text: str
    family: Family
    box: Box
    start: int | None = None
    stop: int | None = None
    values: tuple[tuple[str, Expr], ...] = ()
    multiples: tuple[tuple[str, tuple[Expr, str]], ...] = ()
    where_defined: bool = False
    # A statement can name the family's parameters, which the equality of families ignores.
    _spelling: object = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_spelling", self.family.key)


def member(family: Family, point: Box) -> Family:
    """The family at one point of its box."""
    own = {name: x for name, x in point.values.items() if name in dict(family.parameters)}
    return read_family(replace(family, ranges=()), **own)


def vocabulary_at(problem: Problem, part: Box) -> Vocabulary:
    """The meaning of the names on a part of the box. A name that still varies is a symbol."""
    given = {name: sympy.Symbol(name) for name in part.names} | part.values
    at = {symbol(name): x for name, x in given.items()}
    values = {name: x.xreplace(at) for name, x in problem.values} | given
    multiples = {name: (x.xreplace(at), why) for name, (x, why) in problem.multiples}
    return Vocabulary(member(problem.family, part), values, multiples)


@lru_cache(maxsize=256)
def statement_at(problem: Problem, point: Box) -> Statement:
    vocabulary = vocabulary_at(problem, point)
    return read_statement(problem.text, vocabulary, problem.start, problem.stop)


def error_at(point: Box, error: SmoothintError) -> SmoothintError:
    return type(error)(f"at {point}: {error}")
