"""Locating the place between two points of a region at which a quantity vanishes."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple

import sympy
from sympy import Expr

from smoothint_sym.encoding.regions.cells import Cell, TermCombination, Weight
from smoothint_sym.encoding.regions.region import Region, value_at
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.zeros import bracket
from smoothint_sym.series.ranges import Range

MAX_SHORT_TEXT = 20  # a longer coordinate is shown as a decimal


class Crossing(NamedTuple):
    """A point, or a short segment that holds one, at which ``equation`` is true."""

    box: Box
    equation: str  # between backticks
    zero: dict[int, Weight]  # the weights of the terms whose sum vanishes there

    @property
    def point(self) -> Box | None:
        return None if self.box.names else self.box


class CrossingQuantity(NamedTuple):
    """A combination of terms, and the ``equation`` which says that it is zero."""

    equation: str
    of: Callable[[Cell], TermCombination]


def place_text(box: Box) -> str:
    """A point or a short segment, for people: long coordinates are rounded."""

    def side_text(side: Range) -> str:
        if side.low != side.high:
            return "`{}` between `{}` and `{}`".format(side.name, *_rounded_outwards(side))
        if len(text := plain(side.low)) <= MAX_SHORT_TEXT:
            return f"`{side.name} = {text.replace('*', '·')}`"
        return f"`{side.name} ≈ {decimal_text(Real.of(side.low))}`"

    return ", ".join(map(side_text, box.sides))


def is_short(box: Box) -> bool:
    return not box.names and all(len(text) <= MAX_SHORT_TEXT for text in box.texts().values())


def _rounded_outwards(side: Range) -> list[str]:
    low, high = (Fraction(float(Real.of(x))) for x in (side.low, side.high))
    unit = Fraction(10) ** math.ceil(math.log10(high - low))
    slack = unit / 100  # for the error of the floats
    ends = math.floor((low - slack) / unit), math.ceil((high + slack) / unit)
    return [decimal_text(Real.of(end * unit), len(str(abs(end)))) for end in ends]


def changes_sign(quantity: CrossingQuantity, one: Cell, other: Cell) -> bool:
    return {cell.ask(lambda x: quantity.of(x).sign()) for cell in (one, other)} == {-1, 1}


def crossing(quantity: CrossingQuantity, one: Cell, other: Cell) -> Crossing | None:
    """A zero of a quantity that changes sign between two points; None at a pole or a jump."""
    region = one.region
    combination = one.ask(quantity.of)
    weights = {int(n): weight for n, weight in combination.weights.items()}
    with LOCK:
        formula = combination.formula()

    def sign_at(point: Box) -> int | None:
        found = Cell(region, point).ask(lambda x: quantity.of(x).sign())
        if found is None:
            with suppress_undecided(SmoothintError), LOCK:
                return sign(value_at(formula, point))
        return found

    # The first sample has the simplest coordinates, which may give the simplest root.
    corners, simplest = (one.box, other.box, *region.samples), region.samples[0].values
    bases = (*corners, *(x.pinned({k: value}) for x in corners for k, value in simplest.items()))
    box = _linear_root(formula, region, bases) or bracket(sign_at, one.box, other.box)
    if box is None or not Cell(region, box).ask(lambda cell: _is_continuous(cell, max(weights))):
        return None
    return Crossing(box, quantity.equation, weights)


def _is_continuous(cell: Cell, last: int) -> bool:
    """Finite slopes exclude a pole and a jump."""
    forms = map(cell.form_of, range(cell.first, last + 1))
    return all(x.is_finite() for form in forms for x in (form.values, *form.slopes.values()))


def _linear_root(formula: Expr, region: Region, bases: Iterable[Box]) -> Box | None:
    """The shortest exact zero that is found by solving for a parameter which occurs linearly."""
    roots = []
    with LOCK:
        for parameter in sorted(formula.free_symbols, key=str):
            name = parameter.name
            if not formula.is_polynomial(parameter) or formula.diff(parameter).has(parameter):
                continue
            root = -formula.xreplace({parameter: sympy.S.Zero}) / formula.diff(parameter)
            for base in dict.fromkeys(x.pinned({name: sympy.S.Zero}) for x in bases):
                with suppress_undecided(SmoothintError):
                    value = value_at(root, base)
                    if not value.has(sympy.zoo, sympy.nan) and region.box[name].holds(value):
                        roots.append(base.pinned({name: value}))
    return min(roots, key=lambda point: (region.is_zero_at(point), len(str(point))), default=None)
