"""Recognising a constant that equals a rational number, such as log(4)/log(2)."""

from contextlib import nullcontext
from fractions import Fraction
from functools import lru_cache

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.errors import suppress_undecided
from smoothint_sym.exact.balls import ball, dyadic, log2_size, rational, working_precision
from smoothint_sym.exact.zero import is_zero, simplified

_MAX_DENOMINATOR = 2**20


def as_rational(constant: Expr) -> Expr:
    """The same number, as a SymPy rational if it is shown to be one.

    Afterwards ``== 1`` and ``is_Integer`` can be trusted: a constant that can be neither told
    from an integer nor proved equal to it raises UndecidedError. Sizes beyond 2^8000 are left.
    """
    if constant.is_Rational or constant.free_symbols or _is_transcendental(constant):
        return constant
    return _recognised(constant)


def _is_transcendental(constant: Expr) -> bool:
    """Whether it is written as c·π^r or c·e^r, with fractions c and r other than zero."""
    c, power = constant.as_coeff_Mul(rational=True)
    base, r = power.as_base_exp()
    return base in (sympy.pi, sympy.E) and r.is_Rational and r.p != 0 and c.p != 0


@lru_cache(maxsize=4096)
def _recognised(constant: Expr) -> Expr:
    for bits in (128, 1024, 8192):
        with working_precision(bits):
            value = ball(constant)
            if not (value.is_finite() and value.rad() < arb((1, -52)) and log2_size(value) < 8192):
                continue
            nearest = _nearest_fraction(value)
            is_near = (value * nearest.denominator).contains(nearest.numerator)
        if is_near:
            candidate = rational(nearest)
            with nullcontext() if candidate.is_Integer else suppress_undecided():
                if is_zero(constant - candidate):
                    return candidate
        break
    reduced = simplified(constant)
    return reduced if reduced.is_Rational else constant


def _nearest_fraction(value: arb) -> Fraction:
    if abs(value.mid()) * _MAX_DENOMINATOR < 0.25:  # its exponent may be of any size
        return Fraction(0)
    mantissa, exponent = dyadic(value)
    return (mantissa * Fraction(2) ** exponent).limit_denominator(_MAX_DENOMINATOR)
