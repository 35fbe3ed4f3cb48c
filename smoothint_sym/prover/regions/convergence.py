"""Whether all the series of a box converge, or all diverge."""

from collections import deque
from collections.abc import Collection, Iterator

from sympy import Expr

from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError, UndecidedError, suppress_undecided
from smoothint_sym.exact.balls import LOCK, working_precision
from smoothint_sym.prover.regions import remainders
from smoothint_sym.prover.regions.box import Box, with_index
from smoothint_sym.prover.regions.enclosure import BITS
from smoothint_sym.prover.regions.pointwise import converges
from smoothint_sym.prover.regions.problem import Problem, claim_of
from smoothint_sym.prover.regions.signs import has_value
from smoothint_sym.prover.regions.sum_jets import QUICK, BoxExpansions

_MAX_CELLS = 200


def doubtful_points(problem: Problem, answer: bool, absolutely: bool) -> Iterator[Box]:
    """Prove that the series has this answer on the whole box. The problem is `a(N) = 0`.

    Each sub-box that has to be cut yields a point, at which the caller may find the other answer.
    """
    claim, waiting = claim_of(problem), deque([problem.box])
    (term,) = (margin.formula for margin in claim.margins)
    guards = claim.translation.term_guards
    for _ in range(_MAX_CELLS):
        checkpoint()
        if not (claim.names and waiting):
            return
        box = waiting.popleft()
        if _answer(term, guards, box, absolutely) != answer:
            yield box.simplest_point()
            names = (name for name in box.names if name in claim.names)
            waiting += box.halves(max(names, key=lambda k: box.side_share(k, problem.box)))
    if waiting:
        raise UndecidedError("no expansion of the terms shows it on the whole box")


def _answer(
    term: Expr, guards: Collection[tuple[Expr, int]], box: Box, absolutely: bool
) -> bool | None:
    has_terms = all(has_value(guard, with_index(box, first)) for guard, first in guards)
    if has_terms and (found := converges(term, box, absolutely)) is not None:
        return found
    with LOCK, working_precision(BITS), suppress_undecided(SmoothintError):
        expansions = BoxExpansions(box)
        if all(expansions.has_terms(*guard, expansions.on) for guard in guards):
            parts = expansions.expander.expanded(term, QUICK)
            return remainders.converges(expansions.expander, parts, absolutely=absolutely)
    return None
