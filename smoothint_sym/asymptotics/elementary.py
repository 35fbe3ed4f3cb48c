"""Powers, log, exp, waves and the other elementary functions of an expansion."""

from functools import reduce

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.asymptotics import taylor
from smoothint_sym.asymptotics.coefficients import (
    HALF,
    ONE,
    coefficient_of,
    constant_of,
    enclosure,
    inverse,
    is_exact,
    sign_of,
)
from smoothint_sym.asymptotics.dominance import amplitudes, sign_start
from smoothint_sym.asymptotics.expansion import (
    Expansion,
    NoExpansion,
    Summand,
    TooCoarse,
    Truncation,
)
from smoothint_sym.asymptotics.scale import INDEX, LOG, LOGLOG, UNIT, Scale
from smoothint_sym.asymptotics.wave import FLAT, Wave, wave_of
from smoothint_sym.exact import constants, special
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.zero import sign

_MAX_EXACT_POWER = 8  # of a sum; higher ones are cut at the order asked for


def wave(of: Wave, truncation: Truncation) -> Expansion:
    """The wave, or its value where the residue class makes it a constant."""
    return Expansion.of([Summand(ONE, UNIT, of)]).on_class(truncation.residue, truncation.modulus)


def power(x: Expansion, exponent: Expr, truncation: Truncation) -> Expansion:
    """x^exponent. Unless the exponent is whole, x must end up positive or be zero."""
    if exponent.is_Integer and exponent >= 0:
        return _whole_power(x, int(exponent), truncation)
    if x.top_scale is None and sign(exponent) > 0:
        return x
    c, scale, u = _factored(x)
    if sign(c) < 0 and not exponent.is_Integer:
        raise NoExpansion("the base of a fractional power ends up negative")
    factor = constants.lazy_power(sign(c) * c, exponent) * (sign(c) if exponent.is_odd else 1)
    series = taylor.composed(taylor.binomial_series(exponent), u, truncation)
    return series.scaled(coefficient_of(factor), scale**exponent)


def _whole_power(x: Expansion, times: int, truncation: Truncation) -> Expansion:
    result = Expansion.of([Summand(ONE, UNIT)], start=max(x.start, truncation.start))
    for bit in bin(times)[2:]:
        result = result * result * x if bit == "1" else result * result
        if times > _MAX_EXACT_POWER and result.top_scale is not None:
            result = result.cut(result.top_scale.raised(-truncation.order))
    return result


def _factored(x: Expansion) -> tuple[Expr, Scale, Expansion]:
    """(c, σ, u) with x = c·σ·(1 + u), where c·σ is the largest term."""
    top = x.top_term
    if x.top_scale is None:
        raise NoExpansion("a divisor or the argument of a logarithm is zero")
    if top is None or not is_exact(top.coefficient) or x.top_scale.compare(top.scale) > 0:
        raise TooCoarse("the largest term of a divisor, a base or a logarithm was not found")
    if top.wave != FLAT:
        raise NoExpansion("a divisor, a base or the argument of a logarithm keeps changing sign")
    u = x.without(top.scale, FLAT).scaled(inverse(top.coefficient), top.scale**-1)
    return constant_of(top.coefficient), top.scale, u


def log(x: Expansion, truncation: Truncation) -> Expansion:
    c, scale, u = _factored(x)
    if sign(c) < 0:
        raise NoExpansion("the argument of a logarithm ends up negative")
    if scale.loglogs != 0:
        raise NoExpansion("logarithms are nested more than two deep")
    parts = [(UNIT, constants.logarithm(c)), *scale.logarithm]
    large = Expansion.of(Summand(coefficient_of(d), inner) for inner, d in parts)
    return large + taylor.composed(taylor.LOG1P, u, truncation)


def _apart(x: Expansion) -> tuple[list[Summand], Expr, Expansion]:
    """Split x into the terms that grow, the constant term, and the bounded rest."""
    large = [term for term in x.terms if term.scale.trend > 0]
    constant = x.coefficient(UNIT)
    # More powers of N never bring down an error that is as exponentially large as x itself.
    if (
        large
        and large[0].scale.rate.trend > 0
        and large[0].scale.rate in {s.rate for s in x.errors}
    ):
        raise NoExpansion("an exponent or an angle grows too fast to be expanded")
    if any(scale.trend > 0 for scale in x.errors) or not all(
        is_exact(c) for c in (constant, *(term.coefficient for term in large))
    ):
        raise TooCoarse("an exponent or an angle is not known down to its constant term")
    rest = reduce(lambda left, term: left.without(term.scale, term.wave), large, x)
    return large, constant_of(constant), rest.without(UNIT, FLAT)


def exp(x: Expansion, truncation: Truncation) -> Expansion:
    large, constant, u = _apart(x)
    if any(term.wave != FLAT for term in large):
        raise NoExpansion("an exponent swings ever more widely")
    parts = {term.scale: as_rational(constant_of(term.coefficient)) for term in large}
    ratio = as_rational(constants.lazy_power(sympy.E, parts.pop(INDEX, S.Zero)))
    powers = parts.pop(LOG, S.Zero), parts.pop(LOGLOG, S.Zero)
    scale = Scale(ratio, *powers, exponent=frozenset(parts.items()))
    factor = coefficient_of(constants.lazy_power(sympy.E, constant))
    return taylor.composed(taylor.EXP, u, truncation).scaled(factor, scale)


def cos(x: Expansion, truncation: Truncation) -> Expansion:
    """cos(θN + φ + u) by the addition formulas. For another angle, only |cos| <= 1 is used."""
    large, phase, u = _apart(x)
    if any((term.scale, term.wave) != (INDEX, FLAT) for term in large):
        return Expansion.of((), {UNIT: arb(1)}, x.start)
    turn = constant_of(x.coefficient(INDEX)) / sympy.pi
    cos_n, sin_n = (
        wave(shape, truncation).scaled(ONE * factor)
        for factor, shape in (wave_of(turn), wave_of(turn, True))
    )
    cos_phase, sin_phase = coefficient_of(sympy.cos(phase)), coefficient_of(sympy.sin(phase))
    cos_main = cos_n.scaled(cos_phase) - sin_n.scaled(sin_phase)
    sin_main = sin_n.scaled(cos_phase) + cos_n.scaled(sin_phase)
    cos_u, sin_u = (taylor.composed(series, u, truncation) for series in (taylor.COS, taylor.SIN))
    return cos_main * cos_u - sin_main * sin_u


def sin(x: Expansion, truncation: Truncation) -> Expansion:
    return cos(x - Expansion.constant(sympy.pi / 2), truncation)


def atan(x: Expansion, truncation: Truncation) -> Expansion:
    if x.top_scale is not None and x.top_scale.trend > 0:  # atan x = ±π/2 - atan(1/x)
        limit = Expansion.constant(sign(_factored(x)[0]) * sympy.pi / 2)
        return limit - taylor.composed(taylor.ATAN, power(x, S.NegativeOne, truncation), truncation)
    # atan x = atan c + atan((x - c)/(1 + c·x)), as 1 + c·x > 0 from the reciprocal's start on.
    _, c, u = _apart(x)
    below = Expansion.constant(S.One) + x.scaled(coefficient_of(c))
    small = u * power(below, S.NegativeOne, truncation)
    return Expansion.constant(special.arctangent(c)) + taylor.composed(
        taylor.ATAN, small, truncation
    )


def absolute(x: Expansion, truncation: Truncation) -> Expansion:
    """±x once its sign is fixed; failing that, only a bound on its size."""
    start = sign_start(x, truncation.start)
    if start is not None and x.top_term is not None:
        return x.valid_from(start).scaled(ONE * (sign_of(x.top_term.coefficient) or 0))
    bounds = amplitudes(x)
    for c, scale, shape in x.terms:
        if shape == FLAT:
            bounds[scale] = bounds.get(scale, arb(0)) + enclosure(c).abs_upper()
    return Expansion.of((), bounds, x.start)


def floor(x: Expansion, _: Truncation) -> Expansion:
    """The floor as x - 1/2, with an error of 1/2."""
    return x + Expansion.of([Summand(-HALF, UNIT)], {UNIT: arb(HALF)})
