"""Exactly the tuples whose sum lies in an open interval, held without listing them."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from smoothint_sym.encoding.tuples.coefficients import Coefficients, Point
from smoothint_sym.encoding.tuples.grid import PRECISIONS, Grid, point_of
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.real import Real

FEW_COMPARISONS = 32  # cheaper than a table at twice the precision
MAX_COMPARISONS = 2000
MAX_DOUBTFUL = 200_000


class TupleRun(NamedTuple):
    """The tuples numbered base + order[j] for start <= j < stop, and those in ``extra``."""

    base: int
    start: int
    stop: int
    extra: tuple[int, ...]


@dataclass(frozen=True)
class Matches:
    """A set of tuples, held as runs of consecutive ones in the order of their sums."""

    shape: Point  # the number of N on each axis
    firsts: Point
    order: tuple[int, ...]
    rows: tuple[TupleRun, ...]

    @property
    def count(self) -> int:
        return sum(row.stop - row.start + len(row.extra) for row in self.rows)

    def __iter__(self) -> Iterator[Point]:
        """The matching tuples in lexicographic order."""
        for base, start, stop, extra in self.rows:
            numbers = sorted([*(base + k for k in self.order[start:stop]), *extra])
            yield from (point_of(number, self.shape, self.firsts) for number in numbers)

    def __contains__(self, ns: object) -> bool:
        if not isinstance(ns, tuple | list) or len(ns) != len(self.shape):
            return False
        number = 0
        for n, size, first in zip(ns, self.shape, self.firsts, strict=True):
            if n not in range(first, first + size):
                return False
            number = number * size + int(n) - first
        return any(
            number in extra or number - base in self.order[start:stop]
            for base, start, stop, extra in self.rows
            if 0 <= number - base < len(self.order)
        )


class Doubts:
    """Decides when the tuples that fixed point leaves in doubt are compared exactly."""

    def __init__(self) -> None:
        self._before = MAX_DOUBTFUL + 1

    def are_few(self, sums: int) -> bool:
        """True for a handful, or when more precision did not thin them: those are exact ties."""
        is_stuck, self._before = sums >= self._before, sums
        return sums <= FEW_COMPARISONS or (is_stuck and sums <= MAX_COMPARISONS)


def matches(coefficients: Coefficients, shape: Point, low: Real, high: Real, extra: int) -> Matches:
    """The tuples of the grid with low < sum < high."""
    doubts = Doubts()
    for bits in PRECISIONS:
        grid = Grid(coefficients.factors(shape, bits), bits)
        if (rows := _proposed(grid, grid.level(low), grid.level(high))) is None:
            continue
        points = {k: point_of(k, shape, coefficients.firsts) for row in rows for k in row.extra}
        keys = {k: coefficients.key(point) for k, point in points.items()}
        examples = {keys[k]: point for k, point in points.items()}
        if doubts.are_few(len(examples)):
            inside: set[Hashable] = {
                key
                for key, point in examples.items()
                if _is_between(low, coefficients.sum(point), high, bits, extra)
            }
            kept = (r._replace(extra=tuple(k for k in r.extra if keys[k] in inside)) for r in rows)
            filled = tuple(row for row in kept if row.stop > row.start or row.extra)
            return Matches(shape, coefficients.firsts, tuple(grid.order), filled)
    raise UndecidedError("too many integrals lie on the very edge of the tolerance: change it")


def _proposed(grid: Grid, low: int, high: int) -> list[TupleRun] | None:
    """Rows with the sure tuples as the span and the doubtful as ``extra``; None for too many."""
    rows, doubtful, margin = [], 0, grid.error + 2
    for row, factor in enumerate(grid.left):
        first, last = grid.span(factor, low - margin, high + margin)
        if first == last:
            continue
        start, stop = grid.span(factor, low + margin, high - margin)
        if start == stop:
            start = stop = first
        doubtful += (last - first) - (stop - start)
        if doubtful > MAX_DOUBTFUL:
            return None
        edges = (*grid.numbers(row, first, start), *grid.numbers(row, stop, last))
        rows.append(TupleRun(row * len(grid.right), start, stop, edges))
    return rows


def _is_between(low: Real, number: Real, high: Real, bits: int, extra: int) -> bool:
    return (number - low).sign(bits, extra) > 0 and (high - number).sign(bits, extra) > 0
