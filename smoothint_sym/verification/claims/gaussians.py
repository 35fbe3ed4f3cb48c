"""The bumps themselves and their integral (§2.3, §4.1)."""

from functools import cache

import sympy
from sympy import Expr

from smoothint_sym.encoding.quadrature import integral_by_quadrature
from smoothint_sym.exact.real import Real
from smoothint_sym.verification.case import MAX_QUADRATURE_DIGITS, Case
from smoothint_sym.verification.cross_checked import CrossChecked
from smoothint_sym.verification.numbering import subscript
from smoothint_sym.verification.records import (
    INDEPENDENT,
    NOT_DERIVED,
    Claim,
    Evidence,
    Finding,
    Rule,
    Verdict,
    holds,
    when,
)
from smoothint_sym.verification.series_properties import NarrowBumps

_t, _centre, _other = sympy.symbols("t n m", real=True)
_width = sympy.Symbol("delta", positive=True)
_EXPONENT = -((_t - _centre) ** 2) / (2 * _width**2)
_WAVE = sympy.sin(_t)
_SMALL = sympy.Rational(1, 100)  # what "local" and "nearly" are read to allow
# The logarithms of a bump at the next centre, and of the overlap of two neighbours. Their product
# is a constant times a bump of width δ/√2 halfway between them.
_AT_NEXT_CENTRE = _EXPONENT.subs(_t, _centre + 1)
_HALFWAY = 2 * _EXPONENT.subs(_centre, (_centre + _other) / 2)
_OVERLAP = sympy.expand(_EXPONENT + _EXPONENT.subs(_centre, _other) - _HALFWAY)
_NEIGHBOURS_OVERLAP = _OVERLAP.subs({_centre: 1, _other: 2})


def _is_primitive(primitive: Expr, function: Expr) -> bool:
    return bool(sympy.expand(primitive.diff(_t) - function) == 0)


def _smooth_in_t(_: Case) -> Finding:
    if not _EXPONENT.diff(_t).is_polynomial(_t):
        return NOT_DERIVED
    return holds(
        Evidence.IDENTITY,
        "The derivative of a bump is a polynomial times the bump.",
        "By induction so is every higher derivative, and `f_N` is a finite sum of bumps.",
    )


def _generic_oscillations(_: Case) -> Finding:
    wave, chirp = 1 - sympy.cos(_t), sympy.fresnelc(sympy.sqrt(2) * _t) / sympy.sqrt(2)
    if not _is_primitive(wave, _WAVE) or not _is_primitive(chirp, sympy.cos(sympy.pi * _t**2)):
        return NOT_DERIVED
    turns = sympy.Symbol("k", integer=True)
    swing = wave.subs(_t, (2 * turns + 1) * sympy.pi) - wave.subs(_t, 2 * turns * sympy.pi)
    return holds(
        Evidence.IDENTITY,
        f"The integral of `sin(t)` from 0 swings by `{swing}` for ever.",
        note="The paper's other example does have an integral over the line: that of "
        f"`cos(π·t^2)` is `{chirp.subs(_t, sympy.oo) - chirp.subs(_t, -sympy.oo)}`.",
    )


def _widest(logarithm: Expr) -> Expr:
    """The δ at which exp(logarithm) is 1%, for a logarithm that is a multiple of -1/δ²."""
    return sympy.sqrt(logarithm.subs(_width, 1) / sympy.log(_SMALL))


@cache
def _smallness(logarithm: Expr) -> Rule:
    widest = _widest(logarithm)
    text = f"1/sqrt({-1 / logarithm.subs(_width, 1)}·log({1 / _SMALL}))"
    return Rule(when(Verdict.HOLDS, NarrowBumps(f"`δ < {text}`", f"`δ ≥ {text}`", widest)))


def _is_small(case: Case, logarithm: Expr, name: str, argument: str, note: str) -> Finding:
    """The finding on the claim that exp(logarithm) is below 1%."""
    witness = f"{name} `{case.text(sympy.exp(logarithm.subs(_width, case.code.delta)), 3)}`."
    if _smallness(logarithm).verdict(case) == Verdict.HOLDS:
        return holds(Evidence.IDENTITY, witness, argument, note)
    correction = f"That is below 1% only for `δ` up to about `{case.text(_widest(logarithm), 3)}`."
    return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, argument, note=note)


def _local_support(case: Case) -> Finding:
    return _is_small(
        case,
        _AT_NEXT_CENTRE,
        "At the next centre, a bump of height 1 has the value",
        "At distance `d` a bump has the value `exp(-d^2/(2·δ^2))`.",
        "Local is read as below 1% from the next centre on. A Gaussian is nowhere zero, so its "
        "support in the strict sense is the whole line.",
    )


def _near_orthogonality(case: Case) -> Finding:
    if _OVERLAP.has(_t):
        return NOT_DERIVED
    return _is_small(
        case,
        _NEIGHBOURS_OVERLAP,
        "Neighbours have the normalised inner product",
        "Completing the square, bumps at `m` and `n` have the normalised inner product "
        "`exp(-(m - n)^2/(4·δ^2))`.",
        "Nearly is read as a normalised inner product below 1%.",
    )


def has_the_claimed_area(case: Case) -> bool:
    """Whether SymPy confirms that a bump integrates to the δ√(2π) that the encoding uses."""
    argument = (_t - _centre) / (sympy.sqrt(2) * _width)
    primitive = _width * sympy.sqrt(sympy.pi / 2) * sympy.erf(argument)
    ends = [primitive.subs(_centre, 0).subs(_t, end) for end in (sympy.oo, -sympy.oo)]
    area = Real.of((ends[0] - ends[1]).subs(_width, case.code.delta))
    return _is_primitive(primitive, sympy.exp(_EXPONENT)) and (area - case.code.scale).sign() == 0


def _integral_identity(case: Case) -> Finding:
    if not has_the_claimed_area(case):
        return NOT_DERIVED
    n = case.nth(3)
    value = CrossChecked(case.I(n), lambda mp: integral_by_quadrature(mp, case.code, n))
    shown = case.text(value, 12, MAX_QUADRATURE_DIGITS)
    return holds(
        Evidence.IDENTITY,
        f"Quadrature of `f{subscript(n)}` agrees, at `I({n}) = {shown}`.",
        "A bump has the primitive `δ·√(π/2)·erf((t - n)/(δ·√(2)))`, so its integral is `δ·√(2π)`, "
        "and integration is linear.",
        "The identity is exact for every `δ > 0`, so the paper need not assume that `δ` is small.",
    )


CLAIMS = (
    Claim(
        "smooth-in-t",
        "2.3",
        "`f_N` is infinitely differentiable in `t`.",
        _smooth_in_t,
        for_every_family="`f_N` is a finite sum of Gaussians, whatever the `a_n` are.",
    ),
    Claim(
        "generic-oscillations",
        "2.3",
        "An oscillating function need not have an integral over the line.",
        _generic_oscillations,
        for_every_family=INDEPENDENT,
    ),
    Claim(
        "local-support",
        "2.3, 4.2",
        "Each bump is local, so distant terms hardly interact.",
        _local_support,
        rule=_smallness(_AT_NEXT_CENTRE),
    ),
    Claim(
        "near-orthogonality",
        "2.3",
        "The bumps are nearly orthogonal.",
        _near_orthogonality,
        rule=_smallness(_NEIGHBOURS_OVERLAP),
    ),
    Claim(
        "integral-identity",
        "4.1, 7.3",
        "`I(N) = δ·√(2π)·S(N)`.",
        _integral_identity,
        is_main=True,
        for_every_family="Each bump has the integral `δ·√(2π)`, whatever the `a_n` are.",
    ),
)
