"""A formula's Sum, term by term, with a geometric bound on what an infinite one leaves."""

import math
from collections.abc import Callable
from functools import reduce
from operator import add, mul
from typing import NamedTuple

import sympy
from flint import arb, arb_poly, ctx
from sympy import Expr

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.balls import Inert, ball, integer_power, plus_minus

MAX_TERMS = 50_000
_MAX_WRITTEN_TERMS = 60
_TERMS_BETWEEN_CHECKS = 16

_INDEX = sympy.Dummy("n")
_FUNCTIONS: dict[type, Callable[..., arb]] = {
    sympy.exp: arb.exp,
    sympy.log: arb.log,
    sympy.erfc: arb.erfc,
    sympy.hermite: lambda degree, x: x.hermite_h(degree),
}


class Erfc(Inert):
    def enclose(self) -> arb:
        return ball(self.args[0]).erfc()


class Hermite(Inert):
    def enclose(self) -> arb:
        return ball(self.args[1]).hermite_h(ball(self.args[0]))


class _Held(Inert):
    """A constant in a summand, kept from SymPy, which might write out its n-th power."""

    def enclose(self) -> arb:
        return ball(self.args[0])


class Summed(Inert):
    """Σ summand over first <= n <= last. The summand is held as a Lambda of n."""

    def enclose(self) -> arb:
        function, first, last = self.args
        (index,), summand = function.args
        total, is_endless = arb(0), last is sympy.oo
        for at in range(int(first), int(first) + MAX_TERMS if is_endless else int(last) + 1):
            if is_endless and at > first and (at - int(first)) % _TERMS_BETWEEN_CHECKS == 0:
                start, ratio = _majorant(summand, index, at)
                rest = start / (1 - ratio)
                scale = arb(1) if total.is_zero() else total.abs_upper()
                if ratio < 1 and rest <= scale * arb(2) ** -ctx.prec:
                    return total + plus_minus(rest)
            total += _at(summand, index, at)
            if not total.is_finite():
                return total
        if is_endless:
            raise SmoothintError(f"an infinite sum does not settle within {MAX_TERMS} terms")
        return total


def constant(
    total: Expr,
    values: dict[Expr, Expr],
    convert: Callable[[dict[Expr, Expr], Expr], Expr],
    written: bool,
) -> Expr:
    """The Sum as a constant. ``convert(values, part)`` does that for a part without the index."""
    if len(total.limits) != 1:
        raise SmoothintError("a multiple sum cannot be evaluated")
    index, first, last = total.limits[0]
    first, last = convert(values, first), last if last is sympy.oo else convert(values, last)
    if not (first.is_Integer and (last is sympy.oo or (last.is_Integer and last >= first - 1))):
        raise SmoothintError("the limits of a sum must be whole numbers, in rising order")
    if last - first < (_MAX_WRITTEN_TERMS if written else 0):
        places = map(sympy.Integer, range(first, last + 1))
        return sympy.Add(*(convert(values | {index: at}, total.function) for at in places))
    if last is not sympy.oo and last - first >= MAX_TERMS:
        raise SmoothintError(f"a sum may have at most {MAX_TERMS} terms")

    def prepared(part: Expr) -> Expr:
        if part == index:
            return _INDEX
        if not part.has(index):
            found = convert(values, part)
            return found if found.is_Integer else _Held(found)
        if not (part.is_Add or part.is_Mul or part.is_Pow or part.func in _FUNCTIONS):
            raise SmoothintError(f"cannot sum {quoted(part)}")
        parts = [prepared(argument) for argument in part.args]
        if part.is_Mul and 0 in parts:
            return sympy.S.Zero
        return part.func(*parts, evaluate=part.is_Add)

    summand = prepared(total.function)
    return summand if summand == 0 else Summed(sympy.Lambda(_INDEX, summand), first, last)


def _at(part: Expr, index: Expr, at: int) -> arb:
    if part == index:
        return arb(at)
    if part.is_Integer or isinstance(part, _Held):
        return ball(part)
    arguments = [_at(argument, index, at) for argument in part.args]
    if part.is_Add:
        return sum(arguments, arb(0))
    if part.is_Mul:
        return math.prod(arguments, start=arb(1))
    if part.is_Pow:
        base, exponent = arguments
        whole = exponent.unique_fmpz() if exponent.is_exact() else None
        return base**exponent if whole is None else integer_power(base, int(whole))
    return _FUNCTIONS[part.func](*arguments)


class _Majorant(NamedTuple):
    """|f(at + j)| <= start·ratio^j for every whole j >= 0."""

    start: arb
    ratio: arb


def _majorant(part: Expr, index: Expr, at: int) -> _Majorant:
    if not part.has(index):
        return _Majorant(abs(_at(part, index, at)), arb(1))
    if part == index:
        return _Majorant(arb(at), 1 + 1 / arb(at)) if at > 0 else _Majorant(arb.nan(), arb.nan())
    if part.is_Add or part.is_Mul:
        starts, ratios = zip(*(_majorant(f, index, at) for f in part.args), strict=True)
        if part.is_Add:
            return _Majorant(sum(starts, arb(0)), reduce(arb.max, ratios))
        return _Majorant(math.prod(starts, start=arb(1)), math.prod(ratios, start=arb(1)))
    if part.is_Pow:
        return _power_majorant(part, index, at)
    if isinstance(part, sympy.hermite):  # |H_m(x)| <= (2|x| + m)^m, by its recurrence
        degree, (start, ratio) = int(part.args[0]), _majorant(part.args[1], index, at)
        return _Majorant((2 * start + degree) ** degree, ratio.max(arb(1)) ** degree)
    value, slope, *higher = _taylor(part.args[0], index, at)
    if isinstance(part, sympy.exp) and all(coefficient <= 0 for coefficient in higher):
        return _Majorant(value.exp(), slope.exp())
    if isinstance(part, sympy.erfc) and slope > 0 and not higher:  # erfc x <= e^(-x²) for x >= 0
        if value > 0:
            return _Majorant((-value * value).exp(), (-2 * value * slope).exp())
        return _Majorant(arb(2), arb(1))
    raise _unbounded()


def _power_majorant(power: Expr, index: Expr, at: int) -> _Majorant:
    base, exponent = power.args
    if exponent.has(index):
        value, slope, *higher = _taylor(exponent, index, at)
        if higher or base.has(index):
            raise _unbounded()
        modulus = abs(_at(base, index, at))
        return _Majorant(modulus**value, modulus**slope)
    times = _at(exponent, index, at)
    if base == index or (exponent.is_Integer and exponent > 0):
        start, ratio = _majorant(base, index, at)
        if base == index:  # a falling power of n is bounded by its first value
            return _Majorant(start**times, (ratio**times).max(arb(1)))
        return _Majorant(integer_power(start, int(exponent)), integer_power(ratio, int(exponent)))
    growing = [part for part in base.args if part != 1] if base.is_Add and 1 in base.args else []
    if len(growing) == 1 and isinstance(growing[0], sympy.exp) and times < 0:
        value, slope, *higher = _taylor(growing[0].args[0], index, at)
        if slope > 0 and not higher:  # 1 + e^x exceeds both e^x and 1
            return _Majorant((value * times).exp(), (slope * times).exp())
        return _Majorant(arb(1), arb(1))
    raise _unbounded()


def _taylor(part: Expr, index: Expr, at: int) -> list[arb]:
    """The coefficients in j, at least two, of a polynomial in the index at + j."""
    coefficients = _polynomial(part, index, at).coeffs()
    return coefficients + [arb(0)] * (2 - len(coefficients))


def _polynomial(part: Expr, index: Expr, at: int) -> arb_poly:
    if not part.has(index):
        return arb_poly([_at(part, index, at)])
    if part == index:
        return arb_poly([at, 1])
    if part.is_Pow and part.exp.is_Integer and 0 < part.exp <= 2:
        return _polynomial(part.base, index, at) ** int(part.exp)
    if not (part.is_Add or part.is_Mul):
        raise _unbounded()
    return reduce(add if part.is_Add else mul, (_polynomial(f, index, at) for f in part.args))


def _unbounded() -> SmoothintError:
    return SmoothintError("an infinite sum has terms for which no geometric bound is known")
