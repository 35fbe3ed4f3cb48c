"""The bumps themselves and their integral (§2.3, §4.1)."""

import sympy
from sympy import Expr

from smoothint_sym.encoding.quadrature import integral_by_quadrature
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric import mpmath_route
from smoothint_sym.numeric.cross_check import confirmed
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.records import Claim, Evidence, Finding, Verdict, undecided

_t, _centre, _other = sympy.symbols("t n m", real=True)
_width = sympy.Symbol("delta", positive=True)
_EXPONENT = -((_t - _centre) ** 2) / (2 * _width**2)
_BUMP = sympy.exp(_EXPONENT)
_NEARLY_ORTHOGONAL = sympy.Rational(1, 100)
_NOT_DERIVED = undecided("SymPy did not confirm the identity.")


def _text(constant: Expr) -> str:
    number = confirmed(Real.of(constant), lambda mp: mpmath_route.constant(mp, constant))
    return decimal_text(number, 3)


def _is_primitive(primitive: Expr, function: Expr) -> bool:
    return sympy.expand(primitive.diff(_t) - function) == 0


def _smooth_in_t(_: Case) -> Finding:
    if not (_BUMP.diff(_t) / _BUMP).is_polynomial(_t):
        return _NOT_DERIVED
    return Finding(
        Verdict.HOLDS,
        Evidence.IDENTITY,
        "The derivative of a bump is a polynomial times the bump.",
        argument="By induction so is every higher derivative, and `f_N` is a finite sum of bumps.",
    )


def _generic_oscillations(_: Case) -> Finding:
    wave, chirp = 1 - sympy.cos(_t), sympy.fresnelc(sympy.sqrt(2) * _t) / sympy.sqrt(2)
    turns = sympy.Symbol("k", integer=True)
    swing = wave.subs(_t, (2 * turns + 1) * sympy.pi) - wave.subs(_t, 2 * turns * sympy.pi)
    is_derived = _is_primitive(wave, sympy.sin(_t)) and _is_primitive(
        chirp, sympy.cos(sympy.pi * _t**2)
    )
    if not is_derived or swing == 0:
        return _NOT_DERIVED
    return Finding(
        Verdict.HOLDS,
        Evidence.IDENTITY,
        f"The integral of `sin(t)` from 0 swings by `{swing}` for ever.",
        argument="The paper's other example does have an integral over the line: that of "
        f"`cos(π·t^2)` is `{chirp.subs(_t, sympy.oo) - chirp.subs(_t, -sympy.oo)}`.",
    )


def _local_support(case: Case) -> Finding:
    height = _text(_BUMP.subs({_t: _centre + 1, _width: case.code.delta}))
    reach = _text(case.code.delta * sympy.sqrt(32 * sympy.log(10)))
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"A bump is positive everywhere, and `{height}` at the next centre.",
        f"A bump falls to `10^(-16)` of its height at a distance of about `{reach}`.",
        "At distance `d` a bump has the value `exp(-d^2/(2·δ^2))`, which is never zero.",
    )


def _near_orthogonality(case: Case) -> Finding:
    # The product of two bumps is a constant times a bump of width δ/√2 halfway between them.
    halfway = 2 * _EXPONENT.subs(_centre, (_centre + _other) / 2)
    log_overlap = sympy.expand(_EXPONENT + _EXPONENT.subs(_centre, _other) - halfway)
    if log_overlap.has(_t):
        return _NOT_DERIVED
    overlap = sympy.exp(log_overlap.subs({_centre: 1, _other: 2, _width: case.code.delta}))
    widest = 1 / (2 * sympy.sqrt(-sympy.log(_NEARLY_ORTHOGONAL)))
    is_small = Real.of(overlap) < _NEARLY_ORTHOGONAL
    return Finding(
        Verdict.CONDITIONAL if is_small else Verdict.FAILS,
        Evidence.IDENTITY if is_small else Evidence.COUNTEREXAMPLE,
        f"Neighbours have the normalised inner product `{_text(overlap)}`.",
        f"That product is `exp(-1/(4·δ^2))`: below 1% only for `δ` up to about `{_text(widest)}`.",
        "Completing the square, bumps at `m` and `n` have the normalised inner product "
        "`exp(-(m - n)^2/(4·δ^2))`.",
    )


def _integral_identity(case: Case) -> Finding:
    argument = (_t - _centre) / (sympy.sqrt(2) * _width)
    primitive = _width * sympy.sqrt(sympy.pi / 2) * sympy.erf(argument)
    ends = [primitive.subs(_centre, 0).subs(_t, end) for end in (sympy.oo, -sympy.oo)]
    area = (ends[0] - ends[1]).subs(_width, case.code.delta)
    if not _is_primitive(primitive, _BUMP) or (Real.of(area) - case.code.scale).sign() != 0:
        return _NOT_DERIVED
    value = confirmed(case.I(3), lambda mp: integral_by_quadrature(mp, case.code, 3))
    return Finding(
        Verdict.HOLDS,
        Evidence.IDENTITY,
        f"Quadrature of `f_3` agrees, at `I(3) = {decimal_text(value, 12)}`.",
        argument="A bump has the primitive `δ·√(π/2)·erf((t - n)/(δ·√(2)))`, so its integral is "
        "`δ·√(2π)`. Integration is linear, so the identity is exact for every `δ > 0`: the "
        "assumption that `δ` is small is not needed.",
    )


CLAIMS = (
    Claim("smooth-in-t", "2.3", "`f_N` is infinitely differentiable in `t`.", _smooth_in_t),
    Claim(
        "generic-oscillations",
        "2.3",
        "An oscillating function need not have an integral over the line.",
        _generic_oscillations,
    ),
    Claim("local-support", "2.3", "Each bump has local support.", _local_support),
    Claim("near-orthogonality", "2.3", "The bumps are nearly orthogonal.", _near_orthogonality),
    Claim("integral-identity", "4.1", "`I(N) = δ·√(2π)·S(N)`.", _integral_identity),
)
