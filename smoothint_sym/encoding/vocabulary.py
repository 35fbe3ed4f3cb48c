"""What the names in an expression stand for, when each parameter has a single value."""

from dataclasses import replace

from sympy import Expr

from smoothint_sym.encoding.integral_map import IntegralMap, read_code
from smoothint_sym.language.inputs import Number
from smoothint_sym.prover.checker.statement import Vocabulary
from smoothint_sym.series.family import FamilyLike
from smoothint_sym.series.family import family as read_family

Values = tuple[tuple[str, Expr], ...]


def read_point(family: FamilyLike, delta: Number) -> tuple[IntegralMap, Values]:
    """The family with its width, and the values of the names that only an expression has.

    A family holds such a value as a range of a single number. A wider range is refused.
    """
    given = read_family(family)
    values = tuple((side.name, side.low) for side in given.ranges if side.low == side.high)
    wider = tuple(side for side in given.ranges if side.low != side.high)
    return read_code(replace(given, ranges=wider) if values else given, delta), values


def vocabulary_of(code: IntegralMap, values: Values = ()) -> Vocabulary:
    """The names of a family's statements, with the paper's I(N) and δ among them."""
    names = {"delta": code.delta, **dict(values)}
    return Vocabulary(code.family, names, {"I": (code.scale, "delta")})
