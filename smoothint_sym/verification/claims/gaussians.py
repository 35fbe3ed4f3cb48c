"""The bumps themselves and their integral (§2.3, §4.1)."""

import sympy
from sympy import Expr

from smoothint_sym.encoding.quadrature import integral_by_quadrature
from smoothint_sym.exact.real import Real
from smoothint_sym.verification.case import MAX_QUADRATURE_DIGITS, Case
from smoothint_sym.verification.numbering import subscript
from smoothint_sym.verification.records import (
    NOT_DERIVED,
    Claim,
    Evidence,
    Finding,
    Verdict,
    holds,
)
from smoothint_sym.verification.twofold import Twofold

_t, _centre, _other = sympy.symbols("t n m", real=True)
_width = sympy.Symbol("delta", positive=True)
_EXPONENT = -((_t - _centre) ** 2) / (2 * _width**2)
_WAVE = sympy.sin(_t)
_SMALL = sympy.Rational(1, 100)  # what "local" and "nearly" are read to allow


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


def _is_small(case: Case, logarithm: Expr, name: str, argument: str, note: str) -> Finding:
    """Whether exp(logarithm), where the logarithm is a multiple of -1/δ², is below 1%."""
    size = sympy.exp(logarithm.subs(_width, case.code.delta))
    witness = f"{name} `{case.text(size, 3)}`."
    if Real.of(size) < _SMALL:
        return holds(Evidence.IDENTITY, witness, argument, note)
    widest = sympy.sqrt(logarithm.subs(_width, 1) / sympy.log(_SMALL))
    correction = f"That is below 1% only for `δ` up to about `{case.text(widest, 3)}`."
    return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, argument, note=note)


def _local_support(case: Case) -> Finding:
    return _is_small(
        case,
        _EXPONENT.subs(_t, _centre + 1),
        "At the next centre, a bump of height 1 has the value",
        "At distance `d` a bump has the value `exp(-d^2/(2·δ^2))`.",
        "Local is read as below 1% from the next centre on. A Gaussian is nowhere zero, so its "
        "support in the strict sense is the whole line.",
    )


def _near_orthogonality(case: Case) -> Finding:
    # The product of two bumps is a constant times a bump of width δ/√2 halfway between them.
    halfway = 2 * _EXPONENT.subs(_centre, (_centre + _other) / 2)
    log_overlap = sympy.expand(_EXPONENT + _EXPONENT.subs(_centre, _other) - halfway)
    if log_overlap.has(_t):
        return NOT_DERIVED
    return _is_small(
        case,
        log_overlap.subs({_centre: 1, _other: 2}),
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
    value = Twofold(case.I(n), lambda mp: integral_by_quadrature(mp, case.code, n))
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
    ),
    Claim(
        "generic-oscillations",
        "2.3",
        "An oscillating function need not have an integral over the line.",
        _generic_oscillations,
    ),
    Claim(
        "local-support",
        "2.3, 4.2",
        "Each bump is local, so distant terms hardly interact.",
        _local_support,
    ),
    Claim(
        "near-orthogonality",
        "2.3",
        "The bumps are nearly orthogonal.",
        _near_orthogonality,
    ),
    Claim(
        "integral-identity",
        "4.1, 7.3",
        "`I(N) = δ·√(2π)·S(N)`.",
        _integral_identity,
        is_main=True,
    ),
)
