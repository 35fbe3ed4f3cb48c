"""The whole part of a real number."""

from sympy import Expr

from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import dyadic, log2_size, nearest_whole
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign

_MAX_BITS = 131_072


def floor_of(number: Expr | Real) -> int:
    """The floor, proved: a ball gives the nearest integer, and a comparison the side of it."""
    if not isinstance(number, Real) and number.is_Rational:
        return number.p // number.q
    for _, value in Real.of(number).enclosures(128, _MAX_BITS):
        if value.is_finite() and value.rad() < 0.25 and (size := log2_size(value)) < _MAX_BITS:
            nearest = nearest_whole(*dyadic(value)) if size >= 0 else 0
            offset = number - nearest
            return nearest - ((offset.sign() if isinstance(offset, Real) else sign(offset)) < 0)
    raise UndecidedError("a number is too large for its whole part to be found")


def ceiling_of(constant: Expr) -> int:
    return -floor_of(-constant)
