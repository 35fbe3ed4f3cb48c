"""A box of parameters, its halves and its simplest points."""

import itertools
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.exact.balls import ball, dyadic, height_bits, rational, working_precision
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.zero import sign
from smoothint_sym.prover.texts import exact_text
from smoothint_sym.series.ranges import Range

_MAX_CORNERS = 32
_NEAR, _FAR = (
    16,
    8,
)  # a corner lies 1/_NEAR of a side from an open end, or _FAR out on an endless one


@dataclass(frozen=True)
class Box:
    """A product of intervals, which may be open or endless. A side may be a single number."""

    sides: tuple[Range, ...]

    @property
    def names(self) -> list[str]:
        """The parameters that vary."""
        return [side.name for side in self.sides if side.low != side.high]

    def __getitem__(self, name: str) -> Range:
        return next(side for side in self.sides if side.name == name)

    @property
    def is_closed(self) -> bool:
        return all(side.is_closed for side in self.sides)

    def holds(self, point: "Box") -> bool:
        return all(self[name].holds(x) for name, x in point.values.items())

    def with_side(self, name: str, low: Expr, high: Expr) -> "Box":
        return self.with_range(Range(name, low, high, low == -sympy.oo, high == sympy.oo))

    def with_range(self, side: Range) -> "Box":
        return Box(tuple(side if s.name == side.name else s for s in self.sides))

    def pinned(self, values: dict[str, Expr]) -> "Box":
        """The face, or the point, on which these parameters have these values."""
        return Box(
            tuple(
                Range(s.name, *[values[s.name]] * 2) if s.name in values else s for s in self.sides
            )
        )

    @property
    def values(self) -> dict[str, Expr]:
        """The parameters that do not vary."""
        return {side.name: side.low for side in self.sides if side.low == side.high}

    def halves(self, name: str) -> tuple["Box", "Box"]:
        """Cut at 0 if that is inside, and else at a simple number near the middle."""
        side = self[name]
        low, high = _window(side)
        margin = (high - low) * 3 / 8
        has_zero = low < 0 < high
        cut = rational(Fraction(0) if has_zero else simplest(low + margin, high - margin))
        if side.is_endless and abs(cut) > _FAR:  # squaring reaches far out in few cuts
            cut *= abs(cut) // _FAR
        below, above = side._replace(high=cut, high_open=False), side._replace(low=cut)
        return self.with_range(below), self.with_range(above._replace(low_open=False))

    def centre(self) -> "Box":
        return self.pinned({k: rational(sum(_window(self[k]), Fraction()) / 2) for k in self.names})

    def simplest_point(self, *, inside: bool = False) -> "Box":
        """The point with the least denominators; with ``inside``, away from the ends."""
        values = {}
        for name in self.names:
            side = self[name]
            low, high = _window(side)
            margin = (high - low) / 4
            low += margin * (inside or side.low_open)
            high -= margin * (inside or side.high_open)
            values[name] = rational(simplest(low, high))
        return self.pinned(values)

    def corners(self, names: Collection[str] | None = None, reach: int = 1) -> Iterator["Box"]:
        """The corners. Parameters other than ``names`` stay at their low ends.

        An open end is replaced by a point near it, and an infinite one by a point far out. The
        distances are raised to the power ``reach``.
        """
        ends = (end_points(s, reach)[: 1 + (names is None or s.name in names)] for s in self.sides)
        for corner in itertools.islice(itertools.product(*map(dict.fromkeys, ends)), _MAX_CORNERS):
            yield self.pinned({side.name: x for side, x in zip(self.sides, corner, strict=True)})

    def width(self, name: str) -> Fraction:
        """Exact for rational ends, and else right to many digits. Of an endless side, a part."""
        low, high = _window(self[name])
        return high - low

    def side_share(self, name: str, whole: "Box") -> Fraction:
        """The share of one side of ``whole``. An endless side is measured by x/(1 + |x|)."""
        if not whole[name].is_endless:
            return self.width(name) / whole.width(name)
        return _squeezed_width(self[name]) / _squeezed_width(whole[name])

    def share_of(self, whole: "Box") -> Fraction:
        return math.prod((self.side_share(k, whole) for k in whole.names), start=Fraction(1))

    def texts(self) -> dict[str, str]:
        """The exact text of each coordinate of a point."""
        return {name: plain(value) for name, value in self.values.items()}

    def place(self, names: Collection[str] | None = None) -> str:
        """As in `x = 1`, `y = 2`, for all the coordinates of a point or for some."""
        shown = (item for item in self.values.items() if names is None or item[0] in names)
        return ", ".join(f"`{name} = {exact_text(value)}`" for name, value in shown)

    def inequalities(self) -> str:
        """As in 0 ≤ alpha ≤ 1/2, for the parameters that vary."""
        return ", ".join(_inequality(self[name]) for name in self.names)

    def conditions(self, whole: "Box") -> str:
        """As in x = 1, y < 0, for the sides that are smaller than those of ``whole``."""
        return ", ".join(_inequality(side) for side in self.sides if side != whole[side.name])

    def to_dict(self) -> dict[str, list[str] | str]:
        """For each parameter the two ends, or the text of a range that is not closed."""
        return {s.name: list(s.ends) if s.is_closed else s.interval for s in self.sides}

    def __str__(self) -> str:
        return ", ".join(
            f"{side.name} = {plain(side.low)}" if side.low == side.high else str(side)
            for side in self.sides
        )

    def __repr__(self) -> str:
        return f"<{self}>"


def merged(boxes: list[Box]) -> list[Box]:
    """The same set in fewer boxes: two that meet along a whole face become one."""
    for name in [side.name for side in boxes[0].sides] * 2 if boxes else ():
        rows: dict[Box, list[Range]] = {}
        for box in sorted(boxes, key=lambda x: _position(x[name])):
            sides, side = rows.setdefault(box.pinned({name: sympy.S.Zero}), []), box[name]
            if sides and sides[-1].high == side.low and not (sides[-1].high_open and side.low_open):
                side = sides.pop()._replace(high=side.high, high_open=side.high_open)
            sides.append(side)
        boxes = [row.with_range(side) for row, sides in rows.items() for side in sides]
    return boxes


def _position(side: Range) -> tuple[bool, Fraction]:
    return side.low != -sympy.oo, sum(_window(side), Fraction())


def with_index(box: Box, low: int, high: int | None = None) -> Box:
    """The box with N from ``low`` to ``high`` as one more side."""
    side = Range(
        "N", sympy.S(low), sympy.oo if high is None else sympy.S(high), False, high is None
    )
    return Box((*(s for s in box.sides if s.name != "N"), side))


def index_ends(box: Box) -> tuple[int, int | None]:
    side = box["N"]
    return int(side.low), None if side.is_endless else int(side.high)


def symbol(name: str) -> Expr:
    """A parameter, in the formulas of this folder."""
    return sympy.Symbol(name, real=True)


def fraction_of(number: arb) -> Fraction:
    """The midpoint of a finite ball."""
    mantissa, exponent = dyadic(number)
    return mantissa * Fraction(2) ** exponent


def simplest(low: Fraction, high: Fraction) -> Fraction:
    """The fraction of least denominator in [low, high], by continued fractions."""
    if low <= 0 <= high:
        return Fraction(0)
    if high < 0:
        return -simplest(-high, -low)
    wholes = []
    while math.ceil(low) > high:
        wholes.append(whole := math.floor(low))
        low, high = 1 / (high - whole), 1 / (low - whole)
    found = Fraction(math.ceil(low))
    for whole in reversed(wholes):
        found = whole + 1 / found
    return found


def end_points(side: Range, reach: int = 1) -> tuple[Expr, Expr]:
    """The two ends, or points of the side that stand for them: see ``Box.corners``."""
    if side.is_closed:
        return side.low, side.high
    low, high = _window(side)
    gap, far = min(high - low, Fraction(1)) / _NEAR**reach, _FAR**reach - _FAR
    first = low - far if side.low == -sympy.oo else simplest(low + gap / 2, low + gap)
    last = high + far if side.high == sympy.oo else simplest(high - gap, high - gap / 2)
    return (
        rational(first) if side.low_open else side.low,
        rational(last) if side.high_open else side.high,
    )


def _inequality(side: Range) -> str:
    name, low, high, low_open, high_open = side
    if low == high:
        return f"{name} = {exact_text(low)}"
    if high == sympy.oo:
        return f"real {name}" if low == -sympy.oo else f"{name} {'≥>'[low_open]} {exact_text(low)}"
    above = f"{name} {'≤<'[high_open]} {exact_text(high)}"
    return above if low == -sympy.oo else f"{exact_text(low)} {'≤<'[low_open]} {above}"


def _squeezed_width(side: Range) -> Fraction:
    low, high = (x / (1 + abs(x)) for x in _window(side))
    return Fraction(1 if side.high == sympy.oo else high) - (-1 if side.low == -sympy.oo else low)


@lru_cache(maxsize=4096)
def _window(side: Range) -> tuple[Fraction, Fraction]:
    """Fractions at or just inside the ends. An infinite end is replaced by a moderate number."""
    low, high = side.low, side.high
    if low == -sympy.oo:
        if high == sympy.oo:
            return Fraction(-_FAR), Fraction(_FAR)
        _, last = _window(Range(side.name, high - 1, high))
        return Fraction(math.floor(min(last, Fraction()) - max(Fraction(_FAR), -2 * last))), last
    if high == sympy.oo:
        first, _ = _window(Range(side.name, low, low + 1))
        return first, Fraction(math.ceil(max(first, Fraction()) + max(Fraction(_FAR), 2 * first)))
    if low.is_Rational and high.is_Rational:
        return Fraction(low.p, low.q), Fraction(high.p, high.q)
    bits = 256 + 2 * height_bits(low) + 2 * height_bits(high)
    while True:
        with working_precision(bits):
            ends = fraction_of(ball(low).upper()), fraction_of(ball(high).lower())
        if ends[0] < ends[1] or sign(high - low) == 0:
            inner = (
                Fraction(x.p, x.q) if x.is_Rational else y
                for x, y in zip((low, high), ends, strict=True)
            )
            return next(inner), next(inner)
        bits *= 4
