"""The verdict on a statement between limits and constants, when every name has a value."""

from contextlib import suppress
from dataclasses import replace

import sympy
from sympy import Expr

from smoothint_sym import printing
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import SmoothintError, UndecidedError
from smoothint_sym.language.node import Node, named, unused_letter
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.prover.asymptotic.limit import NoLimit, is_infinite, limit_text
from smoothint_sym.prover.asymptotic.result import AsymptoticResult, blank_result
from smoothint_sym.prover.checker.argument import Step
from smoothint_sym.prover.checker.reader import StatementReader
from smoothint_sym.prover.checker.result import Outcome
from smoothint_sym.prover.checker.statement import Syntax
from smoothint_sym.prover.checker.verdict import verdict_on
from smoothint_sym.series.range_arithmetic import compare

_FAR_INDICES = (1000, 10_000)
_EVIDENCE_SECONDS = 3.0
_SIGNS = {"<": {-1}, "<=": {-1, 0}, "=": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}


def limit_verdict(syntax: Syntax, deadline: Deadline) -> AsymptoticResult:
    if syntax.holds_n:
        raise SmoothintError("only a limit can be infinite: write limit(f, n, inf) = inf")
    result, reader = blank_result(syntax), syntax.reader()
    sides = with_totals_as_limits(syntax.sides)
    values: dict[Node, Expr] = {}
    try:
        for node in (part for side in sides for part in side.walk() if part.op == "limit"):
            with deadline.enforced():
                values[node] = reader.limit(node)
    except NoLimit as error:
        step = Step(f"`{printing.statement_text(node.args[0])}` has no limit: {error.witness}.")
        return replace(result, verdict=Outcome.REFUTED, _steps=(step,))
    except UndecidedError as error:
        result = result.undecided(str(error))
        return replace(result, _steps=result._steps + _far_values(node, reader))
    steps = tuple(limit_step(node, value) for node, value in values.items())
    result = replace(result, _steps=steps, limit=next(map(limit_text, values.values()), None))
    if any(is_infinite(infinite_value(side, values)) for side in sides):
        numbers = [_value(side, values, reader) for side in sides]
        return replace(result, verdict=outcome_among(numbers, syntax.relations))
    found = verdict_on(syntax.statement(), deadline)
    return replace(
        result,
        verdict=found.verdict,
        _steps=steps + found._steps * (not found),
        left=found.left,
        right=found.right,
        reason=found.reason,
        agreeing_digits=found.agreeing_digits,
    )


def _far_values(limit: Node, reader: StatementReader) -> tuple[Step, ...]:
    """Two late members of a sequence whose limit was not found."""
    with suppress(SmoothintError), Deadline(_EVIDENCE_SECONDS).enforced():
        body = reader.limit_body(limit)
        values = (f"`{decimal_text(body.at(n), 10)}` at `{limit.text} = {n}`" for n in _FAR_INDICES)
        return (Step(f"Evidence, not a proof: the sequence is {' and '.join(values)}."),)
    return ()


def limit_step(node: Node, value: Expr) -> Step:
    formula = f"{printing.statement_text(node)} = {limit_text(value)}"
    return Step("An expansion with an explicit error gives", formula)


def outcome_among(numbers: list[Expr], relations: list[str]) -> Outcome:
    """The verdict on a chain of relations between exact numbers, which may be ±∞."""
    triples = zip(numbers, relations, numbers[1:], strict=False)
    holds = all(compare(left, right) in _SIGNS[relation] for left, relation, right in triples)
    return Outcome.PROVED if holds else Outcome.REFUTED


def with_totals_as_limits(sides: list[Node]) -> list[Node]:
    """Beside an infinite side, a whole series stands for the limit of its partial sums."""
    if not any(side.is_infinity or side.is_minus_infinity for side in sides):
        return sides
    return list(map(_as_limit, sides))


def _as_limit(side: Node) -> Node:
    index = named("N" if side.op not in ("sum", "prod") else unused_letter(side))
    if (side.op, side.text) == ("name", "total"):
        return Node("limit", (Node("S", (index,), side.source),), side.source, index.text)
    if side.op in ("sum", "prod", "S", "I") and side.args[-1].is_infinity:
        partial = replace(side, args=(*side.args[:-1], index))
        return Node("limit", (partial,), side.source, index.text)
    return side


def infinite_value(side: Node, limits: dict[Node, Expr]) -> Expr:
    """The value of a side that is infinite or a limit, and 0 for any other."""
    if side.is_infinity or side.is_minus_infinity:
        return sympy.oo if side.is_infinity else -sympy.oo
    return limits.get(side, sympy.S.Zero)


def _value(side: Node, limits: dict[Node, Expr], reader: StatementReader) -> Expr:
    found = infinite_value(side, limits)
    return found if is_infinite(found) else reader.read(side).exact_at(reader.first)
