"""The verdict on a statement for every real value of its free names."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import sympy

from smoothint_sym.errors import SmoothintError, TimeLimitError, suppress_undecided
from smoothint_sym.prover.checker.argument import Step
from smoothint_sym.prover.checker.result import CheckResult, Outcome
from smoothint_sym.prover.checker.statement import Statement
from smoothint_sym.prover.checker.verdict import verdict_on
from smoothint_sym.prover.free_names.domain import Domain
from smoothint_sym.prover.free_names.induction import Identity
from smoothint_sym.prover.free_names.result import FreeNamesResult
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.problem import Problem, statement_at
from smoothint_sym.prover.regions.result import RegionResult
from smoothint_sym.prover.regions.verdict import Judge
from smoothint_sym.prover.texts import exact_text

_FIRST_VALUES = 12  # of N, at which an identity without a proof is still checked exactly
_SAMPLES = tuple(map(sympy.Rational, ("2", "1/2", "-1", "3", "-1/2", "1/3", "0", "1", "-7/3")))
_MAX_POINTS = 100
_SHARES = 4


def free_names_verdict(
    problem: Problem, names: list[str], judge: Judge, find_start: bool
) -> FreeNamesResult:
    """Each of the names has the whole real line as its side of the problem's box."""
    statement = statement_at(problem, problem.box)
    domain = Domain(statement)
    conditions = domain.texts() + ["each series convergent"] * domain.needs_convergence
    known = None
    if all(link.relation == "=" for link in statement.links):
        with judge.deadline.enforced():
            known = _identity_verdict(problem, statement, judge)
        if known or (known.verdict == Outcome.REFUTED and not find_start):
            return FreeNamesResult.of(known, names, conditions)
        judge = judge.shared(_SHARES)  # subdivision seldom proves an identity
    found = judge.least_start(problem) if find_start else judge.verdict(problem)
    if known is not None and found.verdict == Outcome.UNDECIDED:
        found = known
    return FreeNamesResult.of(found, names, conditions)


def _identity_verdict(problem: Problem, statement: Statement, judge: Judge) -> RegionResult:
    """By exact algebra. If that proves nothing, it says up to which N the identity holds."""
    result = RegionResult(
        Outcome.UNDECIDED,
        statement.text,
        str(problem.family),
        statement.first,
        statement.last,
        (),
        _source=statement,
        box=problem.box,
        open_boxes=(problem.box,),
    ).undecided("no exact identity was found")
    identities = [Identity(statement, link, {}) for link in statement.links]
    try:
        proofs = [identity.proof() for identity in identities]
        if all(proofs):
            return _proved(result, *(step for proof in proofs for step in proof or ()))
        last = statement.last if statement.holds_n else statement.first
        for n in range(
            statement.first, statement.first + _FIRST_VALUES if last is None else last + 1
        ):
            if not all(identity.holds_at(n) for identity in identities):
                refuted = _refuted_at(n, problem, result, judge)
                return result if refuted is None else refuted
            result = replace(result, checked_to=n)
    except TimeLimitError as error:
        return result.undecided(str(error))
    if last is None:
        return result
    return _proved(result, Step("At each `N` the difference reduces to 0 by exact algebra."))


def _proved(result: RegionResult, *steps: Step) -> RegionResult:
    return replace(
        result,
        verdict=Outcome.PROVED,
        _steps=steps,
        reason=None,
        checked_to=None,
        open_boxes=(),
        proved_share=Fraction(1),
    )


def _refuted_at(
    n: int, problem: Problem, result: RegionResult, judge: Judge
) -> RegionResult | None:
    """The refutation by a simple point at which the sides differ at N = n, if there is one."""
    for point in itertools.islice(_simple_points(problem.box), _MAX_POINTS):
        with suppress_undecided(SmoothintError):  # such as a point at which a side has no value
            there = verdict_on(
                replace(statement_at(problem, point), first=n, last=n), judge.deadline
            )
            if there.verdict == Outcome.REFUTED:
                return _with_point(result, point, there)
    return None


def _with_point(result: RegionResult, point: Box, there: CheckResult) -> RegionResult:
    values = [f"`{name} = {exact_text(point.values[name])}`" for name in result.box.names]
    places = [f"`N = {there.counterexample}`"] * bool(there._source and there._source.holds_n)
    opening = Step(f"A counterexample is {', '.join(places + values)}.")
    return replace(
        result,
        verdict=Outcome.REFUTED,
        _steps=(opening, *(step for step in there._steps if step.formula)),
        counterexample=there.counterexample,
        left=there.left,
        right=there.right,
        point=point,
        reason=None,
        checked_to=None,
        open_boxes=(),
    )


def _simple_points(box: Box) -> Iterator[Box]:
    """Points with short coordinates, those with the earliest samples first."""
    inner = box.simplest_point(inside=True).values
    rows = [[x for x in (*_SAMPLES, inner[name]) if box[name].holds(x)] for name in box.names]
    for reach in range(1, len(_SAMPLES) + 2):
        for places in itertools.product(*(range(min(reach, len(row))) for row in rows)):
            if max(places) == reach - 1:
                coordinates = (row[place] for row, place in zip(rows, places, strict=True))
                yield box.pinned(dict(zip(box.names, coordinates, strict=True)))
