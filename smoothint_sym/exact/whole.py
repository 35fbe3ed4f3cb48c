"""The whole part of an exact constant."""

from sympy import Expr

from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import ball, log2_size, working_precision
from smoothint_sym.exact.zero import sign


def floor_of(constant: Expr) -> int:
    if constant.is_Rational:
        return constant.p // constant.q
    for bits in (128, 1024, 8192, 131072):
        with working_precision(bits):
            found = ball(constant)
            if found.is_finite() and found.rad() < 0.25 and log2_size(found) < bits:
                whole = int(found.mid().floor().fmpz())
                return whole + (sign(constant - whole - 1) >= 0) - (sign(constant - whole) < 0)
    raise UndecidedError("the whole part of a constant could not be found")


def ceiling_of(constant: Expr) -> int:
    return -floor_of(-constant)
