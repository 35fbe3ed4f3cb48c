"""A summand of a formula's Sum in balls: its value, and a geometric bound on its later values."""

import math
from collections.abc import Callable
from functools import lru_cache, reduce
from operator import add, mul
from typing import NamedTuple

import sympy
from flint import arb, arb_poly
from sympy import Expr

from smoothint_sym.asymptotics.expansion import Truncation
from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import Inert, ball, integer_power
from smoothint_sym.language.expression import Expression
from smoothint_sym.language.substitution import as_tree, gamma_below

_FUNCTIONS: dict[type, Callable[..., arb]] = {
    sympy.exp: arb.exp,
    sympy.log: arb.log,
    sympy.erfc: arb.erfc,
    sympy.hermite: lambda degree, x: x.hermite_h(degree),
}

# Multiples of a scale's own ratio, the best first, that may bound its growth in one step.
_SLACKS = tuple(map(sympy.Rational, ("1/1024", "1/2", "1", "33/32", "2")))


class Held(Inert):
    """A constant in a summand, kept from SymPy, which might write out its n-th power."""

    def enclose(self) -> arb:
        return ball(self.args[0])


@lru_cache(maxsize=256)
def tree_of(part: Expr, index: Expr) -> Expression:
    """A prepared summand, or a part of it, as an expression tree."""
    return as_tree(part, index, lambda x: x.xreplace({h: h.args[0] for h in x.atoms(Held)}))


def value_at(part: Expr, index: Expr, at: int) -> arb:
    if part == index:
        return arb(at)
    if part.is_Integer or isinstance(part, Held):
        return ball(part)
    is_plain = part.is_Add or part.is_Mul or part.is_Pow or part.func in _FUNCTIONS
    if not is_plain or gamma_below(part) is not None:
        return tree_of(part, index).ball_at(at)
    arguments = [value_at(argument, index, at) for argument in part.args]
    if part.is_Add:
        return sum(arguments, arb(0))
    if part.is_Mul:
        return math.prod(arguments, start=arb(1))
    if part.is_Pow:
        base, exponent = arguments
        whole = exponent.unique_fmpz() if exponent.is_exact() else None
        return base**exponent if whole is None else integer_power(base, int(whole))
    return _FUNCTIONS[part.func](*arguments)


class GeometricMajorant(NamedTuple):
    """|f(at + j)| <= start·ratio^j for every whole j >= 0."""

    start: arb
    ratio: arb


def majorant(part: Expr, index: Expr, at: int) -> GeometricMajorant:
    try:
        return _by_form(part, index, at)
    except _OtherForm:
        return _by_expansion(part, index, at)


def _by_expansion(part: Expr, index: Expr, at: int) -> GeometricMajorant:
    """From |f| <= Σ ε·τ, with a ratio r for each scale τ such that τ(n)/rⁿ no longer rises."""
    found = tree_of(part, index).expansion(Truncation(3, exact=3))
    start, steepest = arb(0) if at >= found.start else arb.nan(), arb(0)
    for scale, size in found.bounds.items() if at >= found.start else ():
        ratios = (scale.ratio * slack for slack in _SLACKS)
        ratio = next((r for r in ratios if scale.over(Scale(r)).falls_from(at)), None)
        start += arb.nan() if ratio is None else size * scale.at(at)
        steepest = steepest.max(ball(ratio or scale.ratio))
    return GeometricMajorant(start, steepest)


class _OtherForm(SmoothintError):
    """No rule bounds a part by its form alone."""


def _by_form(part: Expr, index: Expr, at: int) -> GeometricMajorant:
    if not part.has(index):
        return GeometricMajorant(abs(value_at(part, index, at)), arb(1))
    if part == index:
        return (
            GeometricMajorant(arb(at), 1 + 1 / arb(at))
            if at > 0
            else GeometricMajorant(arb.nan(), arb.nan())
        )
    if part.is_Add or part.is_Mul:
        starts, ratios = zip(*(majorant(f, index, at) for f in part.args), strict=True)
        if part.is_Add:
            return GeometricMajorant(sum(starts, arb(0)), reduce(arb.max, ratios))
        return GeometricMajorant(math.prod(starts, start=arb(1)), math.prod(ratios, start=arb(1)))
    if part.is_Pow:
        return _power_majorant(part, index, at)
    if isinstance(part, sympy.hermite):  # |H_m(x)| <= (2|x| + m)^m, by its recurrence
        degree, (start, ratio) = int(part.args[0]), majorant(part.args[1], index, at)
        return GeometricMajorant((2 * start + degree) ** degree, ratio.max(arb(1)) ** degree)
    if not isinstance(part, sympy.exp | sympy.erfc):
        raise _OtherForm
    value, slope, *higher = _taylor(part.args[0], index, at)
    if isinstance(part, sympy.exp) and all(coefficient <= 0 for coefficient in higher):
        return GeometricMajorant(value.exp(), slope.exp())
    if isinstance(part, sympy.erfc) and slope > 0 and not higher:  # erfc x <= e^(-x²) for x >= 0
        if value > 0:
            return GeometricMajorant((-value * value).exp(), (-2 * value * slope).exp())
        return GeometricMajorant(arb(2), arb(1))
    raise _OtherForm


def _power_majorant(power: Expr, index: Expr, at: int) -> GeometricMajorant:
    base, exponent = power.args
    if exponent.has(index):
        value, slope, *higher = _taylor(exponent, index, at)
        if higher or base.has(index):
            raise _OtherForm
        modulus = abs(value_at(base, index, at))
        return GeometricMajorant(modulus**value, modulus**slope)
    times = value_at(exponent, index, at)
    if base == index or (exponent.is_Integer and exponent > 0):
        start, ratio = majorant(base, index, at)
        if base == index:  # a falling power of n is bounded by its first value
            return GeometricMajorant(start**times, (ratio**times).max(arb(1)))
        return GeometricMajorant(
            integer_power(start, int(exponent)), integer_power(ratio, int(exponent))
        )
    growing = [part for part in base.args if part != 1] if base.is_Add and 1 in base.args else []
    if len(growing) == 1 and isinstance(growing[0], sympy.exp) and times < 0:
        value, slope, *higher = _taylor(growing[0].args[0], index, at)
        if slope > 0 and not higher:  # 1 + e^x exceeds both e^x and 1
            return GeometricMajorant((value * times).exp(), (slope * times).exp())
        return GeometricMajorant(arb(1), arb(1))
    raise _OtherForm


def _taylor(part: Expr, index: Expr, at: int) -> list[arb]:
    """The coefficients in j, at least two, of a polynomial in the index at + j."""
    coefficients = _polynomial(part, index, at).coeffs()
    return coefficients + [arb(0)] * (2 - len(coefficients))


def _polynomial(part: Expr, index: Expr, at: int) -> arb_poly:
    if not part.has(index):
        return arb_poly([value_at(part, index, at)])
    if part == index:
        return arb_poly([at, 1])
    if part.is_Pow and part.exp.is_Integer and 0 < part.exp <= 2:
        return _polynomial(part.base, index, at) ** int(part.exp)
    if not (part.is_Add or part.is_Mul):
        raise _OtherForm
    return reduce(add if part.is_Add else mul, (_polynomial(f, index, at) for f in part.args))
