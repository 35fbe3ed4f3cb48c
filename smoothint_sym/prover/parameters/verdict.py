"""The verdict on a statement whose parameters have ranges, or are free names."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import sympy

from smoothint_sym import printing
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import TimeLimitError, UndecidedError
from smoothint_sym.prover.checker.argument import Step
from smoothint_sym.prover.checker.result import Outcome
from smoothint_sym.prover.checker.statement import Statement
from smoothint_sym.prover.checker.verdict import recurrence_proofs
from smoothint_sym.prover.parameters.conditions import has_values_on
from smoothint_sym.prover.parameters.domain import Domain
from smoothint_sym.prover.parameters.induction import Equation
from smoothint_sym.prover.parameters.result import FreeNamesResult
from smoothint_sym.prover.parameters.samples import refuted_at_a_sample
from smoothint_sym.prover.regions.problem import Problem, statement_at
from smoothint_sym.prover.regions.result import RegionResult
from smoothint_sym.prover.regions.verdict import Judge, blank_result

_FIRST_VALUES = 12  # of N, at which a statement without a proof is still examined
_LATER_VALUES = 60  # tried at sample points, after an N at which the algebra is stuck
_SHARES = 4  # subdivision seldom proves an identity, so it gets one of so many shares of the time


def verdict_with_parameters(
    problem: Problem, names: list[str], judge: Judge, find_start: bool
) -> RegionResult:
    """Each of the free ``names`` has the whole real line as its side of the problem's box."""
    statement = statement_at(problem, problem.box)
    domain, known = Domain(statement), None
    is_identity = all(link.relation == "=" for link in statement.links)
    if is_identity and (names or has_values_on(domain, problem.box)):
        known = _by_algebra(problem, domain, judge.deadline)
        judge = judge.shared(_SHARES) if known.checked_to is not None else judge
    if known is None or not (known or (known.verdict == Outcome.REFUTED and not find_start)):
        found = _by_subdivision(problem, statement, judge, find_start)
        if known is None or known.checked_to is None or found.verdict != Outcome.UNDECIDED:
            known, is_identity = found, False
    return (
        FreeNamesResult.of(known, names, domain.texts(is_identity and bool(domain.totals)))
        if names
        else known
    )


def _by_subdivision(
    problem: Problem, statement: Statement, judge: Judge, find_start: bool
) -> RegionResult:
    try:
        return judge.least_start(problem) if find_start else judge.verdict(problem)
    except UndecidedError as error:  # a part that has no bound on a box still has values at points
        blank, found = blank_result(problem), None
        with suppress(TimeLimitError):
            indices = _first_values(statement)[: 1 + _FIRST_VALUES]
            found = None if find_start else refuted_at_a_sample(problem, indices, judge.deadline)
        return _undecided(blank, str(error)) if found is None else found


def _by_algebra(problem: Problem, domain: Domain, deadline: Deadline) -> RegionResult:
    """By induction or by a recurrence. If neither proves it, the first N are checked exactly."""
    statement = domain.statement
    blank, checked_to = blank_result(problem), None
    indices = _first_values(statement)
    try:
        with deadline.enforced():
            totals = {family: total.value for family, total in domain.totals.items()}
            equations = [Equation(statement, link, totals) for link in statement.links]
            proofs = {equation.link: equation.proof() for equation in equations}
            unproved = [link for link, steps in proofs.items() if steps is None]
            for link, found in recurrence_proofs(statement, unproved, deadline).items():
                if found.failure is None:
                    proofs[link] = [Step(*pair) for pair in found.steps]
                elif statement.last is None:
                    indices = range(statement.first, max(indices.stop, found.failure + 1))
            if all(proofs.values()):
                return _proved(
                    blank, domain, [step for steps in proofs.values() for step in steps or ()]
                )
            for n in indices:
                if not all(equation.holds_at(n) for equation in equations):
                    break
                checked_to = n
            for tried in _later_values(statement, checked_to):
                if (refuted := refuted_at_a_sample(problem, tried, deadline)) is not None:
                    return refuted
    except TimeLimitError as error:
        return replace(_undecided(blank, str(error)), checked_to=checked_to)
    if checked_to is not None and checked_to == statement.last:
        return _proved(
            blank, domain, [Step("At each `N` the difference reduces to 0 by exact algebra.")]
        )
    return replace(_undecided(blank, "no exact identity was found"), checked_to=checked_to)


def _first_values(statement: Statement) -> range:
    """The whole range of N if it is finite, and else its beginning."""
    if not statement.holds_n:
        return range(statement.first, statement.first + 1)
    last = statement.first + _FIRST_VALUES - 1 if statement.last is None else statement.last
    return range(statement.first, last + 1)


def _later_values(statement: Statement, checked_to: int | None) -> tuple[range, range]:
    """The first N that is not settled, and some after it. Both end with the range."""
    n = statement.first if checked_to is None else checked_to + 1
    last = statement.last if statement.holds_n else statement.first
    stop = n + _LATER_VALUES if last is None else min(n + _LATER_VALUES, last + 1)
    return range(n, min(n + 1, stop)), range(n + 1, stop)


def _undecided(blank: RegionResult, reason: str) -> RegionResult:
    return replace(blank.undecided(reason), open_boxes=(blank.box,), proved_share=Fraction(0))


def _proved(blank: RegionResult, domain: Domain, steps: list[Step]) -> RegionResult:
    k = sympy.Symbol("k")
    for family, total in reversed(domain.totals.items()):
        series = sympy.Sum(family.expression(k), (k, family.first_index, sympy.oo))
        formula = " = ".join(map(printing.statement_text, (series, total.value)))
        steps = [Step("The series has the closed form", formula), *steps]
    return replace(blank, verdict=Outcome.PROVED, _steps=tuple(steps), proved_share=Fraction(1))
