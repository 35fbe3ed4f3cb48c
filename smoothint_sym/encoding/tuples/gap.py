"""The two tuples with the closest sums, where permutations of one tuple count as one."""

import math
from collections.abc import Iterator
from itertools import chain, combinations_with_replacement, pairwise, product

from smoothint_sym.encoding.decoding.gaps import smallest_gap as gap_on_axis
from smoothint_sym.encoding.tuples.coefficients import AxisSums, Coefficients, Point, check_table
from smoothint_sym.encoding.tuples.grid import PRECISIONS, point_of, product_error, products
from smoothint_sym.encoding.tuples.matches import FEW_COMPARISONS, Doubts
from smoothint_sym.encoding.tuples.separable import Separable
from smoothint_sym.errors import SmoothintError, UndecidedError
from smoothint_sym.exact.real import Real

MAX_SORTED = 2_000_000

Pair = tuple[Point, Point]


def closest_pair(coefficients: Coefficients, dimension: int, n_max: int) -> tuple[Pair, Real]:
    """The pair, and the distance between its sums."""
    if isinstance(coefficients, Separable):
        if dimension == 1:
            (m, n), size = gap_on_axis(coefficients.families[0], n_max)
            return ((m,), (n,)), size
        if math.prod(_counts(coefficients, _shape(coefficients, n_max))) > MAX_SORTED:
            raise SmoothintError(f"a gap is found among at most {MAX_SORTED} tuples: lower n_max")
    doubts, shape = Doubts(), _shape(coefficients, n_max)
    for bits in PRECISIONS:
        factors = coefficients.factors(shape, bits)
        neighbours, is_ordered = _close_neighbours(_sums(coefficients, factors), factors)
        if is_ordered and not doubts.are_few(len(neighbours)):
            continue
        # Unless the order is proved, only a collision settles the question.
        tried = neighbours if is_ordered else neighbours[:FEW_COMPARISONS]
        pair, size = _least(coefficients, _pairs(coefficients, n_max, tried), bits)
        if is_ordered or size.sign(bits) == 0:
            return pair, size
    raise UndecidedError("too many gaps are almost equal: lower n_max")


def _shape(coefficients: Coefficients, n_max: int) -> Point:
    return tuple(n_max - first + 1 for first in coefficients.firsts)


def _counts(coefficients: Separable, shape: Point) -> list[int]:
    return [
        math.comb(shape[group[0]] + len(group) - 1, len(group)) for group in coefficients.groups
    ]


def _sums(coefficients: Coefficients, factors: list[AxisSums]) -> list[int]:
    """The sums of the tuples that are in order within each group of like axes."""
    if not isinstance(coefficients, Separable):
        return factors[0].values
    groups = [(factors[group[0]].values, len(group)) for group in coefficients.groups]
    shape = tuple(len(factor.values) for factor in factors)
    for (values, size), count in zip(groups, _counts(coefficients, shape), strict=True):
        check_table(count, size * max(map(abs, values)).bit_length())
    multisets = (combinations_with_replacement(*group) for group in groups)
    return products([AxisSums(list(map(math.prod, group)), 0) for group in multisets])


def _close_neighbours(
    sums: list[int], factors: list[AxisSums]
) -> tuple[list[tuple[int, int]], bool]:
    """The neighbours in value that may be closest, and whether the order of the sums is proved."""
    order, error = sorted(range(len(sums)), key=sums.__getitem__), product_error(factors)
    least = min(sums[k] - sums[j] for j, k in pairwise(order))
    reach = least + 4 * error
    close = [(min(j, k), max(j, k)) for j, k in pairwise(order) if sums[k] - sums[j] <= reach]
    return sorted(close), least > 2 * error


def _pairs(coefficients: Coefficients, n_max: int, numbers: list[tuple[int, int]]) -> list[Pair]:
    wanted = set(chain(*numbers))
    if isinstance(coefficients, Separable):
        points = dict(_in_order(coefficients, n_max, wanted))
    else:
        points = {k: point_of(k, _shape(coefficients, n_max), coefficients.firsts) for k in wanted}
    return sorted((min(points[j], points[k]), max(points[j], points[k])) for j, k in numbers)


def _in_order(coefficients: Separable, n_max: int, wanted: set[int]) -> Iterator[tuple[int, Point]]:
    """The tuples that have these numbers in ``_sums``."""
    groups, firsts = coefficients.groups, coefficients.firsts
    multisets = (
        combinations_with_replacement(range(firsts[g[0]], n_max + 1), len(g)) for g in groups
    )
    for number, parts in enumerate(product(*multisets)):
        if number in wanted:
            by_axis = sorted(zip(chain(*groups), chain(*parts), strict=True))
            yield number, tuple(n for _, n in by_axis)


def _least(coefficients: Coefficients, pairs: list[Pair], bits: int) -> tuple[Pair, Real]:
    best: tuple[Pair, Real] | None = None
    for pair in pairs:
        difference = coefficients.sum(pair[0]) - coefficients.sum(pair[1])
        if not (sign := difference.sign(bits)):
            return pair, Real.of(0)
        if best is None or (difference * sign - best[1]).sign(bits) < 0:
            best = pair, difference * sign
    assert best is not None
    return best
