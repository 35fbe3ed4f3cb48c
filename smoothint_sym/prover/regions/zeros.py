"""An exact point of a box at which a quantity vanishes, once it is seen to change sign."""

from collections.abc import Callable

from sympy import Expr

from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.zero import sign, simplified
from smoothint_sym.prover.regions.box import Box, end_points
from smoothint_sym.series.ranges import Range

_BISECTIONS = 10


def opposite_points(value: Callable[[Box], Expr], points: list[Box]) -> tuple[Box, Box] | None:
    """A point where the value is negative and one where it is positive."""
    by_sign = {_sign_at(value, point): point for point in reversed(points)}
    return (by_sign[-1], by_sign[1]) if {-1, 1} <= by_sign.keys() else None


def exact_zero(value: Callable[[Box], Expr], box: Box, negative: Box, positive: Box) -> Box | None:
    """Found where the value is linear in one parameter, or where bisection meets it."""
    for _ in range(_BISECTIONS):
        for name in box.names:
            if (root := _secant_root(value, box[name], negative)) is not None:
                return root
        ends = ((k, x, positive.values[k]) for k, x in negative.values.items())
        middle = Box(tuple(Range(k, min(x, y), max(x, y)) for k, x, y in ends)).simplest_point(
            inside=True
        )
        if not (found := _sign_at(value, middle)):
            return middle if found == 0 else None
        negative, positive = (middle, positive) if found < 0 else (negative, middle)
    return None


def _secant_root(value: Callable[[Box], Expr], side: Range, through: Box) -> Box | None:
    name, (low, high) = side.name, end_points(side)
    ends = [through.pinned({name: x}) for x in (low, high)]
    if opposite_points(value, ends) is None:
        return None
    first, last = map(value, ends)
    with suppress_undecided(SmoothintError):
        root = (low * last - high * first) / (last - first)
        point = through.pinned({name: min(root, simplified(root), key=lambda x: len(plain(x)))})
        return point if _sign_at(value, point) == 0 else None
    return None


def _sign_at(value: Callable[[Box], Expr], point: Box) -> int | None:
    checkpoint()
    with suppress_undecided(SmoothintError):
        return sign(value(point))
    return None
