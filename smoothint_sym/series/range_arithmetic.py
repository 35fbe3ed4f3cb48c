"""Exact arithmetic and comparisons on ranges, whose ends may be open or infinite."""

from functools import lru_cache

from sympy import Expr, S, oo

from smoothint_sym.exact.zero import sign
from smoothint_sym.series.ranges import Range

ZERO = Range("", S.Zero, S.Zero)
POSITIVE = Range("", S.Zero, oo, True, True)
NEGATIVE = Range("", -oo, S.Zero, True, True)
NOT_NEGATIVE = POSITIVE._replace(low_open=False)


def compare(x: Expr, y: Expr) -> int:
    """The sign of x - y, where either may be infinite."""
    if x in (oo, -oo) or y in (oo, -oo):
        return 0 if x == y else 1 if x == oo or y == -oo else -1
    return sign(x - y)


def intersection(one: Range, other: Range) -> Range | None:
    """The common part, under the name of the first; None if it is empty."""
    lows, highs = compare(one.low, other.low), compare(one.high, other.high)
    low, high = one.low if lows >= 0 else other.low, one.high if highs <= 0 else other.high
    low_open = (one.low_open and lows >= 0) or (other.low_open and lows <= 0)
    high_open = (one.high_open and highs <= 0) or (other.high_open and highs >= 0)
    if (order := compare(high, low)) > 0:
        return Range(one.name, low, high, low_open, high_open)
    return None if order < 0 or low_open or high_open else Range(one.name, low, low)


def is_below(one: Range, other: Range) -> bool | None:
    """True if x < y for all x in one and y in the other, False if for none, and else None."""
    order = compare(one.high, other.low)
    if order < 0 or (order == 0 and (one.high_open or other.low_open)):
        return True
    return False if compare(one.low, other.high) >= 0 else None


def affine_image(side: Range, slope: Expr, offset: Expr) -> Range:
    """The values of slope·x + offset, for a slope other than 0."""
    direction = sign(slope)
    low, high = (
        x * direction if x in (oo, -oo) else slope * x + offset for x in (side.low, side.high)
    )
    if direction > 0:
        return Range(side.name, low, high, side.low_open, side.high_open)
    return Range(side.name, high, low, side.high_open, side.low_open)


def least_size(side: Range) -> Expr:
    """The infimum of |x|."""
    if compare(side.low, S.Zero) >= 0:
        return side.low
    return -side.high if compare(side.high, S.Zero) <= 0 else S.Zero


def greatest_size(side: Range) -> Expr:
    """The supremum of |x|."""
    return side.high if compare(side.high, -side.low) >= 0 else -side.low


@lru_cache(maxsize=64)
def affine_line(formula: Expr) -> tuple[str, Expr, Expr] | None:
    """(name, slope, offset) if the formula is affine in one parameter."""
    if len(formula.free_symbols) != 1:
        return None
    (parameter,) = formula.free_symbols
    if not formula.is_polynomial(parameter) or (slope := formula.diff(parameter)).free_symbols:
        return None
    return (parameter.name, slope, formula.subs(parameter, 0)) if sign(slope) else None
