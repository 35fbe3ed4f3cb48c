"""Coefficients that are a product, with one family for each axis."""

import operator
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import accumulate

from flint import arb
from sympy import Expr

from smoothint_sym.encoding.bumps import bump_sum
from smoothint_sym.encoding.decoding.centred_sums import rise
from smoothint_sym.encoding.tuples.coefficients import AxisSums, Point, check_table, nearest_integer
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.numeric import quantities
from smoothint_sym.numeric.sums import sums_of
from smoothint_sym.series.family import Family

MAX_AXIS = 100_000
_ZERO_BITS = 512  # spent on a proof of equality that only saves work


@dataclass(frozen=True)
class Separable:
    """The coefficient of a tuple is the product of each family's term at its index."""

    families: tuple[Family, ...]

    @cached_property
    def groups(self) -> list[list[int]]:
        """The axes that share a family. Permuting within a group keeps the sum."""
        axes = range(len(self.families))
        return [
            [k for k in axes if self.families[k] == one] for one in dict.fromkeys(self.families)
        ]

    @property
    def firsts(self) -> Point:
        return tuple(family.first_index for family in self.families)

    def sum(self, ns: Point) -> Real:
        return _product(list(map(quantities.partial_sum, self.families, ns)))

    def bumps(self, ns: Point, t: Sequence[Expr], delta: Expr) -> Real:
        axes = zip(self.families, ns, t, strict=True)
        return _product([bump_sum(family, delta, n, point) for family, n, point in axes])

    def factors(self, shape: Point, bits: int) -> list[AxisSums]:
        if max(shape) > MAX_AXIS:
            raise SmoothintError(
                f"n_max may be at most {MAX_AXIS + min(self.firsts) - 1} for tuples"
            )
        axes = list(zip(self.families, shape, strict=True))
        found = {axis: _axis(*axis, bits) for axis in set(axes)}
        return [found[axis] for axis in axes]

    def distinct(self, factors: list[AxisSums]) -> list[list[int]]:
        return list(map(_distinct, self.families, factors))

    def key(self, ns: Point) -> Hashable:
        if any(map(_is_equal, self.families, [first - 1 for first in self.firsts], ns)):
            return 0
        return tuple(n for group in self.groups for n in sorted(ns[k] for k in group))


def _product(numbers: list[Real]) -> Real:
    """Multiply the numbers by halves, so that a high dimension does not nest deeply."""
    if len(numbers) <= 8:
        return reduce(operator.mul, numbers)
    return _product(numbers[::2]) * _product(numbers[1::2])


def _axis(family: Family, size: int, bits: int) -> AxisSums:
    precision, sums, first = bits + 64, sums_of(family), family.first_index
    while True:
        check_table(size, precision)
        with working_precision(precision):
            unit = arb((1, bits))
            balls = accumulate(sums.coefficient(n) * unit for n in range(first, first + size))
            values = [value for value in map(nearest_integer, balls) if value is not None]
        if len(values) == size:
            return AxisSums(values, 1)
        precision *= 2


def _distinct(family: Family, factor: AxisSums) -> list[int]:
    values, first = factor.values, family.first_index
    kept: list[int] = []
    for k in sorted(range(len(values)), key=values.__getitem__):
        if (
            kept
            and values[k] - values[kept[-1]] <= 2
            and _is_equal(family, first + kept[-1], first + k)
        ):
            kept[-1] = min(kept[-1], k)
        else:
            kept.append(k)
    return sorted(kept)


@lru_cache(maxsize=4096)
def _is_equal(family: Family, m: int, n: int) -> bool:
    """Whether S(m) = S(n) has a quick proof."""
    with suppress_undecided():
        return rise(family, m, n).sign(extra=_ZERO_BITS) == 0
    return False
