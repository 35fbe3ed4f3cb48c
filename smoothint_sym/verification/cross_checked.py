"""A real number together with a second computation of it, in mpmath."""

import operator
from collections.abc import Callable
from typing import Any

import sympy
from sympy import Expr

from smoothint_sym.exact.real import Real, RealLike
from smoothint_sym.numeric import mpmath_route
from smoothint_sym.numeric.mpmath_route import Context, Mpf


class CrossChecked(Real):
    """A Real that mpmath can compute independently. Arithmetic carries both computations along.

    So mpmath confirms the very number that is printed, and not only those it was made from.
    """

    __slots__ = ("in_mpmath",)

    def __init__(self, number: Real, in_mpmath: Callable[[Context], Mpf]) -> None:
        super().__init__(number.enclose, number.exact)
        self.in_mpmath = in_mpmath

    @staticmethod
    def constant(value: Expr) -> "CrossChecked":
        return CrossChecked(Real.of(value), lambda mp: mpmath_route.constant(mp, value))

    def __add__(self, other: RealLike) -> Real:
        return _both(operator.add, self, other)

    def __sub__(self, other: RealLike) -> Real:
        return _both(operator.sub, self, other)

    def __mul__(self, other: RealLike) -> Real:
        return _both(operator.mul, self, other)

    def __truediv__(self, other: RealLike) -> Real:
        return _both(operator.truediv, self, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: RealLike) -> Real:
        return _both(operator.sub, other, self)

    def __rtruediv__(self, other: RealLike) -> Real:
        return _both(operator.truediv, other, self)

    def __abs__(self) -> Real:
        return CrossChecked(super().__abs__(), lambda mp: abs(self.in_mpmath(mp)))


def _both(operation: Callable[[Any, Any], Any], *operands: RealLike) -> Real:
    left, right = (
        x if isinstance(x, Real) else CrossChecked.constant(sympy.S(x)) for x in operands
    )
    number: Real = operation(Real(left.enclose, left.exact), Real(right.enclose, right.exact))
    if isinstance(left, CrossChecked) and isinstance(right, CrossChecked):
        return CrossChecked(number, lambda mp: operation(left.in_mpmath(mp), right.in_mpmath(mp)))
    return number
