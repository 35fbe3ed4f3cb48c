"""Equality of exact constants by their value, also as the keys of a dictionary."""

from functools import lru_cache

from flint import fmpq
from sympy import Expr, Rational

from smoothint_sym.exact.balls import ball, nonzero_ball, working_precision
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import is_zero

# The real line is cut into short cells, at places where no everyday number lies.
_CELLS_PER_UNIT = 2**24
_OFFSET = fmpq(381_966, 1_000_003)
_LAST_CELL = 2**60


def are_equal(left: Expr, right: Expr) -> bool:
    """Whether two constants are the same number; UndecidedError if the zero test cannot tell.

    Constants that hold a parameter are equal only if they are written alike.
    """
    if left == right:
        return True
    if (left.is_Rational and right.is_Rational) or left.free_symbols or right.free_symbols:
        return False
    return is_zero(left - right)


class ValueKey:
    """A constant that hashes and compares by its value. Make one with ``by_value``.

    Do not key a lasting cache by it: a later question would get the spelling of an earlier one.
    """

    __slots__ = ("_hash", "constant")

    def __init__(self, constant: Expr) -> None:
        self.constant = constant
        self._hash = hash(constant) if constant.free_symbols else _cell(constant)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, ValueKey)
            and self._hash == other._hash
            and are_equal(self.constant, other.constant)
        )


@lru_cache(maxsize=8192)
def by_value(constant: Expr) -> ValueKey:
    """The key under which every spelling of this number is found.

    >>> from sympy import sqrt
    >>> {by_value(1 / (sqrt(2) + 1)): "found"}[by_value(sqrt(2) - 1)]
    'found'
    """
    return ValueKey(constant)


def _cell(constant: Expr) -> int:
    """The number of the cell in which the constant lies. The two outermost cells are endless."""
    if constant.is_Rational:
        cell = int((fmpq(constant.p, constant.q) * _CELLS_PER_UNIT + _OFFSET).floor())
    else:
        with working_precision(128):
            value = ball(constant)
            place = (value if value.is_finite() else nonzero_ball(constant)) * _CELLS_PER_UNIT
            if abs(place) > 2 * _LAST_CELL:
                return _LAST_CELL if place > 0 else -_LAST_CELL
        cell = floor_of(constant * _CELLS_PER_UNIT + Rational(int(_OFFSET.p), int(_OFFSET.q)))
    return max(-_LAST_CELL, min(cell, _LAST_CELL))
