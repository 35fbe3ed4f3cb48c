"""Functions with corners or jumps: abs, min, max, floor and ceiling."""

from functools import reduce

import sympy
from flint import acb, arb, arb_series
from sympy import S

from smoothint_sym.asymptotics import elementary
from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.exact import constants
from smoothint_sym.exact.balls import ball_sign
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import arithmetic as a
from smoothint_sym.language.calls import MANY, NOT_ANALYTIC, Call, Function, Names
from smoothint_sym.language.conditions import (
    everywhere,
)
from smoothint_sym.language.expression import (
    Absolute,
    Constant,
    Expression,
)


def whole_value(x: Real) -> int | None:
    whole = floor_of(x)
    return whole if (x - whole).sign() == 0 else None


def _floor_series(x: arb_series) -> arb_series:
    whole = x[0].floor()
    if not (whole.is_exact() and x[0] > whole):
        raise ValueError("floor may jump here")
    return arb_series([whole])


FLOOR = Function(
    "floor",
    sympy.floor,
    Names("floor", r"\operatorname{floor}", "Floor"),
    domain=everywhere,
    exact=lambda x: S(floor_of(x)),
    ball=arb.floor,
    expansion=elementary.floor,
    edge=lambda x: Real.of(floor_of(x)),
    derivative=lambda _: S.Zero,
    series=_floor_series,
    complex_ball=lambda z: z.real_floor(analytic=True),
    mpmath=lambda mp, x: mp.floor(x),
)


def _extreme(name: str, direction: int) -> Function:
    """The larger of two for direction 1, the smaller for -1: (x + y ± |x - y|)/2."""

    def expansion(x: Expansion, y: Expansion, truncation: Truncation) -> Expansion:
        gap = elementary.absolute(x - y, truncation) * Expansion.constant(S(direction))
        return (x + y + gap) * Expansion.constant(S.Half)

    def branch(call: Call, its_sign: int) -> Expression:
        return call.arguments[its_sign != direction]

    def series(x: arb_series, y: arb_series) -> arb_series:
        if not (side := ball_sign((x - y)[0])):
            raise ValueError(f"{name} may have a corner here")
        return x if side == direction else y

    def complex_ball(x: acb, y: acb) -> acb:
        if not (side := ball_sign((x - y).real)):
            return NOT_ANALYTIC
        return x if side == direction else y

    function: Function = Function(
        name,
        getattr(sympy, name.title()),
        Names(name, rf"\{name}", name.title()),
        (2, MANY),
        define=lambda *x: reduce(function, x) if len(x) > 2 else None,
        domain=everywhere,
        exact=lambda x, y: x if sign(x - y) == direction else y,
        ball=getattr(arb, name),
        expansion=expansion,
        condition=lambda x, y: x - y,
        branch=branch,
        derivative=lambda x, y: (1 + direction * sympy.sign(y - x)) / 2,
        series=series,
        complex_ball=complex_ball,
        mpmath=lambda _, x, y: x if (x - y) * direction > 0 else y,
    )
    return function


def _absolute(x: Expression) -> Expression:
    return Constant(constants.absolute(x.value)) if isinstance(x, Constant) else Absolute(x)


FUNCTIONS = (
    FLOOR,
    _extreme("min", -1),
    _extreme("max", 1),
    Function(
        "abs",
        sympy.Abs,
        Names("abs", r"\operatorname{abs}", "Abs"),
        spellings=("fabs",),
        define=_absolute,
        domain=everywhere,
    ),
    Function(
        "ceiling",
        sympy.ceiling,
        Names("ceiling", r"\operatorname{ceiling}", "Ceiling"),
        spellings=("ceil",),
        define=lambda x: a.negated(FLOOR(a.negated(x))),
        domain=everywhere,
    ),
)
