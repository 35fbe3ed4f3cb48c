"""The tuple whose sum is nearest to a number."""

from collections.abc import Hashable, Iterable

from smoothint_sym.encoding.tuples.coefficients import AxisSums, Coefficients, Point
from smoothint_sym.encoding.tuples.grid import PRECISIONS, Grid, digits_of, point_of
from smoothint_sym.encoding.tuples.matches import (
    FEW_COMPARISONS,
    MAX_COMPARISONS,
    MAX_DOUBTFUL,
    Doubts,
    Matches,
)
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.real import Real


def nearest(coefficients: Coefficients, around: Matches, target: Real, extra: int) -> Point:
    """The lexicographically first of the nearest tuples, given the matches around the target."""
    if 0 < around.count <= MAX_COMPARISONS:
        points = _one_for_each_key(coefficients, around)
        if len(points) <= FEW_COMPARISONS:
            return _best(coefficients, points, target, PRECISIONS[0], extra)
    doubts, kept = Doubts(), None
    for bits in PRECISIONS:
        factors = coefficients.factors(around.shape, bits)
        kept = kept or coefficients.distinct(factors)
        if (numbers := _contenders(factors, kept, bits, target)) is None:
            continue
        points = _one_for_each_key(
            coefficients, (point_of(k, around.shape, around.firsts) for k in numbers)
        )
        if doubts.are_few(len(points)):
            return _best(coefficients, points, target, bits, extra)
    raise UndecidedError("too many integrals are almost equally near")


def _one_for_each_key(coefficients: Coefficients, points: Iterable[Point]) -> list[Point]:
    firsts: dict[Hashable, Point] = {}
    for point in sorted(points):
        firsts.setdefault(coefficients.key(point), point)
    return list(firsts.values())


def _contenders(
    factors: list[AxisSums], kept: list[list[int]], bits: int, target: Real
) -> list[int] | None:
    """The numbers of the tuples that may be nearest; None for too many."""
    pairs = list(zip(factors, kept, strict=True))
    grid = Grid([AxisSums([f.values[k] for k in ks], f.error) for f, ks in pairs], bits)
    level = grid.level(target)
    reach = grid.least_distance(level) + 2 * (grid.error + 1)
    spans = [grid.span(factor, level - reach, level + reach) for factor in grid.left]
    if sum(stop - start for start, stop in spans) > MAX_DOUBTFUL:
        return None
    sizes = tuple(map(len, kept))

    def on_whole_grid(number: int) -> int:
        whole = 0
        for position, (factor, positions) in zip(digits_of(number, sizes), pairs, strict=True):
            whole = whole * len(factor.values) + positions[position]
        return whole

    return [on_whole_grid(k) for row, span in enumerate(spans) for k in grid.numbers(row, *span)]


def _best(
    coefficients: Coefficients, points: list[Point], target: Real, bits: int, extra: int
) -> Point:
    best, held = points[0], coefficients.sum(points[0])
    for point in points[1:]:
        # The difference of the squared distances is (rival - held)·(rival + held - 2·target).
        rival = coefficients.sum(point)
        order = (rival - held).sign(bits, extra)
        if order and (rival + held - target * 2).sign(bits, extra) == -order:
            best, held = point, rival
    return best
