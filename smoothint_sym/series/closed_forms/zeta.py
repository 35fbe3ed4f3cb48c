"""Sums of log(n + h)^k/(n + h)^s with periodic signs, by ζ(s, a), its derivatives and log Γ.

Where such a sum diverges, its value is the constant term of the partial sums' expansion.
"""

import math

import sympy
from flint import fmpq_poly
from sympy import Expr, S

from smoothint_sym.asymptotics.wave import FLAT, Wave
from smoothint_sym.exact import special
from smoothint_sym.exact.balls import rational
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.polylog import MAX_POLYNOMIAL_DEGREE
from smoothint_sym.series.closed_forms.parts import moved

MAX_PERIOD = 24
_MAX_LOGARITHMS = 12
LOG_ROOT_TWO_PI = sympy.log(2 * sympy.pi) / 2


def periodic_sum(wave: Wave, k: int, s: Expr, h: Expr, first: int) -> Expr | None:
    """Σ wave(n)·log(n + h)^k/(n + h)^s over n >= first, one residue class at a time."""
    period = wave.period
    if period is None or period > MAX_PERIOD or k > _MAX_LOGARITHMS:
        return None
    total = -constant_term(k, s, h) if wave == FLAT else S.Zero
    for n in range(first, first + period):
        if (weight := wave.at(n)) != 0:
            if (part := _stretched(k, s, (n + h) / period, period)) is None:
                return None
            total += sympy.expand_mul(weight * part)
    return total


def constant_term(k: int, s: Expr, h: Expr) -> Expr:
    """The constant term in the expansion of (-1)^k·ζ^(k)(s, N + 1 + h) for large N."""
    if not (s.is_Integer and -MAX_POLYNOMIAL_DEGREE <= s <= 0):
        return S.Zero
    # It comes from the term (-1)^j·B_j(1 + h)·(s)_(j-1)·N^(1-s-j)/j! with j = 1 - s.
    m = -int(s)
    rising = math.prod((fmpq_poly([i - m, 1]) for i in range(m)), start=fmpq_poly([1]))
    factor = (-1) ** (k + m) * math.factorial(k) * rational(rising[k]) / math.factorial(m)
    return factor * special.hurwitz(s, 1 + h)


def _stretched(k: int, s: Expr, a: Expr, step: int, stop: int | None = None) -> Expr | None:
    """Σ_j log(x)^k/x^s at x = step·(j + a); with ``stop``, only its lower powers of log(j + a)."""
    total = S.Zero
    for i in range(k + 1 if stop is None else stop):
        if (factor := math.comb(k, i) * sympy.log(step) ** (k - i)) != 0:
            if (part := _hurwitz(i, s, a)) is None:
                return None
            total += factor * part
    return total * lazy_power(S(step), -s)


def _hurwitz(k: int, s: Expr, a: Expr) -> Expr | None:
    """(-1)^k·ζ^(k)(s, a), and at s = 1 the generalised Stieltjes constant γ_k(a)."""
    if k == 0:
        return -special.digamma(a) if s == 1 else special.hurwitz(s, a)
    if (k, s) == (1, 0):
        return LOG_ROOT_TWO_PI - special.log_gamma(a)
    if not (a.is_Rational and a.q <= 2):
        return None
    total = special.stieltjes(k) if s == 1 else (-1) ** k * special.zeta_derivative(k, s)
    if a.q == 2:  # the odd terms are all of them less the even ones
        odd = total - _stretched(k, s, S.One, 2) - _stretched(k, s, S.Half, 2, stop=k)
        if s == 1:
            odd += sympy.log(2) ** (k + 1) / (k + 1)
        total = sympy.expand_mul(odd * lazy_power(S(2), s))
    base = S.One / a.q
    return moved(
        total, 0, int(a - base), lambda j: sympy.log(j + base) ** k * lazy_power(j + base, -s)
    )
