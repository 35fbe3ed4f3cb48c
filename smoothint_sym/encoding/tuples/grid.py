"""Every sum on a grid as a product of two integers, so that a search need not walk the grid.

The axes are cut into two halves. For each product of the first half, a bisection in the sorted
products of the second finds the sums in a range. Integers neither round nor underflow.
"""

import math
import operator
from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from smoothint_sym.encoding.tuples.coefficients import AxisSums, Point, check_table, fixed_point
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.real import Real

MAX_HALF = 2_000_000
PRECISIONS = tuple(128 << k for k in range(8))


class Grid:
    """left[i]·right[j] is within ``error`` of the sum numbered i·len(right) + order[j]."""

    def __init__(self, factors: list[AxisSums], bits: int) -> None:
        cut = cut_of([len(factor.values) for factor in factors])
        self.left, right = products(factors[:cut]), products(factors[cut:])
        self.order = sorted(range(len(right)), key=right.__getitem__)
        self.right = [right[k] for k in self.order]
        self.error = product_error(factors)
        self._bits = bits * len(factors)

    def level(self, number: Real) -> int:
        """A number in the units of the products, to within 1."""
        return fixed_point(number, self._bits)

    def span(self, factor: int, low: int, high: int) -> tuple[int, int]:
        """The positions j, as (start, stop), with low <= factor·right[j] <= high."""
        if factor == 0:
            return 0, len(self.right) if low <= 0 <= high else 0
        if factor < 0:
            low, high = high, low
        start = bisect_left(self.right, -(-low // factor))
        return start, bisect_right(self.right, high // factor, start)

    def least_distance(self, level: int) -> int:
        def distances() -> Iterator[int]:
            for factor in self.left:
                j = bisect_left(self.right, level // factor + 1) if factor else 0
                yield from (abs(factor * r - level) for r in self.right[max(0, j - 1) : j + 1])

        return min(distances())

    def numbers(self, row: int, start: int, stop: int) -> list[int]:
        return [row * len(self.right) + k for k in self.order[start:stop]]


def cut_of(sizes: list[int]) -> int:
    """How many factors go into the first half. Its entries cost more, as each is searched for."""
    halves = [(math.prod(sizes[:cut]), math.prod(sizes[cut:])) for cut in range(len(sizes))]
    allowed = [cut for cut, pair in enumerate(halves) if max(pair) <= MAX_HALF]
    if not allowed:
        raise SmoothintError(f"half of the axes may span at most {MAX_HALF} tuples: lower n_max")
    return min(allowed, key=lambda cut: 4 * halves[cut][0] + halves[cut][1])


def products(factors: list[AxisSums]) -> list[int]:
    """The products of one sum from each axis, in row-major order."""
    check_table(math.prod(len(f.values) for f in factors), math.prod(_sizes(factors)).bit_length())
    found = [1]
    for factor in factors:
        found = [x * y for x in found for y in factor.values]
    return found


def product_error(factors: list[AxisSums]) -> int:
    """|Π(x + e) - Πx| <= Π(|x| + |e|) - Π|x|, which grows with each |x|."""
    sizes = _sizes(factors)
    return math.prod(x + f.error for x, f in zip(sizes, factors, strict=True)) - math.prod(sizes)


def _sizes(factors: list[AxisSums]) -> list[int]:
    return [max(map(abs, factor.values)) for factor in factors]


def digits_of(number: int, sizes: Point) -> Point:
    """The positions, from 0, that have this number in row-major order."""
    positions = []
    for size in reversed(sizes):
        number, position = divmod(number, size)
        positions.append(position)
    return tuple(reversed(positions))


def point_of(number: int, shape: Point, firsts: Point) -> Point:
    return tuple(map(operator.add, firsts, digits_of(number, shape)))
