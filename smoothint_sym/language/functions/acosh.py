"""The inverse hyperbolic cosine: acosh x = log(x + √(x² - 1)) for x >= 1."""

import sympy
from flint import acb, arb, arb_series
from sympy import Expr, S

from smoothint_sym.asymptotics import elementary
from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact import constants
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.calls import NOT_ANALYTIC, Call, ComplexSector, FarOut, Function, Names
from smoothint_sym.language.conditions import (
    nonnegative,
)
from smoothint_sym.language.expression import Constant, Expression, Undefined
from smoothint_sym.language.functions.analytic import disc

_DOMAIN = "acosh, which needs an argument of at least 1"


def _exact(x: Expr) -> Expr:
    if sign(x - 1) < 0:
        raise SmoothintError(f"there is no value of {_DOMAIN}")
    return constants.logarithm(x + constants.power(x**2 - 1, S.Half))


def _edge(x: Real) -> Real | None:
    if (side := (x - 1).sign()) < 0:
        raise Undefined(_DOMAIN)
    return None if side else Real.of(0)


def _branch(call: Call, its_sign: int) -> Expression | None:
    return {1: call, 0: Constant(S.Zero)}.get(its_sign)


def _expansion(x: Expansion, truncation: Truncation) -> Expansion:
    root = elementary.power(x * x - Expansion.constant(S.One), S.Half, truncation)
    return elementary.log(x + root, truncation)


def _series(x: arb_series) -> arb_series:
    if not x[0] > 1:
        raise ValueError("acosh is smooth only above 1")
    return (x + ((x - 1) * (x + 1)).sqrt()).log()


def _far_out(sector: ComplexSector) -> FarOut:
    """|acosh z - log 2z| <= 1/|z|²."""
    return FarOut(arb.const_log2() + disc(sector.least_real**-2), logs=1)


def _complex_ball(z: acb) -> acb:
    return z.acosh() if z.real > 1 else NOT_ANALYTIC


FUNCTIONS = (
    Function(
        "acosh",
        sympy.acosh,
        Names("acosh", r"\operatorname{arcosh}", "ArcCosh"),
        spellings=("arccosh", "arcosh", "ArcCosh"),
        domain=lambda x: nonnegative(x - 1),
        is_increasing=True,
        exact=_exact,
        ball=arb.acosh,
        expansion=_expansion,
        edge=_edge,
        condition=lambda x: x - 1,
        branch=_branch,
        derivative=lambda x: 1 / sympy.sqrt(x**2 - 1),
        series=_series,
        complex_ball=_complex_ball,
        far_out=_far_out,
        mpmath=lambda mp, x: mp.acosh(max(x, 1)),  # 1 may have been computed as slightly less
    ),
)
