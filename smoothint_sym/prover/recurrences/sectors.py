"""The part of the index lattice on which a formula is read, and what it needs to hold there.

A line is a SymPy formula that is linear in the indices, with rational coefficients. For large N
the lines in a sum's term cut its range into sectors, in each of which every line has one sign.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

import sympy
from sympy import Expr, S

from smoothint_sym.summation.relations import N, NeedsModulus, Unsupported, require_whole_slopes

T = TypeVar("T")
_MAX_MODULUS = 24


def slopes_of(line: Expr) -> Expr:
    """The line without its constant."""
    return line.as_coeff_Add()[1]


def whole_part(line: Expr) -> Expr:
    offset, slopes = line.as_coeff_Add()
    require_whole_slopes(slopes)
    return slopes + offset // 1


@dataclass(eq=False)
class Sector:
    """Large N; or, within a ``parent``, the values of an ``index`` just above the line ``anchor``.

    It notes each line whose sign was asked for, so that it can be narrowed to where all keep it.
    """

    parent: "Sector | None" = None
    index: sympy.Symbol = N
    anchor: Expr = S.Zero
    positive: dict[Expr, None] = field(default_factory=dict)  # a set of lines, in the order noted

    @property
    def indices(self) -> list[sympy.Symbol]:
        return [*(self.parent.indices if self.parent else ()), self.index]

    def sign(self, line: Expr) -> int:
        """The sign that the line has in the sector. It is 0 only for the constant 0."""
        if line.is_Rational:
            return int(sympy.sign(line))
        slope = line.coeff(self.index)
        if self.parent and slope == 0:
            return self.parent.sign(line)
        at_anchor = slopes_of(line).xreplace({self.index: self.anchor})
        side = self.parent.sign(at_anchor) if self.parent else 0
        side = side or int(sympy.sign(slope))
        self.positive[line * side] = None
        return side

    def is_at_least(self, line: Expr, least: int) -> bool:
        """For a line with whole values: whether it is at least this, or else below it."""
        return self.sign(line - least + S.Half) > 0

    def require_positive(self, line: Expr) -> None:
        if self.sign(line) <= 0:
            raise Unsupported("a part of a formula is outside its domain for large N")

    def require_at_least(self, line: Expr, least: int) -> None:
        self.require_positive(line - least + S.Half)

    def zero_of(self, line: Expr) -> Expr:
        """The value of the index at which the line vanishes."""
        return self.index - line / line.coeff(self.index)

    @property
    def start(self) -> int:
        """The least N >= 1 from which every line noted is positive, in a sector without parent."""
        return max([1, *(int(self.zero_of(line) // 1) + 1 for line in self.positive)])

    def end(self, highest: Expr | None) -> Expr | None:
        """The slopes of the lowest line above the anchor, or ``highest`` if none is below that."""
        assert self.parent is not None
        for line in list(self.positive):
            zero = slopes_of(self.zero_of(line))
            is_above = line.coeff(self.index) < 0
            if is_above and (highest is None or self.parent.sign(highest - zero) > 0):
                highest = zero
        return highest


def on_residue_classes(work: Callable[[Sector, Expr], T]) -> list[tuple[Sector, T]]:
    """Call ``work`` with a new sector and the line m·N + r for each r, for an m that suits it."""
    modulus = 1
    while modulus <= _MAX_MODULUS:
        sectors = [Sector() for _ in range(modulus)]
        try:
            return [(x, work(x, modulus * N + residue)) for residue, x in enumerate(sectors)]
        except NeedsModulus as need:
            if need.index != N:
                raise
            modulus *= need.modulus
    raise Unsupported("a formula needs too many residue classes")


def common_start(sectors: list[Sector]) -> int:
    """The least N from which each residue class is past the start of its sector."""
    modulus = len(sectors)
    return max(modulus * (x.start - 1) + residue + 1 for residue, x in enumerate(sectors))


def is_never_zero(line: Expr) -> bool:
    """Whether the line has no zero at whole indices, for a reason of divisibility."""
    offset, slopes = line.as_coeff_Add()
    steps = list(slopes.as_coefficients_dict().values())
    scale = math.lcm(*(step.q for step in steps))
    return not (offset * scale / math.gcd(*(int(step * scale) for step in steps))).is_Integer
