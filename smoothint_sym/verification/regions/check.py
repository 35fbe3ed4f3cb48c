"""``check`` on a box."""

from smoothint_sym.encoding.regions.region import read_region
from smoothint_sym.prover.checker.result import CheckResult
from smoothint_sym.prover.checker.verdict import verdict_on
from smoothint_sym.prover.regions.problem import Problem, sample_of, statement_at
from smoothint_sym.prover.regions.verdict import Judge
from smoothint_sym.series.family import FamilyLike
from smoothint_sym.series.ranges import NumberOrRange


def read_problem(
    statement: str, family: FamilyLike, delta: NumberOrRange, start: int | None, stop: int | None
) -> Problem:
    region = read_region(family, delta)
    problem = region.problem(statement, start, stop)
    region.require_no_spare_name({name for name, _ in sample_of(problem).values})
    return problem


def check_region(
    statement: str,
    family: FamilyLike,
    delta: NumberOrRange,
    start: int | None,
    stop: int | None,
    judge: Judge,
    find_start: bool = False,
) -> CheckResult:
    problem = read_problem(statement, family, delta, start, stop)
    if not problem.box.names:  # only single values were given, for names in the statement
        return verdict_on(statement_at(problem, problem.box), judge.deadline, find_start)
    return judge.least_start(problem) if find_start else judge.verdict(problem)
