"""``check`` on a box."""

from smoothint_sym.deadline import Deadline
from smoothint_sym.parallel import Progress, Workers
from smoothint_sym.prover.checker.result import CheckResult
from smoothint_sym.prover.checker.verdict import verdict_on
from smoothint_sym.prover.regions.problem import Problem, sample_of, statement_at
from smoothint_sym.prover.regions.verdict import Judge
from smoothint_sym.series.family import FamilyLike
from smoothint_sym.series.ranges import NumberOrRange
from smoothint_sym.verification.regions.region import read_region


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
    deadline: Deadline,
    *,
    find_start: bool = False,
    executor: Workers = None,
    progress: Progress | None = None,
) -> CheckResult:
    problem = read_problem(statement, family, delta, start, stop)
    if not problem.box.names:  # only single values were given, for names in the statement
        return verdict_on(statement_at(problem, problem.box), deadline, find_start)
    judge = Judge(deadline, executor, progress)
    return judge.least_start(problem) if find_start else judge.verdict(problem)
