"""Whether all the series of a box converge, or all diverge."""

from collections import deque
from collections.abc import Iterator

from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError, TimeLimitError, UndecidedError
from smoothint_sym.exact.balls import LOCK, working_precision
from smoothint_sym.prover.regions import remainders
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.enclosure import BITS
from smoothint_sym.prover.regions.problem import Problem, claim_of
from smoothint_sym.prover.regions.sum_jets import QUICK, Anchor

_MAX_CELLS = 200


def doubtful_points(problem: Problem, answer: bool, absolutely: bool) -> Iterator[Box]:
    """Prove that the problem's first series has this answer on the whole box.

    Each sub-box that has to be cut yields a point, at which the caller may find the other answer.
    """
    claim, waiting = claim_of(problem), deque([problem.box])
    series = tuple(claim.reading.series)
    for _ in range(_MAX_CELLS):
        checkpoint()
        if series[0].family or not waiting:
            return
        if _answer(Anchor(series, box := waiting.popleft()), absolutely) != answer:
            yield box.simplest_point()
            names = (name for name in box.names if name in claim.names)
            waiting += box.halves(max(names, key=lambda k: box.side_share(k, problem.box)))
    if waiting:
        raise UndecidedError("no expansion of the terms shows it on the whole box")


def _answer(anchor: Anchor, absolutely: bool) -> bool | None:
    one = anchor.series[0]
    try:
        with LOCK, working_precision(BITS):
            anchor.require_terms(one, anchor.on)
            return remainders.converges(
                anchor.expander, anchor.term(one, QUICK), absolutely=absolutely
            )
    except TimeLimitError:
        raise
    except SmoothintError:
        return None
