"""Limits and orders on a range of parameters. They are claimed at each point by itself."""

import itertools
from collections.abc import Callable
from dataclasses import replace

from sympy import Expr

from smoothint_sym import printing
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import SmoothintError, UndecidedError, suppress_undecided
from smoothint_sym.exact.printing import plain
from smoothint_sym.language.node import BINDERS, Node, named, number
from smoothint_sym.language.syntax import parse
from smoothint_sym.prover.asymptotic.claims import ORDERS, has_order, order_claims
from smoothint_sym.prover.asymptotic.limit import is_infinite, limit_of, limit_text
from smoothint_sym.prover.asymptotic.limit_verdict import (
    infinite_value,
    limit_step,
    limit_verdict,
    outcome_among,
    with_totals_as_limits,
)
from smoothint_sym.prover.asymptotic.orders import order_verdict
from smoothint_sym.prover.asymptotic.result import AsymptoticResult, blank_result
from smoothint_sym.prover.checker.argument import Step
from smoothint_sym.prover.checker.result import CheckResult, Outcome
from smoothint_sym.prover.checker.statement import Syntax, chain_text, statement_syntax
from smoothint_sym.prover.parameters.domain import Domain, range_of
from smoothint_sym.prover.parameters.samples import simple_points
from smoothint_sym.prover.regions import pointwise
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.problem import Problem, vocabulary_at
from smoothint_sym.prover.regions.result import RegionResult

_MAX_SAMPLES = 20
_POINTWISE = "The constants in that, and the `N` from which it holds, may depend on the point."


def verdict_at_point(syntax: Syntax, deadline: Deadline) -> AsymptoticResult:
    return (order_verdict if has_order(syntax) else limit_verdict)(syntax, deadline)


def verdict_on_box(
    problem: Problem, deadline: Deadline, decide: Callable[[Problem], RegionResult]
) -> AsymptoticResult:
    """``decide`` gives the verdict on a statement without limits, such as one between constants."""
    syntax, box = _syntax_at(problem, problem.box), problem.box
    result = replace(blank_result(syntax), box=box.to_dict(), _points=box.inequalities())
    points = [box.simplest_point(inside=True), box.simplest_point(), *box.corners()]
    try:
        with deadline.enforced():
            if (refuted := _refuted_at(points[0], problem, result, deadline)) is not None:
                return refuted
            if has_order(syntax):
                found = _order_proof(syntax, box, result)
            else:
                found, suspect = _limit_proof(problem, syntax, result, decide)
                points += [suspect] if suspect else []
            if found is not None:
                return found
            samples = itertools.islice(simple_points(box), _MAX_SAMPLES)
            for point in dict.fromkeys([*points[1:], *box.corners(reach=3), *samples]):
                if (refuted := _refuted_at(point, problem, result, deadline)) is not None:
                    return refuted
    except UndecidedError as error:
        return result.undecided(str(error))
    return result.undecided("no expansion shows it at every point, and no point tried refutes it")


def within_domain(problem: Problem, names: list[str]) -> Problem:
    """The problem with each free name held to the interval where the sides can have values."""
    syntax = _syntax_at(problem, problem.box)
    sides = list(map(_without_limits, with_totals_as_limits(syntax.sides)))
    first = syntax.reader().for_large_n().first
    conditions = Domain(replace(syntax, sides=sides, first=first).statement()).conditions
    box = problem.box
    for name in names:
        box = box.with_range(range_of(name, conditions))
    return replace(problem, box=box)


def _without_limits(node: Node) -> Node:
    """A side that has values where the parts under its limits and orders do."""
    if node.op == "limit":
        return _without_limits(node.args[0].substituted(node.text, named("N")))
    if node.op in ORDERS:
        return node.args[0]
    if node.is_infinity:
        return number(0)
    return (
        node if node.op in BINDERS else replace(node, args=tuple(map(_without_limits, node.args)))
    )


def _syntax_at(problem: Problem, part: Box) -> Syntax:
    return statement_syntax(problem.text, vocabulary_at(problem, part), problem.start, problem.stop)


def _refuted_at(
    point: Box, problem: Problem, result: AsymptoticResult, deadline: Deadline
) -> AsymptoticResult | None:
    with suppress_undecided(SmoothintError):
        there = verdict_at_point(_syntax_at(problem, point), deadline)
        if there.verdict == Outcome.REFUTED:
            steps = (Step(f"It fails at {point.place(problem.box.names)}."), *there._steps)
            return replace(result, verdict=there.verdict, _steps=steps, parameters=point.texts())
    return None


def _order_proof(syntax: Syntax, box: Box, result: AsymptoticResult) -> AsymptoticResult | None:
    reader, steps = syntax.reader().for_large_n(), []
    for claim in order_claims(syntax):
        test = pointwise.is_big_o if claim.kind == "O" else pointwise.is_little_o
        if not test(reader.read(claim.gap), reader.read(claim.bound), box):
            return None
        gap, bound = map(printing.statement_text, (claim.gap, claim.bound))
        shown = f"{gap} = {'O' if claim.kind == 'O' else 'o'}({bound})"
        steps.append(Step("At each point, an expansion for large `N` gives", shown))
    return replace(result, verdict=Outcome.PROVED, _steps=(*steps, Step(_POINTWISE)))


def _limit_proof(
    problem: Problem,
    syntax: Syntax,
    result: AsymptoticResult,
    decide: Callable[[Problem], RegionResult],
) -> tuple[AsymptoticResult | None, Box | None]:
    """The proof by a formula for each limit, or else perhaps a point at which the claim fails."""
    reader, sides = syntax.reader(), with_totals_as_limits(syntax.sides)
    values: dict[Node, Expr] = {}
    for node in (part for side in sides for part in side.walk() if part.op == "limit"):
        body = reader.limit_body(node)
        if (
            value := pointwise.limit_of(body, problem.box) if body.symbols else limit_of(body)
        ) is None:
            return None, None
        values[node] = value
    steps = tuple(limit_step(node, value) for node, value in values.items())
    limit = next(map(limit_text, values.values()), None)
    proved = replace(result, verdict=Outcome.PROVED, _steps=steps, limit=limit)
    ends = [infinite_value(side, values) for side in sides]
    if all(map(is_infinite, ends)):
        return (proved if outcome_among(ends, syntax.relations) == Outcome.PROVED else None), None
    if any(map(is_infinite, (*ends, *values.values()))):
        return None, None
    text = chain_text([_with_values(side, values) for side in sides], syntax.relations)
    found: CheckResult = decide(replace(problem, text=text))
    return (proved, None) if found else (None, getattr(found, "point", None))


def _with_values(node: Node, limits: dict[Node, Expr]) -> Node:
    if node in limits:
        return parse(plain(limits[node]), {symbol.name for symbol in limits[node].free_symbols})
    return replace(node, args=tuple(_with_values(part, limits) for part in node.args))
