"""A place in a box at which a quantity vanishes, once it is seen to change sign."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from sympy import Expr

from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import rational
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.zero import sign, simplified
from smoothint_sym.prover.regions.box import Box, end_points
from smoothint_sym.series.ranges import Range

_SHARE = Fraction(1, 10**5)  # of its size, to which a root without a formula is narrowed
_MAX_BISECTIONS = 60


def opposite_points(value: Callable[[Box], Expr], points: list[Box]) -> tuple[Box, Box] | None:
    """A point where the value is negative and one where it is positive."""
    by_sign = {_sign_at(value, point): point for point in reversed(points)}
    return (by_sign[-1], by_sign[1]) if {-1, 1} <= by_sign.keys() else None


def exact_zero(value: Callable[[Box], Expr], box: Box, negative: Box, positive: Box) -> Box | None:
    """A zero where the value is linear in one parameter, or where bisection meets it."""
    roots = (_secant_root(value, box[name], negative) for name in box.names)
    if (root := next(filter(None, roots), None)) is not None:
        return root
    place = bracket(partial(_sign_at, value), negative, positive)
    if place is None or not place.names:
        return place
    (name,) = place.names
    return _secant_root(value, place[name], place)


def bracket(sign_at: Callable[[Box], int | None], one: Box, other: Box) -> Box | None:
    """A point with the sign 0, or a short segment whose ends have opposite signs.

    The two points have opposite signs. The way between them changes one coordinate at a time.
    """
    start = sign_at(one)
    for name, value in other.values.items():
        moved = one.pinned({name: value})
        if not (found := sign_at(moved)):
            return moved if found == 0 else None
        if found != start:
            return _bisected(sign_at, one, name, value)
        one = moved
    return None


def _bisected(sign_at: Callable[[Box], int | None], one: Box, name: str, far: Expr) -> Box | None:
    near, start = one.values[name], sign_at(one)
    for _ in range(_MAX_BISECTIONS):
        checkpoint()
        segment = one.with_side(name, *((near, far) if sign(far - near) > 0 else (far, near)))
        if sign((near * rational(_SHARE)) ** 2 - (far - near) ** 2) > 0:
            break
        # The simplest number near the middle, so that a simple root is met exactly.
        middle = segment.simplest_point(inside=True)
        if not (found := sign_at(middle)):
            return middle if found == 0 else None
        near, far = (middle.values[name], far) if found == start else (near, middle.values[name])
    return segment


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
