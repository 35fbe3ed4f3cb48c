"""A statement of the paper's kind, with I(N) and δ, as a problem on a box."""

from smoothint_sym.encoding.regions.region import read_region
from smoothint_sym.prover.regions.problem import Problem, statement_at
from smoothint_sym.series.family import FamilyLike
from smoothint_sym.series.ranges import NumberOrRange


def read_problem(
    statement: str, family: FamilyLike, delta: NumberOrRange, start: int | None, stop: int | None
) -> Problem:
    region = read_region(family, delta)
    problem = region.problem(statement, start, stop)
    region.require_no_spare_name({name for name, _ in statement_at(problem, problem.box).values})
    return problem
