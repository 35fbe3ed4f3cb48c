"""What is seen of a formula without a search: its plain signs, and its signs at samples."""

import itertools
import math
import random
from collections.abc import Iterator
from functools import lru_cache

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import ball_sign
from smoothint_sym.exact.zero import sign
from smoothint_sym.prover.regions.box import Box, end_points, index_ends
from smoothint_sym.prover.regions.enclosure import ANY, Enclosure, Signs, is_number, product_signs
from smoothint_sym.prover.regions.formulas import INDEX, Size, Unopened
from smoothint_sym.prover.regions.intervals import Intervals, linear_ends, linear_parts
from smoothint_sym.series.ranges import Range

_SAMPLES = 10  # besides the corners
_MAX_SUM_INDEX = 100  # a sample further out would be slow


class Inspection:
    """Remembers intervals and samples. N is a side of the box, and runs in steps of ``modulus``."""

    def __init__(self, modulus: int) -> None:
        self.modulus = modulus
        self._intervals: dict[Box, Intervals] = {}
        self._seen: dict[tuple[Expr, Box], Signs] = {}
        self._points: dict[Box, Enclosure] = {}

    def intervals(self, box: Box) -> Intervals:
        if box not in self._intervals:
            self._intervals[box] = Intervals(box)
        return self._intervals[box]

    def plain_signs(self, formula: Expr, box: Box) -> Signs:
        """The signs that intervals and the form of the formula show, without any search."""
        if is_number(formula):
            with suppress_undecided(SmoothintError):
                return frozenset({sign(formula)})
            return ANY
        low, high = self.intervals(box).of(formula)
        found = frozenset(
            s for s, is_met in enumerate((low < 0, low <= 0 <= high, high > 0), -1) if is_met
        )
        return found if len(found) == 1 else found & self._signs_by_form(formula, box)

    def _signs_by_form(self, formula: Expr, box: Box) -> Signs:
        if (ends := linear_ends(formula, box)) is not None:
            return _linear_signs(formula, box, *ends)
        if formula.is_Mul:
            return product_signs(self.plain_signs(x, box) for x in formula.args)
        if formula.is_Add:
            parts = [self.plain_signs(x, box) for x in formula.args]
            signs = frozenset().union(*parts)
            return (
                ANY
                if {-1, 1} <= signs
                else signs - {0}
                if any(0 not in x for x in parts)
                else signs
            )
        if formula.is_Pow or isinstance(formula, Size):
            base = self.plain_signs(formula.args[0], box)
            if formula.is_Pow and formula.exp.is_Integer:
                return frozenset(s ** (2 + int(formula.exp) % 2) for s in base)
            return ANY if 0 in base else ANY - {0}
        if formula.func is sympy.log:
            return self.plain_signs(formula.args[0] - 1, box)
        if formula.func in (sympy.sin, sympy.cos):
            angle = formula.args[0] + sympy.pi / 2 * int(formula.func is sympy.cos)
            return self._signs_of_sine(angle, box)
        return ANY - {0} if formula.func in (sympy.exp, sympy.gamma) else ANY

    def _signs_of_sine(self, angle: Expr, box: Box) -> Signs:
        """The sine has one sign between two neighbouring multiples of π."""
        low, high = self.intervals(box).of(angle)
        if (k := ((low + high) / (2 * arb.pi())).mid().floor().unique_fmpz()) is None:
            return ANY
        gaps = angle - int(k) * sympy.pi, (int(k) + 1) * sympy.pi - angle
        signs = self.plain_signs(gaps[0], box) | self.plain_signs(gaps[1], box)
        return ANY if -1 in signs else frozenset(s * (-1) ** (int(k) % 2) for s in signs)

    def sampled_signs(self, formula: Expr, box: Box) -> Signs:
        """Signs that the formula is seen to take. They guide the search, and prove nothing."""
        key = formula, narrowed(box, frozenset(formula.free_symbols))
        if key not in self._seen:
            found: set[int | None] = set()
            formula = formula.xreplace(_WHOLE_INDEX)
            reach = _MAX_SUM_INDEX if formula.has(Unopened) else math.inf
            for on, n in self._sample_points(key[1]):
                if not {-1, 1} <= found and (n or 0) <= reach:
                    found.add(ball_sign(on.jet(formula, n).value))
            self._seen[key] = frozenset(s for s in found if s is not None)
        return self._seen[key]

    def sampled_value(self, formula: Expr, box: Box) -> arb:
        """The value at some point inside the box."""
        *_, (on, n) = self._sample_points(box)
        return on.jet(formula.xreplace(_WHOLE_INDEX), n).value

    def _sample_points(self, box: Box) -> Iterator[tuple[Enclosure, int | None]]:
        for point, n in _samples(box, self.modulus):
            if point not in self._points:
                self._points[point] = Enclosure(point)
            yield self._points[point], n


_WHOLE_INDEX = {sympy.Symbol("N", real=True): INDEX}


def _linear_signs(formula: Expr, box: Box, low: Expr, high: Expr) -> Signs:
    """An extreme value is attained only if each variable's end is closed."""
    parts = linear_parts(formula)
    assert parts is not None
    open_ends = [box[x.name][3:][:: 1 if k > 0 else -1] for k, x in parts[1]]
    least = -1 if low.is_infinite else sign(low) or int(any(x[0] for x in open_ends))
    greatest = 1 if high.is_infinite else sign(high) or -int(any(x[1] for x in open_ends))
    return frozenset(range(least, greatest + 1))


@lru_cache(maxsize=4096)
def narrowed(box: Box, variables: frozenset[Expr]) -> Box:
    """The box without the sides that do not matter, so that equal goals are known again."""
    names = {x.name for x in variables}
    return Box(tuple(side for side in box.sides if side.name in names))


@lru_cache(maxsize=1024)
def _samples(box: Box, modulus: int) -> tuple[tuple[Box, int | None], ...]:
    """Points of the box, each with its N: the corners, and others in a fixed random choice."""
    columns = []
    for side in box.sides:
        if side.name == "N":
            low, high = index_ends(box)
            indices = (low + modulus * k for k in (0, 10**18, 1, 6, 40, 1000))
            columns.append([n if high is None else min(n, high) for n in indices])
        else:
            low, high = end_points(side)
            inner = ((3 * low + 4 * high) / 7, (8 * low + 3 * high) / 11)
            columns.append([*end_points(side, 8), *end_points(side, 2), low, high, *inner])
    rng = random.Random(0)
    rows = list(itertools.islice(itertools.product(*(x[:2] for x in columns)), 16))
    rows += [tuple(x[2 + k % (len(x) - 2)] for x in columns) for k in range(6)]
    rows += [tuple(map(rng.choice, columns)) for _ in range(_SAMPLES)]
    rows.append(tuple(x[-2] for x in columns))
    points = []
    for row in [*dict.fromkeys(rows[:-1]), rows[-1]]:
        values = dict(zip((side.name for side in box.sides), row, strict=True))
        n = values.pop("N", None)
        points.append((Box(tuple(Range(k, x, x) for k, x in values.items())), n))
    return tuple(points)
