"""Periodic sequences that are not typed as waves, such as (-1)^(N(N+1)/2) or cos(πN²/4)."""

import math
from collections.abc import Sequence
from functools import lru_cache

import sympy
from sympy import Expr, S

from smoothint_sym.asymptotics.wave import Wave
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined

_MAX_PERIOD = 24
_MAX_DEGREE = 12


@lru_cache(maxsize=256)
def cycle(x: e.Expression, modulus: Expr) -> tuple[Expr, ...] | None:
    """x(0), x(1), … up to where x first repeats modulo ``modulus``; None if that is not shown."""
    if x.symbols or (found := _quasi_polynomial(x)) is None:
        return None
    step, degree = found
    if step > _MAX_PERIOD or degree > _MAX_DEGREE:
        return None
    value = lru_cache(maxsize=None)(x.exact_at)
    for period in range(step, _MAX_PERIOD + 1, step):
        # A polynomial of degree d takes whole values on a class if it does at d + 1 neighbours.
        rises = (value(n + period) - value(n) for n in range(step * (degree + 1)))
        if all(as_rational(rise / modulus).is_Integer for rise in rises):
            return tuple(map(value, range(period)))
    return None


def _quasi_polynomial(x: e.Expression) -> tuple[int, int] | None:
    """(m, d) where x is a polynomial of degree at most d on each residue class modulo m."""
    match x:
        case e.Constant() | e.Index():
            return 1, int(isinstance(x, e.Index))
        case e.Geometric(ratio):
            return (x.period, 0) if ratio in (1, -1) else None
        case e.Sinusoid(wave):
            return (wave.period, 0) if wave.period else None
    shapes = [shape for part in x.children if (shape := _quasi_polynomial(part))]
    if len(shapes) < len(x.children):
        return None
    step, degrees = math.lcm(*(m for m, _ in shapes)), [d for _, d in shapes]
    match x:
        case e.Sum() | Defined():
            return step, max(degrees, default=0)
        case e.Product():
            return step, sum(degrees)
        case e.Power(_, exponent) if exponent.is_Integer and exponent >= 0:
            return step, degrees[0] * int(exponent)
        case Call(function, (inner,)) if function.name == "floor":
            fractions = cycle(inner, S.One)
            return (len(fractions), degrees[0]) if fractions else None
    return None


def waves_through(values: Sequence[Expr]) -> e.Expression:
    """The sum of waves that takes these values at N = 0, 1, … and then repeats them."""
    period = len(values)
    parts: list[e.Expression] = []
    for k in range(period // 2 + 1):
        turn = sympy.Rational(2 * k, period)
        is_real = turn in (0, 1)  # then it has no sine, and no conjugate to double it
        for wave in [Wave(turn)] if is_real else [Wave(turn), Wave(turn, True)]:
            total = sympy.Add(*(value * wave.at(n) for n, value in enumerate(values)))
            if (c := as_rational(sympy.expand(total * (2 - is_real) / period))) != 0:
                parts.append(
                    (e.Geometric(S.NegativeOne**turn) if is_real else e.Sinusoid(wave)) * c
                )
    return e.Sum(tuple(parts)) if parts else e.Constant(S.Zero)
