"""Statements whose parameters only scale the difference of the sides: one point decides them."""

from sympy import S

from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import LOCK, working_precision
from smoothint_sym.prover.regions.box import Box, symbol, with_index
from smoothint_sym.prover.regions.enclosure import BITS
from smoothint_sym.prover.regions.exact_proof import ExactProof
from smoothint_sym.prover.regions.formulas import INDEX, Unopened
from smoothint_sym.prover.regions.problem import Problem
from smoothint_sym.prover.regions.rewriting import factored
from smoothint_sym.prover.regions.signs import sign_prover
from smoothint_sym.prover.regions.translated_problem import translated
from smoothint_sym.prover.regions.translation import Margin, Translation, substituted


def deciding_point(problem: Problem) -> Box | None:
    """A point such that the statement holds on the whole box if it holds there.

    That is so if each margin is its value at the point times a factor free of N, of the right sign.
    """
    claim, box = translated(problem), problem.box
    with LOCK, working_precision(BITS), suppress_undecided(SmoothintError):
        margins = Translation(hides_fixed=True).margins(claim.statement)
        ones = box.pinned({name: S.One for name in box.names if box[name].holds(S.One)})
        for point in (ones.simplest_point(), box.simplest_point(inside=True), *box.corners()):
            if all(_is_scaled(margin, problem, point) for margin in margins):
                has_values = ExactProof(problem, box).has_values()
                return point if has_values else None
    return None


def _is_scaled(margin: Margin, problem: Problem, point: Box) -> bool:
    statement, prover = translated(problem).statement, sign_prover()
    box = with_index(problem.box, statement.first, statement.last)
    # Where N and a parameter meet in a power, a function or a sum, no factor separates them.
    parts = (*margin.formula.atoms(Unopened), *margin.guards)
    if any(x.has(INDEX, Unopened) and x.free_symbols - {INDEX} for x in parts):
        return False
    # A guard without parameters is checked at the point.
    if not all(prover.has_value(x, box) for x in margin.guards if x.free_symbols - {INDEX}):
        return False
    there = substituted(margin.formula, {symbol(k): x for k, x in point.values.items()})
    if factored(margin.formula - there) == 0:
        return True
    factor = factored(margin.formula / there)
    if factor.has(INDEX) or not prover.has_value(factor, box):
        return False
    if factored(margin.formula - factor * there) != 0:
        return False
    if margin.signs == {0}:
        return True
    return prover.prove(factor, box, 0 not in margin.signs) is not None
