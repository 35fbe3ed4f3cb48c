"""The classical series to which every other of their kind reduces: exp, sin, arcsin, Bessel's…

Each is Σ weight(n)·zⁿ·Π (h)ₙ^k, with rising factorials (h)ₙ. Gosper's algorithm takes any other
rational weight to a combination of the few that are listed here.
"""

from collections.abc import Iterator
from typing import NamedTuple

import sympy
from sympy import Expr, S, pi
from sympy.logic.boolalg import Boolean

from smoothint_sym.exact.polylog import polylog
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.series.closed_forms.conditions import known, signed_root, solved
from smoothint_sym.series.closed_forms.products import INDEX

_MAX_SECTIONS = 6  # q in Σ xⁿ/(qn)!
_ODD = 2 * INDEX + 1


class Classical(NamedTuple):
    """The sum, from n = ``start`` on, of the weight times zⁿ·Π (h)ₙ^k."""

    weight: Expr
    total: Expr
    start: int = 0
    condition: Boolean = S.true


def classical_series(z: Expr, gammas: dict[Expr, int]) -> list[Classical]:
    """Those for this z and these exponents k of (h)ₙ, where a rational h lies in (0, 1]."""
    above, below = ([h for h, k in gammas.items() for _ in range(k * side)] for side in (1, -1))
    if not above and set(below) == {S(j + 1) / len(below) for j in range(len(below))}:
        return list(_exponential(z, len(below))) if len(below) <= _MAX_SECTIONS else []
    if len(above) == len(below) and known(z**2, ">", 1):
        return []
    if (above, below) == ([1], [S.Half]):
        return list(_inverse_sine_squared(z))
    if 1 not in below:
        return []
    below.remove(1)
    match above, below:
        case [], [order]:
            return list(_bessel(z, order))
        case [a], []:
            return list(_binomial(z, a))
        case [a, b], [c] if z == 1:
            return list(_gauss(a, b, c))
        case [S.Half, S.Half], [S.One]:
            first, second = sympy.elliptic_k(z), sympy.elliptic_e(z)
            return [
                Classical(S.One, 2 * first / pi),
                Classical(1 / (1 - 2 * INDEX), 2 * second / pi),
            ]
    return []


def _exponential(z: Expr, q: int) -> Iterator[Classical]:
    """Every q-th term of the exponential series, picked out by roots of unity."""
    if q == 1:
        side, x, is_real = signed_root(z, 2)
        error_function = sympy.erfi if side > 0 else sympy.erf
        yield Classical(S.One, sympy.exp(z))
        yield Classical(1 / _ODD, sympy.sqrt(pi) * error_function(x) / (2 * x), 0, is_real)
        size = sympy.Abs(z) if z.free_symbols else side * z
        yield Classical(1 / INDEX, sympy.Ei(z) - sympy.log(size) - sympy.EulerGamma, 1)
        return
    side, x, is_real = signed_root(z * q**q, q)
    if q == 2:
        even, odd = (sympy.cosh, sympy.sinh) if side > 0 else (sympy.cos, sympy.sin)
        yield Classical(S.One, even(x), 0, is_real)
        yield Classical(1 / _ODD, odd(x) / x, 0, is_real)
        yield Classical(_ODD**-2, (sympy.Shi if side > 0 else sympy.Si)(x) / x, 0, is_real)
        return
    angles = [pi * (2 * j + (side < 0)) / q for j in range(q)]
    for r in range(q):
        waves = (sympy.exp(x * sympy.cos(u)) * sympy.cos(x * sympy.sin(u) - r * u) for u in angles)
        total = sympy.expand_trig(sympy.Add(*waves)) / (q * x**r)
        yield Classical(1 / sympy.rf(q * INDEX + 1, r), total, 0, is_real)


def _bessel(z: Expr, order: Expr) -> Iterator[Classical]:
    side, x, is_real = signed_root(z, 2)
    function = sympy.besseli if side > 0 else sympy.besselj
    condition = is_real if order == 1 else is_real & solved(x, ">")
    for step in (0, 1):
        value = function(order - 1 + step, 2 * x, evaluate=False) / x ** (order - 1 + step)
        yield Classical((INDEX + order) ** -step, sympy.gamma(order) * value, 0, condition)


def _arc(z: Expr) -> tuple[int, Expr, Expr, Boolean]:
    """The sign of z, x = √|z|, arcsin x or arsinh x as that sign asks, and when x is real."""
    side, x, is_real = signed_root(z, 2)
    if side > 0:
        return side, x, sympy.asin(x), is_real
    return side, x, sympy.asinh(x) if z.free_symbols else sympy.log(x + sympy.sqrt(1 - z)), is_real


def _binomial(z: Expr, a: Expr) -> Iterator[Classical]:
    if z != 1:
        yield Classical(S.One, (1 - z) ** -a)
    if a != S.Half:
        if z == 1:
            yield Classical(1 / INDEX, -sympy.polygamma(0, 1 - a) - sympy.EulerGamma, 1)
        return
    _, x, arc, is_real = _arc(z)
    yield Classical(1 / INDEX, 2 * sympy.log(2) - 2 * sympy.log(1 + sympy.sqrt(1 - z)), 1)
    yield Classical(1 / _ODD, arc / x, 0, is_real)
    if z == 1:
        yield Classical(INDEX**-2, pi**2 / 6 - 2 * sympy.log(2) ** 2, 1)
        yield Classical(_ODD**-2, pi * sympy.log(2) / 2)


def _inverse_sine_squared(z: Expr) -> Iterator[Classical]:
    """The series of arcsin², and Apéry's and Comtet's."""
    side, x, arc, is_real = _arc(z)
    if z != 1:
        yield Classical(1 / INDEX, 2 * side * x * arc / sympy.sqrt(1 - z), 1, is_real)
    yield Classical(INDEX**-2, 2 * side * arc**2, 1, is_real)
    if z == -S.One / 4:
        yield Classical(INDEX**-3, -2 * polylog(S(3), S.One) / 5, 1)
    if z == S.One / 4:
        yield Classical(INDEX**-4, 17 * pi**4 / 3240, 1)


def _gauss(a: Expr, b: Expr, c: Expr) -> Iterator[Classical]:
    """Gauss's sum of ₂F₁(a, b; c + m; 1), with an m for which it converges."""
    gamma, excess = sympy.gamma, sympy.expand(c - a - b)
    if excess in (0, -1):  # the sums grow like log N, and this is their constant term
        digammas = sympy.EulerGamma + sympy.polygamma(0, a) + sympy.polygamma(0, b)
        yield Classical((INDEX + c) ** excess, -digammas * gamma(c) / (gamma(a) * gamma(b)))
    m = 0 if excess.free_symbols else max(floor_of(-excess) + 1, 0)
    total = gamma(c) * gamma(excess + m) / (gamma(c + m - a) * gamma(c + m - b))
    yield Classical(1 / sympy.rf(INDEX + c, m), total)
