"""Γ and its kin: factorials, binomials, rising factorials and harmonic numbers."""

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.asymptotics import stirling
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact import special
from smoothint_sym.exact.real import Real
from smoothint_sym.language import arithmetic as a
from smoothint_sym.language.calls import Function
from smoothint_sym.language.expression import (
    Constant,
    Expression,
    Undefined,
    line_of,
)
from smoothint_sym.language.functions.exponentials import power
from smoothint_sym.language.functions.piecewise import whole_value

_MAX_WRITTEN_FACTORS = 100
_ONE, _HALF = Constant(S.One), Constant(S.Half)


def _is_pole(x: Real) -> bool:
    return x.sign() <= 0 and whole_value(x) is not None


def _off_the_poles(x: Real) -> None:
    if _is_pole(x):
        raise Undefined("a pole of Γ, such as the factorial of a negative integer")


GAMMA = Function(
    "Gamma",
    sympy.gamma,
    spellings=("Γ",),
    exact=special.gamma,
    ball=arb.gamma,
    expansion=stirling.gamma,
    edge=_off_the_poles,
)
RECIPROCAL_GAMMA = Function(
    "rgamma",
    lambda x: 1 / sympy.gamma(x),
    exact=lambda x: 1 / special.gamma(x),
    ball=arb.rgamma,
    expansion=stirling.reciprocal_gamma,
    edge=lambda x: Real.of(0) if _is_pole(x) else None,
)
DIGAMMA = Function(
    "digamma",
    sympy.digamma,
    exact=special.digamma,
    ball=arb.digamma,
    expansion=stirling.digamma,
    edge=_off_the_poles,
)


def _plus(x: Expression, k: int | Expr) -> Expression:
    return a.added(x, Constant(S(k)))


def _short_count(x: Expression) -> int | None:
    count = x.value if isinstance(x, Constant) else S.Half
    return int(count) if count.is_Integer and 0 <= count <= _MAX_WRITTEN_FACTORS else None


def _rising(x: Expression, count: Expression) -> Expression:
    """x(x + 1)···(x + count - 1) = Γ(x + count)/Γ(x)."""
    if (short := _short_count(count)) is not None:
        return a.multiplied(*(_plus(x, k) for k in range(short)))
    if isinstance(x, Constant) and x.value.is_Integer and x.value <= 0:
        # Both Γ have a pole, so count downwards: (-m)_k = (-1)^k·m!/(m - k)!.
        top = _plus(a.negated(x), 1)
        signs = power(Constant(S.NegativeOne), count)
        return a.multiplied(signs, GAMMA(top), RECIPROCAL_GAMMA(a.added(top, a.negated(count))))
    return a.multiplied(GAMMA(a.added(x, count)), RECIPROCAL_GAMMA(x))


def _binomial(top: Expression, bottom: Expression) -> Expression:
    below = RECIPROCAL_GAMMA(_plus(bottom, 1))
    if (short := _short_count(bottom)) is not None:
        return a.multiplied(*(_plus(top, -k) for k in range(short)), below)
    if isinstance(top, Constant) and not isinstance(bottom, Constant):
        signs = power(Constant(S.NegativeOne), bottom)
        return a.multiplied(signs, _rising(a.negated(top), bottom), below)
    gap = _plus(a.added(top, a.negated(bottom)), 1)
    return a.multiplied(GAMMA(_plus(top, 1)), below, RECIPROCAL_GAMMA(gap))


def _double_factorial(x: Expression) -> Expression:
    """x!! = 2^(x/2)·Γ(x/2 + 1), times √(2/π) for odd x."""
    half = a.multiplied(x, _HALF)
    even = a.multiplied(power(Constant(S(2)), half), GAMMA(_plus(half, 1)))
    root, signs = sympy.sqrt(2 / sympy.pi), power(Constant(S.NegativeOne), x)
    if (line := line_of(x)) and line[0].is_even and line[1].is_Integer:
        return a.multiplied(even, Constant(root ** (line[1] % 2)))
    swing = a.multiplied(signs, Constant((1 - root) / 2))
    return a.multiplied(even, _plus(swing, (1 + root) / 2))


def _harmonic(x: Expression, order: Expression = _ONE) -> Expression:
    if order == _ONE:
        return _plus(DIGAMMA(_plus(x, 1)), sympy.EulerGamma)
    values = a.values_of(x, order)
    if values is None:
        raise SmoothintError("a harmonic number of higher order needs the index m*N + k")
    return a.constant(special.hurwitz(values[1], S.One) - special.hurwitz(values[1], values[0] + 1))


FUNCTIONS = (
    GAMMA,
    DIGAMMA,
    Function("factorial", sympy.factorial, spellings=("fac",), define=lambda x: GAMMA(_plus(x, 1))),
    Function("factorial2", sympy.factorial2, spellings=("fac2",), define=_double_factorial),
    Function("binomial", sympy.binomial, (2, 2), ("comb", "binom"), _binomial),
    Function(
        "rising",
        sympy.RisingFactorial,
        (2, 2),
        ("rf", "pochhammer", "Pochhammer", "RisingFactorial", "poch"),
        _rising,
    ),
    Function("harmonic", sympy.harmonic, (1, 2), ("HarmonicNumber",), _harmonic),
)
