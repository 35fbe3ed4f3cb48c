"""A box of families and widths, as the paper's questions see it."""

from dataclasses import dataclass

from sympy import Expr

from smoothint_sym.encoding.integral_map import IntegralMap, family_text
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language import inputs
from smoothint_sym.prover.regions.box import Box, symbol
from smoothint_sym.prover.regions.problem import Problem, error_at, member
from smoothint_sym.series.family import Family, FamilyLike
from smoothint_sym.series.family import family as read_family
from smoothint_sym.series.ranges import NumberOrRange, is_range, read_range
from smoothint_sym.symbolic.bump import bump_area

_DELTA = "delta"


@dataclass(frozen=True)
class Region:
    family: Family
    box: Box
    delta: Expr  # the symbol, if it has a range

    def problem(self, statement: str, start: int | None = None, stop: int | None = None) -> Problem:
        """A statement in which I(N) and δ have the paper's meaning."""
        multiples = (("I", (bump_area(self.delta), _DELTA)),)
        return Problem(
            statement, self.family, self.box, start, stop, ((_DELTA, self.delta),), multiples
        )

    @cached_property
    def samples(self) -> tuple[Box, ...]:
        """A simple point inside, and the corners. Each family there must have all its terms."""
        points = tuple(dict.fromkeys((self.box.simplest_point(inside=True), *self.box.corners())))
        for point in points:
            try:
                member(self.family, point)
            except SmoothintError as error:
                raise error_at(point, error) from None
        return points

    def at_least_width(self) -> "Region":
        """The face with the least δ, where the codes are closest."""
        if not self.delta.free_symbols:
            return self
        least = self.box[_DELTA].low
        return Region(self.family, self.box.pinned({_DELTA: least}), least)

    def code_at(self, point: Box) -> IntegralMap:
        delta = point.values[_DELTA] if self.delta.free_symbols else self.delta
        return IntegralMap(member(self.family, point), delta)

    def require_no_spare_name(self, used: set[str] | None = None) -> None:
        """A name that nothing uses is most likely mistyped."""
        known = {*dict(self.family.parameters), *(used or ())}
        for side in self.family.ranges:
            if side.name not in known:
                owner = (
                    "the family has no"
                    if used is None
                    else "neither the family nor the statement has a"
                )
                raise SmoothintError(f"{owner} parameter {quoted(side.name)}")

    def __str__(self) -> str:
        return f"a_n = {family_text(self.family)},  for {self.box.inequalities()}"


def has_ranges(family: FamilyLike, delta: NumberOrRange) -> bool:
    return is_range(delta) or (isinstance(family, Family) and bool(family.ranges))


def read_region(family: FamilyLike, delta: NumberOrRange) -> Region:
    members, widths = read_family(family), read_range(_DELTA, delta)
    sides = members.ranges
    if missing := sorted({*members.free_parameters} - {side.name for side in sides}):
        raise SmoothintError(f"a box needs a value or a range for {', '.join(missing)}")
    low, high = inputs.width(widths.low), inputs.width(widths.high)
    if _DELTA in {side.name for side in sides} or (
        low != high and _DELTA in dict(members.parameters)
    ):
        raise SmoothintError(
            "delta is the bump width: give its range with --delta, and no parameter that name"
        )
    if low == high:
        return Region(members, Box(sides), low)
    return Region(members, Box((*sides, widths)), symbol(_DELTA))
