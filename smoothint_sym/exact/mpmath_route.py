"""An exact constant on mpmath alone. Nothing here is proved."""

from collections.abc import Callable
from functools import singledispatch
from typing import Any, TypeAlias

import mpmath
import sympy
from sympy import Expr

from smoothint_sym.errors import UndecidedError, quoted
from smoothint_sym.exact.balls import Power, height_bits

Context: TypeAlias = mpmath.MPContext
Mpf: TypeAlias = Any  # each context has a number class of its own

MAX_ZETA_GUARD_BITS = 12_000
ROUTES: dict[object, Callable[..., Mpf]] = {}  # the language's function records add theirs
_NAMED = {
    sympy.pi: "pi",
    sympy.E: "e",
    sympy.EulerGamma: "euler",
    sympy.Catalan: "catalan",
    sympy.GoldenRatio: "phi",
}


def constant(mp: Context, value: Expr) -> Mpf:
    """An exact constant in the context ``mp``."""
    if value.is_Rational:
        return mp.mpf(value.p) / value.q
    if value in _NAMED:
        return +getattr(mp, _NAMED[value])
    guard = 8 if value.is_Mul else 16 + height_bits(value)  # products do not cancel
    for more in (0, 256, 1024, 4096):
        with mp.extraprec(guard + more):
            found, size = from_parts(value, mp)
        if size is None or mp.mag(found) > size - guard - more:
            break
    return found


def hurwitz_zeta(mp: Context, s: Mpf, a: Mpf) -> Mpf:
    """ζ(s, a). mpmath's has absolute accuracy, so add the bits by which it is small."""
    if a > 2 * (abs(s) + mp.prec):  # mpmath's is slow here, where Euler-Maclaurin needs no head
        total, factor = a / (s - 1) + 0.5, s / (2 * a)
        for k in range(2, 2 * mp.prec, 2):
            total += (term := mp.bernoulli(k) * factor)
            if not term or mp.mag(term) < -mp.prec:
                return total * a**-s
            factor *= (s + k - 1) * (s + k) / (a * a * (k + 1) * (k + 2))
    with mp.extraprec(min(MAX_ZETA_GUARD_BITS, max(0, int(s * mp.mag(a))))):
        return mp.zeta(s, a)


@singledispatch
def from_parts(value: Expr, mp: Context) -> tuple[Mpf, int | None]:
    """The value, and log2 of the size it has when nothing cancels, if something may.

    A constant that mpmath lacks registers its own route here.
    """
    parts, name = [constant(mp, part) for part in value.args], value.func.__name__
    if value.is_Add:
        return mp.fsum(parts), max(map(mp.mag, parts))
    if value.is_Mul:
        return mp.fprod(parts), None
    if value.is_Pow or isinstance(value, Power):
        return mp.power(*parts), None
    if name == "ZetaDerivative":
        with mp.extraprec(max(0, int(parts[1]))):
            return mp.zeta(parts[1], 1, int(parts[0])), None
    if name == "Hurwitz":
        return hurwitz_zeta(mp, *parts), None
    if value.func in ROUTES:
        return ROUTES[value.func](mp, *parts), 0 if name == "log" else None
    if (function := getattr(mp, "fabs" if name == "Abs" else name.lower(), None)) is None:
        raise UndecidedError(f"the mpmath route does not reach the constant {quoted(value)}")
    return function(*parts), 0 if name == "log" else None
