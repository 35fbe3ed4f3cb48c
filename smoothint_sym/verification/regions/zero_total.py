"""Where a box of the general family meets the surface on which the total is zero.

There β = Li_γ(α)/η(γ). This quotient rises with α, and its size falls as γ grows, so that its range
on a box is read off two corners.
"""

from collections.abc import Iterator
from itertools import product

from sympy import Expr, Rational, S, oo

from smoothint_sym.encoding.regions.general_family import GeneralFamily
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.polylog import polylog
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.zero import simplified
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.zeros import bracket
from smoothint_sym.series.range_arithmetic import NEGATIVE, POSITIVE, compare, intersection
from smoothint_sym.series.ranges import Range

_SIMPLE_GAMMAS = (1, 2, 3)
_SIMPLE_ALPHAS = (S.Half, Rational(7, 8), Rational(3, 4), Rational(1, 4))
_MAX_REACH = 8


def balancing_beta(alpha: Expr, gamma: Expr) -> Expr:
    """Li_γ(α)/η(γ), or its limit at an edge of the domain."""
    if gamma == oo or alpha in (0, -1):
        return alpha
    if alpha == 1:
        return 1 / (1 - 2 ** (1 - gamma)) if compare(gamma, S.One) > 0 else oo
    with LOCK:
        found: Expr = -polylog(gamma, alpha) / polylog(gamma, S.NegativeOne)
        return min(found, simplified(found), key=lambda x: len(plain(x))) if gamma == 1 else found


def balanced_parts(general: GeneralFamily, box: Box) -> list[Box]:
    """Of the parts of the box with α > 0 and α < 0, those that meet the surface."""
    parts = (general.restricted(box, alpha=side) for side in (POSITIVE, NEGATIVE))
    return [part for part in parts if part is not None and _meets_surface(general, part)]


def _meets_surface(general: GeneralFamily, box: Box) -> bool:
    alpha, beta, gamma = general.sides(box)
    gammas = [(gamma.low, gamma.low_open), (gamma.high, gamma.high_open)]
    lowest, highest = reversed(gammas) if compare(alpha.low, S.Zero) >= 0 else gammas
    values = Range(
        "",
        balancing_beta(alpha.low, lowest[0]),
        balancing_beta(alpha.high, highest[0]),
        alpha.low_open or lowest[1],
        alpha.high_open or highest[1],
    )
    return intersection(values, beta) is not None


def balanced_places(general: GeneralFamily, part: Box) -> Iterator[Box]:
    """Points of the surface in one of those parts, the simplest first, or else a short segment."""
    beta = general.sides(part).beta

    def needed(point: Box) -> Expr:
        alpha, _, gamma = general.sides(point)
        return balancing_beta(alpha.low, gamma.low)

    def with_needed(point: Box) -> Box | None:
        alpha, _, gamma = general.sides(point)
        found = general.at(part, alpha=alpha.low, beta=needed(point), gamma=gamma.low)
        return found and found.simplest_point()

    def side_at(point: Box) -> int:
        """Whether the β that is needed lies below the range of β, in it or above it."""
        if beta.holds(value := needed(point)):
            return 0
        return 1 if compare(value, beta.high) >= 0 else -1

    fixed = general.at(part, beta=general.sides(part.simplest_point()).beta.low)
    assert fixed is not None
    by_side = {}
    for point in _candidates(general, fixed):
        if (side := side_at(point)) == 0 and (found := with_needed(point)):
            yield found
        by_side[side] = point
        if {-1, 1} <= by_side.keys() and 0 not in by_side:
            if place := bracket(side_at, by_side[-1], by_side[1]):
                yield place if place.names else with_needed(place) or place
            return
    if 0 not in by_side:
        raise UndecidedError("the total is zero somewhere, but no such point was located")


def _candidates(general: GeneralFamily, box: Box) -> Iterator[Box]:
    """Points of a box with one β: simple ones, then the corners and ever nearer to open ones."""
    beta = general.sides(box).beta.low
    alphas = [*_SIMPLE_ALPHAS, *(-x for x in _SIMPLE_ALPHAS)]
    faces = [general.at(box, gamma=S(gamma)) for gamma in _SIMPLE_GAMMAS]
    faces = [face for face in faces if face is not None] or [box]
    simple = (general.at(face, alpha=x) for face, x in product(faces, alphas))
    yield from (point.simplest_point(inside=True) for point in simple if point is not None)
    # At γ = 1 the surface is the curve α = 1 - 2^-β.
    if on_curve := general.at(box, alpha=1 - 2**-beta, gamma=S.One):
        yield on_curve.simplest_point()
    for face in filter(None, faces):
        yield face.simplest_point(inside=True)
        yield from face.corners()
    for reach in range(1, _MAX_REACH):
        yield from box.corners(reach=reach)
