"""The parts of a box on which a statement has a value, and those where only its formula has none.

Such a *gap* is x = 0 for sinc(x), which is held as sin(x)/x, and for x^(N - 1), held as x^N/x.
"""

from dataclasses import replace
from typing import NamedTuple, TypeAlias

from sympy import Expr, Mul, Pow, S, ordered

from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError, UndecidedError, suppress_undecided
from smoothint_sym.exact.balls import LOCK, working_precision
from smoothint_sym.language.conditions import Requirement
from smoothint_sym.language.functions import domain_of
from smoothint_sym.prover.regions.box import Box, with_index
from smoothint_sym.prover.regions.enclosure import ANY, BITS
from smoothint_sym.prover.regions.formulas import INDEX, Unopened
from smoothint_sym.prover.regions.pointwise import convergence_by_pieces
from smoothint_sym.prover.regions.problem import Problem, statement_at
from smoothint_sym.prover.regions.rules.algebraic import simplified
from smoothint_sym.prover.regions.rules.cuts import critical_values, pieces
from smoothint_sym.prover.regions.rules.goals import SignProver
from smoothint_sym.prover.regions.signs import sign_prover
from smoothint_sym.prover.regions.translated_problem import translated
from smoothint_sym.prover.regions.translation import Translation, tree_of
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.prover.scan import sign_at

_Guard: TypeAlias = tuple[Expr, int, int | None]

_MAX_PARTS = 100
_EARLY = 2  # the number of first N at which a missing value is sought


class DefinedParts(NamedTuple):
    """``kept`` covers every point at which the statement has a value for all N."""

    kept: list[Box]
    left_out: list[Box]  # at each point of these, a side lacks a value for some N


def defined_parts(problem: Problem) -> DefinedParts:
    claim, found, waiting = translated(problem), DefinedParts([], []), [problem.box]
    guards = _guards(problem)
    for guard in (x for x in claim.guards if x.free_symbols == {INDEX}):
        _require_values(problem, guard)
    with LOCK, working_precision(BITS):
        while waiting and len(waiting) + sum(map(len, found)) < _MAX_PARTS:
            checkpoint()
            box, prover = waiting.pop(), sign_prover()
            early = _doubtful(prover, guards, box)
            counts_poles = not _may_be_gap(prover, claim.translation, box)
            is_doubtful_point = early and not box.names
            if any(_lacks_value(prover, x, box, counts_poles) for x in early) or (
                is_doubtful_point and _fails_to_evaluate(problem, box)
            ):
                found.left_out.append(box)
            elif cut := next((c for x in early for c in _edges(prover, x, box)), None):
                waiting += pieces(box, *cut)
            else:
                found.kept.append(box)
    found.kept.extend(waiting)
    for one in (one for one, is_needed in claim.translation.convergent.items() if is_needed):
        parts = [x for box in found.kept for x in _by_convergence(one.term, box)]
        found.kept[:] = [box for box, may_converge in parts if may_converge]
        found.left_out.extend(box for box, may_converge in parts if not may_converge)
    return found


def cut_at_gaps(problem: Problem, whole: Box) -> tuple[list[Box], list[Box]]:
    """Disjoint parts that cover a part of the box: the ordinary ones, and faces that are gaps."""
    translation, guards = translated(problem).translation, _guards(problem)
    guards = [x for x in guards if any(y.exp.is_negative for y in x[0].atoms(Pow))]
    if not (guards and (translation.ratios or translation.has_removable_gap)):
        return [whole], []
    ordinary: list[Box] = []
    gaps: list[Box] = []
    waiting = [whole]
    with LOCK, working_precision(BITS):
        while waiting and len(ordinary) + len(gaps) < _MAX_PARTS:
            checkpoint()
            box, prover = waiting.pop(), sign_prover()
            early = _doubtful(prover, guards, box)
            cuts = (pieces(box, *cut) for x in early for cut in _edges(prover, x, box))
            if early and box.names != problem.box.names and _may_be_gap(prover, translation, box):
                gaps.append(box)
            elif parts := next((x for x in cuts if _may_be_gap(prover, translation, x[0])), None):
                waiting += parts
            else:
                ordinary.append(box)
    return ordinary + waiting, gaps


def _guards(problem: Problem) -> list[_Guard]:
    """The formulas with a parameter that must have values, each with its first and last N."""
    claim = translated(problem)
    span = claim.statement.first, claim.statement.last
    guards = [(x, *span) for x in claim.guards]
    guards += [(x, first, None) for x, first in claim.translation.term_guards]
    return [guard for guard in guards if guard[0].free_symbols - {INDEX}]


def _doubtful(prover: SignProver, guards: list[_Guard], box: Box) -> list[Expr]:
    """The guards that are not shown to have values on the box, at their first few N."""
    return [
        x.xreplace({INDEX: S(n)})
        for x, first, last in guards
        if not (x.has(Unopened) or prover.has_value(x, with_index(box, first, last)))
        for n in range(first, first + _EARLY)
        if last is None or n <= last
    ]


def _require_values(problem: Problem, guard: Expr) -> None:
    """A part without parameters that has no value at some N is an error, as for a single point."""
    statement, n = translated(problem).statement, None
    with suppress_undecided(SmoothintError):
        n = first_exception(tree_of(guard), ANY, statement.first, statement.last)
    point = problem.box.simplest_point(inside=True)
    if n is not None and _fails_to_evaluate(replace(problem, start=n), point):
        raise SmoothintError(f"the statement has no value at N = {n}")


def _by_convergence(term: Expr, box: Box) -> list[tuple[Box, bool]]:
    return (term.free_symbols - {INDEX} and convergence_by_pieces(term, box)) or [(box, True)]


def _edges(prover: SignProver, formula: Expr, box: Box) -> list[tuple[str, Expr]]:
    """The values of a parameter at which a divisor, a base or an argument becomes zero."""
    if prover.has_value(formula, box):
        return []
    inner = [x for part in formula.args for x in _edges(prover, part, box)]
    if inner or formula.is_Add or formula.is_Mul or not formula.args:
        return inner
    critical = [x.formula for x in domain_of(formula) or ()]
    critical = critical or [formula.base if formula.is_Pow else formula.args[-1]]
    with suppress_undecided(SmoothintError):
        return [cut for x in critical for cut in critical_values(simplified(prover, x, box), box)]
    return []


def _may_be_gap(prover: SignProver, translation: Translation, box: Box) -> bool:
    """Whether a formula may have a pole on the whole box, although the statement has a value."""
    factors = (x.as_base_exp()[0] for ratio in translation.ratios for x in Mul.make_args(ratio))
    return translation.has_removable_gap or any(
        prover.has_value(x, box) and prover.signs(x, box) == {0} for x in ordered(factors)
    )


def _lacks_value(prover: SignProver, formula: Expr, box: Box, counts_poles: bool) -> bool:
    """Whether the formula is shown to have a value at no point of the box.

    A pole of Γ does not count, since a binomial that is written with Γ may have a value there.
    Any other pole counts only with ``counts_poles``.
    """
    if prover.has_value(formula, box):
        return False
    if not all(prover.has_value(part, box) for part in formula.args):
        return any(_lacks_value(prover, part, box, counts_poles) for part in formula.args)
    if formula.is_Pow:
        base, exponent = (prover.signs(part, box) for part in formula.args)
        is_root = formula.exp.is_Rational and not formula.exp.is_Integer
        is_pole = base == {0} and exponent == {-1}
        return (is_pole and counts_poles) or (base == {-1} and is_root)
    ignored = {Requirement.NO_POLE} if counts_poles else {Requirement.NO_POLE, Requirement.NONZERO}
    return any(
        requirement not in ignored and not prover.signs(x, box) & requirement.signs
        for requirement, x in domain_of(formula) or ()
    )


def _fails_to_evaluate(problem: Problem, point: Box) -> bool:
    """Whether the statement has no value at one point, for one of the first N."""
    with suppress_undecided(SmoothintError) as attempt:
        statement = statement_at(problem, point)
        indices = range(statement.first, statement.first + _EARLY)
        early = (n for n in indices if statement.last is None or n <= statement.last)
        return any(sign_at(link.margin, n) is None for n in early for link in statement.links)
    return not isinstance(attempt.error, UndecidedError)
