"""Choosing the method for a statement, by its form and by what its names range over.

A method is imported when it is chosen, so that a plain statement does not wait for the others.
"""

from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import SmoothintError, UndecidedError
from smoothint_sym.parallel import Progress, Workers
from smoothint_sym.prover.asymptotic.claims import is_asymptotic
from smoothint_sym.prover.checker.result import CheckResult
from smoothint_sym.prover.checker.statement import Syntax
from smoothint_sym.prover.checker.verdict import blank_verdict, verdict_on
from smoothint_sym.prover.regions.problem import Problem
from smoothint_sym.prover.regions.result import RegionResult


def decide(
    syntax: Syntax,
    problem: Problem,
    names: list[str],
    find_start: bool,
    deadline: Deadline,
    executor: Workers = None,
    progress: Progress | None = None,
) -> CheckResult:
    """``problem`` is the same statement on its box, where the free ``names`` are whole lines."""

    def on_box(problem: Problem) -> RegionResult:
        from smoothint_sym.prover.parameters.verdict import verdict_with_parameters
        from smoothint_sym.prover.regions.verdict import Judge

        judge = Judge(deadline, executor, progress)
        return verdict_with_parameters(problem, names, judge, find_start)

    if is_asymptotic(syntax):
        from smoothint_sym.prover.asymptotic.on_ranges import (
            verdict_at_point,
            verdict_on_box,
            within_domain,
        )

        if find_start:
            raise SmoothintError("a limit or an order has no least start: a proved O(…) names one")
        if not problem.box.names:
            return verdict_at_point(syntax, deadline)
        return verdict_on_box(within_domain(problem, names) if names else problem, deadline, on_box)
    if problem.box.names:
        return on_box(problem)
    try:
        with deadline.enforced():
            statement = syntax.statement()
    except UndecidedError as error:  # as for a total whose series is not shown to converge
        return blank_verdict(syntax.unread()).undecided(str(error))
    return verdict_on(statement, deadline, find_start)
