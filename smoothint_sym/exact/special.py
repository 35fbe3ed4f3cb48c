"""Values of Γ, ψ, ζ(s, a) and their kin as exact constants, elementary where they can be.

Arguments a whole step apart are brought to one in (0, 1], so that equal constants look equal.
Where that would take many steps the value stays as it is, and only its ball is ever computed.
"""

import math

import sympy
from flint import fmpq, fmpq_poly, fmpz
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import ball, rational, working_precision
from smoothint_sym.exact.constants import lazy_power, require_order
from smoothint_sym.exact.polylog import MAX_POLYNOMIAL_DEGREE, polylog
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.special_balls import (
    Digamma,
    Gamma,
    Hurwitz,
    LogGamma,
    Stieltjes,
    ZetaDerivative,
    gauss_digamma,
)
from smoothint_sym.exact.whole import ceiling_of
from smoothint_sym.exact.zero import height_bits, sign

MAX_DERIVATIVE = 100  # k in ζ^(k) and in the Stieltjes constant γ_k

_MAX_RATIONAL_STEPS = 500  # they add up to one fraction
_MAX_RATIONAL_BITS = 6000
_MAX_IRRATIONAL_STEPS = 8  # each stays a part of the constant
_MAX_CANCELLED_BITS = 256
_GAUSS_DENOMINATORS = (2, 3, 4, 6)


def gamma(x: Expr) -> Expr:
    """Γ(x).

    >>> gamma(sympy.Rational(7, 2))
    15*sqrt(pi)/8
    """
    x = _off_the_poles(x, "Gamma")
    if (steps := _steps(x)) is None:
        return Gamma(x)
    base = x - steps
    value = {S.One: S.One, S.Half: sympy.sqrt(sympy.pi)}.get(base) or Gamma(base)
    passed = sympy.Mul(*_passed(base, steps))
    return value * passed if steps >= 0 else value / passed


def log_gamma(x: Expr) -> Expr:
    """log Γ(x), for x > 0."""
    x = as_rational(x)
    if sign(x) <= 0:
        raise SmoothintError("log Gamma(x) needs x > 0")
    if (steps := _steps(x)) is None:
        return LogGamma(x)
    base = x - steps
    value = {S.One: S.Zero, S.Half: sympy.log(sympy.pi) / 2}.get(base, LogGamma(base))
    return value + sympy.log(sympy.Mul(*_passed(base, steps)))


def digamma(x: Expr) -> Expr:
    """ψ(x) = Γ′(x)/Γ(x).

    >>> digamma(sympy.Rational(3, 2))
    -2*log(2) - EulerGamma + 2
    """
    x = _off_the_poles(x, "digamma")
    if (steps := _steps(x)) is None:
        return Digamma(x)
    passed = sympy.Add(*(1 / y for y in _passed(x - steps, steps)))
    return _digamma_to_one(x - steps) + (passed if steps >= 0 else -passed)


def hurwitz(s: Expr, a: Expr) -> Expr:
    """ζ(s, a) = Σ (n + a)^-s over n >= 0, continued to every s but 1. Whole s allows a < 0.

    >>> hurwitz(sympy.Integer(2), sympy.Rational(1, 4))
    8*Catalan + pi**2
    """
    s, a = _order(s), as_rational(a)
    if s.is_Integer and -MAX_POLYNOMIAL_DEGREE <= s <= 0:
        return _bernoulli_polynomial(1 - s.p, a) / (s - 1)
    a = _off_the_poles(a, "zeta(s, a)")
    if sign(a) < 0 and not s.is_Integer:
        raise SmoothintError("zeta(s, a) needs a > 0 unless s is whole")
    steps = _steps(a, s)
    if steps is None and sign(a) < 0:
        # The sum over all integers n has period 1 in a.
        base = a - ceiling_of(a) + 1
        return hurwitz(s, base) + (-1) ** (s.p % 2) * (hurwitz(s, 1 - base) - hurwitz(s, 1 - a))
    if steps is None:
        return Hurwitz(s, a)
    passed = sympy.Add(
        *(y**-s if s.is_Integer else lazy_power(y, -s) for y in _passed(a - steps, steps))
    )
    return _hurwitz_to_one(s, a - steps) - (passed if steps >= 0 else -passed)


def zeta_derivative(k: int | Expr, s: Expr) -> Expr:
    """The k-th derivative of ζ at s: Σ (-log n)^k/n^s where that converges."""
    k, s = derivative_order(k), _order(s)
    if k == 0:
        return polylog(s, S.One)
    if k == 1 and s == 0:
        return -sympy.log(2 * sympy.pi) / 2
    if k == 1 and s.is_Integer and s < 0 and s.is_even:
        factor = (-1) ** (-s.p // 2) * math.factorial(-s.p) * (2 * sympy.pi) ** s / 2
        return factor * polylog(1 - s, S.One)
    return ZetaDerivative(k, s)


def stieltjes(k: int | Expr) -> Expr:
    """γ_k, the limit of Σ_{n<=N} (log n)^k/n - (log N)^(k+1)/(k+1)."""
    k = derivative_order(k)
    return Stieltjes(k) if k else sympy.EulerGamma


def arctangent(x: Expr) -> Expr:
    """The angle in (-π/2, π/2) whose tangent is x."""
    x = as_rational(x)
    if sign(x) < 0:
        return -arctangent(-x)
    return sympy.pi / 2 - sympy.atan(1 / x) if x.is_Rational and x > 1 else sympy.atan(x)


def _off_the_poles(x: Expr, name: str) -> Expr:
    x = as_rational(x)
    if x.is_Integer and x.p <= 0:
        raise SmoothintError(f"{name} has a pole at 0 and at every negative integer")
    return x


def _order(s: Expr) -> Expr:
    require_order(s := as_rational(s))
    if s == 1:
        raise SmoothintError("zeta has a pole at s = 1")
    return s


def derivative_order(k: int | Expr) -> int:
    """The order of a derivative, held to its limit."""
    order = as_rational(sympy.Integer(k) if isinstance(k, int) else k)
    if not (order.is_Integer and 0 <= order.p <= MAX_DERIVATIVE):
        raise SmoothintError(f"the order must be a whole number from 0 to {MAX_DERIVATIVE}")
    return order.p


def _steps(x: Expr, order: Expr = S.One) -> int | None:
    """The m with x - m in (0, 1], or None if m powers of that order are too long to write."""
    is_rational = x.is_Rational and order.is_Integer
    with working_precision(128):
        if not abs(ball(x)) < (_MAX_RATIONAL_STEPS if is_rational else _MAX_IRRATIONAL_STEPS) + 1:
            return None
        size = abs(float(ball(order)))
    steps = ceiling_of(x) - 1
    if abs(steps) * height_bits(x) * size > _MAX_RATIONAL_BITS:
        return None
    # ζ(s, a) is about a^-s, so subtracting the first terms from ζ(s, a - m) cancels that much.
    return None if steps > 0 and size * math.log2(steps + 1) > _MAX_CANCELLED_BITS else steps


def _passed(base: Expr, steps: int) -> list[Expr]:
    """The lower end of each whole step between ``base`` and ``base + steps``."""
    return [base + j for j in range(min(steps, 0), max(steps, 0))]


def _digamma_to_one(x: Expr) -> Expr:
    """ψ(x) for 0 < x <= 1, by Gauss's digamma theorem where its sines are plain roots."""
    if x == 1:
        return -sympy.EulerGamma
    return gauss_digamma(x) if x.is_Rational and x.q in _GAUSS_DENOMINATORS else Digamma(x)


def _hurwitz_to_one(s: Expr, a: Expr) -> Expr:
    """ζ(s, a) for 0 < a <= 1."""
    if not (a.is_Rational and a.q in (1, 2, 4)):
        return Hurwitz(s, a)
    zeta, twos = polylog(s, S.One), lazy_power(sympy.Integer(2), s)
    if a.q < 4:
        return zeta if a == 1 else (twos - 1) * zeta
    # The values at 1/4 and 3/4 add up to the odd terms of ζ, and differ by Dirichlet's β.
    if s == 2:
        beta = sympy.Catalan
    elif s.is_Integer and s > 0 and s.is_odd:
        euler = abs(int(fmpz.euler_number(s.p - 1)))
        beta = euler * (sympy.pi / 2) ** s / (2 * math.factorial(s.p - 1))
    else:
        return Hurwitz(s, a)
    return twos * (twos - 1) / 2 * zeta + (2 - a.p) * twos**2 / 2 * beta


def bernoulli_coefficients(degree: int, divisor: Expr = S.One) -> list[Expr]:
    """The coefficients of the Bernoulli polynomial over a divisor, the constant term first."""
    return [rational(c) / divisor for c in fmpq_poly.bernoulli_poly(degree).coeffs()]


def _bernoulli_polynomial(degree: int, x: Expr) -> Expr:
    if x.is_Rational:
        return rational(fmpq_poly.bernoulli_poly(degree)(fmpq(x.p, x.q)))
    return sympy.Add(*(c * x**k for k, c in enumerate(bernoulli_coefficients(degree))))
