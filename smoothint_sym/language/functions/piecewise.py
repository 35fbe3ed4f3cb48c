"""Functions with corners or jumps: abs, min, max, floor and ceiling."""

from functools import reduce

import sympy
from flint import arb
from sympy import S

from smoothint_sym.asymptotics import elementary
from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact import constants
from smoothint_sym.exact.balls import dyadic, nearest_whole
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import arithmetic as a
from smoothint_sym.language.calls import MANY, Call, Function
from smoothint_sym.language.expression import (
    Absolute,
    Constant,
    Expression,
)


def whole_value(x: Real) -> int | None:
    assert x.exact is not None
    whole = floor_of(x.exact())
    return whole if (x - whole).sign() == 0 else None


def _floor_at(x: Real) -> Real:
    for _, value in x.enclosures(96):
        if value.is_finite() and value.rad() < 0.25:
            nearest = nearest_whole(*dyadic(value)) if abs(value) > 0.25 else 0
            return Real.of(nearest - (x < nearest))
    raise SmoothintError("a number is too large for its whole part to be found")


FLOOR = Function(
    "floor",
    sympy.floor,
    exact=lambda x: S(floor_of(x)),
    ball=arb.floor,
    expansion=elementary.floor,
    edge=_floor_at,
)


def _extreme(name: str, direction: int) -> Function:
    """The larger of two for direction 1, the smaller for -1: (x + y ± |x - y|)/2."""

    def expansion(x: Expansion, y: Expansion, truncation: Truncation) -> Expansion:
        gap = elementary.absolute(x - y, truncation) * Expansion.constant(S(direction))
        return (x + y + gap) * Expansion.constant(S.Half)

    def branch(call: Call, its_sign: int) -> Expression:
        return call.arguments[its_sign != direction]

    function: Function = Function(
        name,
        getattr(sympy, name.title()),
        (2, MANY),
        define=lambda *x: reduce(function, x) if len(x) > 2 else None,
        exact=lambda x, y: x if sign(x - y) == direction else y,
        ball=getattr(arb, name),
        expansion=expansion,
        condition=lambda x, y: x - y,
        branch=branch,
    )
    return function


def _absolute(x: Expression) -> Expression:
    return Constant(constants.absolute(x.value)) if isinstance(x, Constant) else Absolute(x)


FUNCTIONS = (
    FLOOR,
    _extreme("min", -1),
    _extreme("max", 1),
    Function("abs", sympy.Abs, spellings=("fabs",), define=_absolute),
    Function(
        "ceiling",
        sympy.ceiling,
        spellings=("ceil",),
        define=lambda x: a.negated(FLOOR(a.negated(x))),
    ),
)
