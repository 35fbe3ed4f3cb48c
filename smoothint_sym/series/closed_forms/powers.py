"""Sums of zⁿ·wave·log(n + h)^k/(n + h)^s: ζ, ψ and Φ, logarithms, and Clausen's sums."""

import math

import sympy
from sympy import Expr, S

from smoothint_sym.asymptotics.wave import FLAT, Wave, wave_of
from smoothint_sym.exact import special
from smoothint_sym.exact.constants import lazy_power, logarithm
from smoothint_sym.exact.polylog import MAX_POLYNOMIAL_DEGREE, polylog
from smoothint_sym.exact.zero import sign
from smoothint_sym.series.algebra.form import ALTERNATING, Shape
from smoothint_sym.series.closed_forms import zeta
from smoothint_sym.series.closed_forms.parts import moved
from smoothint_sym.series.term import ClosedForm

_ELEMENTARY_DENOMINATORS = (2, 3, 4, 6, 8)  # of h, where Φ(z, 1, h) has plain logarithms


def power_sum(signs: Shape, k: int, s: Expr, h: Expr, first: int) -> ClosedForm:
    """``signs`` holds z and the wave."""
    if sign(signs.ratio - 1) > 0:
        return ClosedForm(first)
    constant = None if k else _by_polylogarithms(signs, s, h, first)
    if constant is None and signs.ratio == 1:
        constant = zeta.periodic_sum(signs.wave, k, s, h, first)
    return ClosedForm(first, constant, lambda n: _remainder(signs, k, s, h, n))


def lerch_tail(signs: Shape, s: Expr, h: Expr, n: Expr) -> Expr:
    """Σ zʲ·wave(j)/(j + h)^s over j > n in SymPy's functions. For a real z, h may be complex."""
    a, z = n + 1 + h, signs.z
    if z == 1:
        return (
            -sympy.polygamma(0, a, evaluate=False) if s == 1 else sympy.zeta(s, a, evaluate=False)
        )
    if z is not None:
        return z ** (n + 1) * sympy.lerchphi(z, s, a, evaluate=False)
    angle = sympy.I * sympy.expand_mul(sympy.pi * signs.wave.turn)
    z = signs.ratio * sympy.exp(angle)
    if a == 1:
        whole = z**n * sympy.polylog(s, z, evaluate=False)
    else:
        power = signs.ratio ** (n + 1) * sympy.exp(angle * (n + 1))
        whole = power * sympy.lerchphi(z, s, a, evaluate=False)
    return (sympy.im if signs.wave.is_sine else sympy.re)(whole, evaluate=False)


def _remainder(signs: Shape, k: int, s: Expr, h: Expr, n: Expr) -> Expr | None:
    if k == 0:
        return lerch_tail(signs, s, h, n) - (zeta.constant_term(k, s, h) if signs.z == 1 else 0)
    if (k, s) != (1, 0) or signs.z not in (1, -1):
        return None
    if signs.wave == FLAT:
        return zeta.LOG_ROOT_TWO_PI - sympy.loggamma(n + 1 + h, evaluate=False)
    low, high = (sympy.loggamma((n + j + h) / 2, evaluate=False) for j in (1, 2))
    return (-1) ** (n + 1) * (high - low + sympy.log(2) / 2)


def _by_polylogarithms(signs: Shape, s: Expr, h: Expr, first: int) -> Expr | None:
    """The sum from ``first`` on, moved from the one that starts where n + h first is positive."""
    x, wave, z = signs.ratio, signs.wave, signs.z
    if not h.is_Rational or z in (1, -1) or abs(first + h) > MAX_POLYNOMIAL_DEGREE:
        return None
    start = 1 - math.ceil(h) if h.q == 1 else -math.floor(h)
    if h.q == 1:
        parts = [(c, _circular(x, shifted, s)) for c, shifted in wave.shifted(1, -int(h))]
        if any(part is None for _, part in parts):
            return None
        total = lazy_power(x, -h) * sympy.Add(*(c * part for c, part in parts))
    elif z is not None and (found := _lerch(z, s, start + h)) is not None:
        total = lazy_power(x, S(start)) * wave.at(start) * found
    else:
        return None

    def term(n: Expr) -> Expr:
        weight = (n + h) ** -s if s.is_Integer else lazy_power(n + h, -s)
        return lazy_power(x, n) * wave.at(int(n)) * weight

    return moved(total, start, first, term)


def _lerch(z: Expr, s: Expr, a: Expr) -> Expr | None:
    """Φ(z, s, p/q) for 0 < p < q: the terms m ≡ p of Σ xᵐ/m^s, picked out by roots of unity."""
    is_negative = sign(z) < 0
    if a.q not in _ELEMENTARY_DENOMINATORS:
        return None
    x, total = lazy_power(-z if is_negative else z, S.One / a.q), S.Zero
    for turn in range(is_negative, 2 * a.q, 2):
        for c, wave in wave_of(sympy.Rational(turn, a.q))[1].shifted(1, -a.p):
            if (part := _circular(x, wave, s)) is None:
                return None
            total += c * part
    return total * lazy_power(S(a.q), s - 1) / x**a.p


def _circular(x: Expr, wave: Wave, s: Expr) -> Expr | None:
    """Σ xᵐ·wave(m)/m^s over m >= 1, for 0 < x <= 1."""
    if wave in (FLAT, ALTERNATING):
        return polylog(s, x if wave == FLAT else -x)
    if x == 1:
        return _clausen(wave, s)
    if s != 1:
        return None
    cos, sin = Wave(wave.turn).at(1), Wave(wave.turn, True).at(1)
    if wave.is_sine:
        return special.arctangent(x * sin / (1 - x * cos))
    return -logarithm(1 - 2 * x * cos + x * x) / 2


def _clausen(wave: Wave, s: Expr) -> Expr | None:
    """Σ wave(m)/m^s over m >= 1."""
    if s.is_Integer and 0 < s < MAX_POLYNOMIAL_DEGREE and bool(s % 2) == wave.is_sine:
        # The Fourier series of a Bernoulli polynomial, which is -s·ζ(1 - s, x).
        size = (-1) ** (s // 2) * (2 * sympy.pi) ** s / (2 * math.factorial(s - 1))
        return sympy.expand(size * special.hurwitz(1 - s, wave.turn / 2))
    if wave.is_sine:
        return None
    if s == 1:
        return -logarithm(2 * sympy.sin(sympy.expand_mul(sympy.pi * wave.turn) / 2))
    twos, threes = lazy_power(S(2), 1 - s) - 1, lazy_power(S(3), 1 - s) - 1
    factors = {3: threes / 2, 4: twos * (twos + 1) / 2, 6: twos * threes / 2}
    return factors[wave.period] * polylog(s, S.One) if wave.period in factors else None
