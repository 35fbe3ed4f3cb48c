"""A box of parameters, its halves and its simplest points."""

import itertools
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.exact.balls import ball, dyadic, height_bits, rational, working_precision
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.zero import sign
from smoothint_sym.prover.texts import exact_text
from smoothint_sym.series.ranges import Range

_MAX_CORNERS = 32


@dataclass(frozen=True)
class Box:
    """A product of closed intervals. A side may be a single number; if all are, it is a point."""

    sides: tuple[Range, ...]

    @property
    def names(self) -> list[str]:
        """The parameters that vary."""
        return [side.name for side in self.sides if side.low != side.high]

    def __getitem__(self, name: str) -> Range:
        return next(side for side in self.sides if side.name == name)

    def with_side(self, name: str, low: Expr, high: Expr) -> "Box":
        return Box(tuple(Range(name, low, high) if s.name == name else s for s in self.sides))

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
        low, high = _inner_ends(side)
        margin = (high - low) * 3 / 8
        cut = rational(Fraction(0) if low < 0 < high else simplest(low + margin, high - margin))
        return self.with_side(name, side.low, cut), self.with_side(name, cut, side.high)

    def centre(self) -> "Box":
        return self.pinned(
            {k: rational(sum(_inner_ends(self[k]), Fraction()) / 2) for k in self.names}
        )

    def simplest_point(self, *, inside: bool = False) -> "Box":
        """The point with the least denominators; with ``inside``, in the middle half."""
        values = {}
        for name in self.names:
            low, high = _inner_ends(self[name])
            margin = (high - low) / 4 * inside
            values[name] = rational(simplest(low + margin, high - margin))
        return self.pinned(values)

    def corners(self, names: Collection[str] | None = None) -> Iterator["Box"]:
        """Parameters other than ``names`` stay at their low ends."""
        ends = ((s.low, s.high)[: 1 + (names is None or s.name in names)] for s in self.sides)
        for corner in itertools.islice(itertools.product(*map(dict.fromkeys, ends)), _MAX_CORNERS):
            yield self.pinned({side.name: x for side, x in zip(self.sides, corner, strict=True)})

    def width(self, name: str) -> Fraction:
        """Exact for rational ends, and otherwise right to many digits."""
        low, high = _inner_ends(self[name])
        return high - low

    def share_of(self, whole: "Box") -> Fraction:
        return math.prod((self.width(k) / whole.width(k) for k in whole.names), start=Fraction(1))

    def texts(self) -> dict[str, str]:
        """The exact text of each coordinate of a point."""
        return {name: plain(value) for name, value in self.values.items()}

    def inequalities(self) -> str:
        """As in 0 ≤ alpha ≤ 1/2, for the parameters that vary."""
        sides = map(self.__getitem__, self.names)
        return ", ".join(f"{exact_text(x.low)} ≤ {x.name} ≤ {exact_text(x.high)}" for x in sides)

    def to_dict(self) -> dict[str, list[str]]:
        return {side.name: list(side.ends) for side in self.sides}

    def __str__(self) -> str:
        return ", ".join(
            f"{side.name} = {plain(side.low)}" if side.low == side.high else str(side)
            for side in self.sides
        )

    def __repr__(self) -> str:
        return f"<{self}>"


def merged(boxes: list[Box]) -> list[Box]:
    """The same set in fewer boxes: two that share a whole face become one."""
    for name in boxes[0].names * 2 if boxes else ():
        rows: dict[Box, dict[Expr, Expr]] = {}
        for box in boxes:
            rows.setdefault(box.pinned({name: sympy.S.Zero}), {})[box[name].low] = box[name].high
        boxes = []
        for row, following in rows.items():
            highs = set(following.values())
            for low in (x for x in following if x not in highs):
                high = following[low]
                while high in following:
                    high = following[high]
                boxes.append(row.with_side(name, low, high))
    return boxes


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


def _inner_ends(side: Range) -> tuple[Fraction, Fraction]:
    """The ends themselves if they are rational, and else fractions just inside."""
    _, low, high = side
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
