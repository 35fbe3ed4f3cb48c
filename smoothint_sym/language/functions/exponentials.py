"""Powers, exponentials, logarithms and the hyperbolic functions."""

from functools import partial

import sympy
from flint import arb
from sympy import S

from smoothint_sym.asymptotics import elementary
from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.exact import constants
from smoothint_sym.exact.real import Real
from smoothint_sym.language import arithmetic as a
from smoothint_sym.language.calls import Function
from smoothint_sym.language.expression import (
    Constant,
    Expression,
    Undefined,
    applied,
    line_of,
)
from smoothint_sym.language.functions.piecewise import whole_value


def _exponential(x: Expression) -> Expression | None:
    if isinstance(x, Constant):
        return a.constant(constants.exponential(x.value))
    line = line_of(x)
    return a.geometric(sympy.E, *line) if line else None


def _require_positive(x: Real) -> None:
    if x.sign() <= 0:
        raise Undefined("a logarithm, which needs a positive argument")


def _logarithm(x: Expression, base: Expression | None = None) -> Expression | None:
    if base is not None:
        return a.divided(LOG(x), LOG(base))
    return a.constant(constants.logarithm(x.value)) if isinstance(x, Constant) else None


EXP = Function(
    "exp",
    sympy.exp,
    define=_exponential,
    exact=lambda x: constants.lazy_power(sympy.E, x),
    ball=arb.exp,
    expansion=elementary.exp,
)
LOG = Function(
    "log",
    sympy.log,
    (1, 2),
    ("ln",),
    define=_logarithm,
    exact=constants.logarithm,
    ball=arb.log,
    expansion=elementary.log,
    edge=_require_positive,
    condition=lambda x: x,
    branch=lambda call, its_sign: call if its_sign > 0 else None,
)


def _power_at_edge(base: Real, exponent: Real) -> Real | None:
    """A base that is not positive: 0^y for y >= 0, and whole powers of a negative number."""
    if (its_sign := base.sign()) > 0:
        return None
    if its_sign == 0:
        if exponent.sign() < 0:
            raise Undefined("a division by zero")
        return Real.of(int(exponent.sign() == 0))
    whole = whole_value(exponent)
    if whole is None:
        raise Undefined("a root of a negative number")
    return applied(pow, constants.lazy_power, [-base, exponent]) * (-1) ** (whole % 2)


def _power_expansion(base: Expansion, exponent: Expansion, truncation: Truncation) -> Expansion:
    return elementary.exp(exponent * elementary.log(base, truncation), truncation)


POWER = Function(
    "pow",
    sympy.Pow,
    (2, 2),
    exact=constants.lazy_power,
    ball=lambda base, exponent: (base.log() * exponent).exp(),
    expansion=_power_expansion,
    edge=_power_at_edge,
)


def power(base: Expression, exponent: Expression) -> Expression:
    if isinstance(exponent, Constant):
        return a.raised(base, exponent.value)
    if isinstance(base, Constant) and (line := line_of(exponent)):
        return a.geometric(base.value, *line)
    return POWER(base, exponent)


def _hyperbolic(sign_of_mirror: int, x: Expression) -> Expression:
    mirror = a.multiplied(EXP(a.negated(x)), Constant(S(sign_of_mirror)))
    return a.multiplied(a.added(EXP(x), mirror), Constant(S.Half))


FUNCTIONS = (
    EXP,
    LOG,
    Function("sqrt", sympy.sqrt, spellings=("√",), define=lambda x: a.raised(x, S.Half)),
    Function("cosh", sympy.cosh, define=partial(_hyperbolic, 1)),
    Function("sinh", sympy.sinh, define=partial(_hyperbolic, -1)),
    Function("tanh", sympy.tanh, define=lambda x: a.divided(_hyperbolic(-1, x), _hyperbolic(1, x))),
)
