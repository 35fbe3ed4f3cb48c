"""A statement to be decided on a box, and the same statement at one point of it."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import sympy
from sympy import Expr

from smoothint_sym.errors import SmoothintError, TimeLimitError
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.language.syntax import parse_statement
from smoothint_sym.prover.checker.statement import Statement, Vocabulary, read_statement
from smoothint_sym.prover.regions.box import Box, symbol
from smoothint_sym.prover.regions.enclosure import BITS, Enclosure
from smoothint_sym.prover.regions.formulas import INDEX
from smoothint_sym.prover.regions.reading import Margin, Reading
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
    _spelling: tuple[object, ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_spelling", (self.family.name, self.family.parameters))


class Claim(NamedTuple):
    """A problem as it was read."""

    sample: Statement  # at one point: it has the text and the range of N
    margins: tuple[Margin, ...]
    reading: Reading
    modulus: int
    names: frozenset[str]  # the parameters that matter


def member(family: Family, point: Box) -> Family:
    """The family at one point of its box."""
    own = {name: x for name, x in point.values.items() if name in dict(family.parameters)}
    return read_family(replace(family, ranges=()), **own)


def vocabulary_at(problem: Problem, point: Box) -> Vocabulary:
    at = {symbol(name): x for name, x in point.values.items()}
    values = {name: x.xreplace(at) for name, x in problem.values} | point.values
    multiples = {name: (x.xreplace(at), why) for name, (x, why) in problem.multiples}
    return Vocabulary(member(problem.family, point), values, multiples)


@lru_cache(maxsize=256)
def statement_at(problem: Problem, point: Box) -> Statement:
    vocabulary = vocabulary_at(problem, point)
    return read_statement(problem.text, vocabulary, problem.start, problem.stop)


@lru_cache(maxsize=64)
def claim_of(problem: Problem) -> Claim:
    sample, box = sample_of(problem), problem.box
    fixed = {symbol(name): x for name, x in box.values.items()}
    values = {name: x.xreplace(fixed) for name, x in problem.values}
    values |= (
        dict(problem.family.parameters) | {name: symbol(name) for name in box.names} | box.values
    )
    multiples = {name: x.xreplace(fixed) for name, (x, _) in problem.multiples}
    typed = parse_statement(problem.text, ("a", "S", "tail", *multiples), values)
    if any(end and end.free_names() & set(box.names) for end in (typed.first, typed.last)):
        raise SmoothintError("the range of N cannot depend on a parameter that has a range")
    reading = Reading(problem.family, values, multiples, sample.first)
    margins = tuple(map(reading.margin, sample.links))
    with working_precision(BITS):
        swings = any(-1 in Enclosure(box).signs(ratio) for ratio in reading.ratios)
    formulas = [x for m in margins for x in (m.formula, *m.guards)]
    formulas += [x for one in reading.series for x in (one.term, *one.guards)]
    names = frozenset(x.name for x in sympy.Tuple(*formulas).free_symbols - {INDEX})
    return Claim(sample, margins, reading, math.lcm(reading.period, 1 + swings), names)


def sample_of(problem: Problem) -> Statement:
    """The statement at the first of a few points where it can be read."""
    inner = problem.box.simplest_point(inside=True)
    errors = []
    for point in (inner, *problem.box.corners()):
        try:
            return statement_at(problem, point)
        except TimeLimitError:
            raise
        except SmoothintError as error:
            errors.append(error)
    raise errors[0]


def error_at(point: Box, error: SmoothintError) -> SmoothintError:
    return type(error)(f"at {point}: {error}")
