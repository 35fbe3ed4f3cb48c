"""A counterexample for people: short numbers in place of those that the search happened to meet."""

from collections.abc import Iterator
from contextlib import suppress

from sympy import Expr, Rational, S

from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import height_bits
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.problem import Problem, statement_at
from smoothint_sym.prover.regions.subdivision import Counterexample
from smoothint_sym.prover.scan import sign_at
from smoothint_sym.series.ranges import Range

_SECONDS = 2.0
_MAX_DIGITS = 10


def simpler_point(problem: Problem, found: Counterexample) -> Box:
    """A point that fails at the same N. Only sides that are open or endless are moved."""
    n, point = found
    for side in (side for side in problem.box.sides if not side.is_closed):
        now = point.values[side.name]
        values = (x for x in _short_values(side) if height_bits(x) <= height_bits(now))
        others = (point.pinned({side.name: x}) for x in values if side.holds(x))
        point = next((x for x in others if x == point or _fails(problem, x, n)), point)
    return point


def _short_values(side: Range) -> Iterator[Expr]:
    yield from map(S, (0, 1, -1, 2, -2, 3, -3))
    yield from (S.Half, -S.Half)
    for digits in range(1, _MAX_DIGITS + 1):
        for end, inwards in ((side.low, 1), (side.high, -1)):
            yield (
                -inwards * S(10) ** digits
                if end.is_infinite
                else end + Rational(inwards, 10**digits)
            )


def _fails(problem: Problem, point: Box, n: int) -> bool:
    with suppress(SmoothintError), Deadline(_SECONDS).enforced():
        signs = [(sign_at(link.margin, n), link) for link in statement_at(problem, point).links]
        has_value = all(found is not None for found, _ in signs)
        return has_value and any(found not in link.signs for found, link in signs)
    return False
