"""The numbers that a ``Value`` is compared and combined with, as lazy real numbers."""

import numbers
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, cast

import sympy
from flint import arb, ctx
from mpmath import libmp

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact import constants
from smoothint_sym.exact.balls import LOCK, ball, integer_power, working_precision
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.real import Real


def real_of(number: Any) -> Real | float | None:
    """Exactly the number that is held, so 0.1 is the float's binary value, as in ``Fraction``.

    An infinity or a nan comes back as a float, and anything but a real number as None.
    """
    if isinstance(number, arb):
        return None
    if isinstance(number, numbers.Rational):
        return Real.of(Fraction(int(number.numerator), int(number.denominator)))
    if isinstance(number, Decimal):
        if not number.is_finite():
            return float("nan" if number.is_nan() else number)
        negative, digits, exponent = number.as_tuple()
        return scaled(int(Decimal((negative, digits, 0))), 10, int(exponent))
    if isinstance(number, sympy.Basic) and not number.is_Number:
        return _symbolic(number)
    if hasattr(number, "_mpf_"):
        negative, mantissa, exponent, _ = number._mpf_
        if exponent and not mantissa:
            return libmp.to_float(number._mpf_)
        return scaled((-1) ** negative * int(mantissa), 2, exponent)
    if isinstance(number, numbers.Real | sympy.Number):
        try:
            return Real.of(Fraction(*cast(Any, number).as_integer_ratio()))
        except (OverflowError, ValueError, AttributeError):
            return float(number)
    return None


def scaled(mantissa: int, base: int, exponent: int) -> Real:
    """mantissa·base^exponent, for an exponent of any size."""
    return Real.of(mantissa * constants.lazy_power(sympy.Integer(base), sympy.Integer(exponent)))


def quotient(top: Real, bottom: Real) -> Real:
    if bottom.sign() == 0:
        raise ZeroDivisionError("division by zero")
    return top / bottom


def power(base: Real, exponent: Real) -> Real:
    side, first, second = base.sign(), base.exact, exponent.exact
    exact = (lambda: _exact_power(first(), second(), side)) if first and second else None
    if side > 0:
        return Real(lambda: base.enclose() ** exponent.enclose(), exact)
    if side == 0:
        if exponent.sign() < 0:
            raise ZeroDivisionError("division by zero")
        return Real.of(int(exponent.sign() == 0))
    with LOCK:
        whole = as_rational(second()) if second else None
    if whole is None or not whole.is_Integer:
        raise SmoothintError("a fractional power of a negative number is not real")
    return Real(lambda: integer_power(base.enclose(), whole.p), exact)


def remembered(number: Real) -> Real:
    """The same number, computed once at each precision however often it is used."""
    at = lru_cache(maxsize=4)(lambda _bits: number.enclose())
    return Real(lambda: at(ctx.prec), number.exact)


def _exact_power(base: sympy.Expr, exponent: sympy.Expr, side: int) -> sympy.Expr:
    size = constants.lazy_power(side * base, exponent)
    return size if side > 0 else (-1) ** (as_rational(exponent).p % 2) * size


def _symbolic(constant: sympy.Basic) -> Real | None:
    if not isinstance(constant, sympy.Expr):
        return None
    try:
        with working_precision(64):
            ball(constant)
    except SmoothintError:
        return None
    return Real.of(constant)
