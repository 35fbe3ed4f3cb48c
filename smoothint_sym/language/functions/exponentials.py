"""Powers, exponentials, logarithms and the hyperbolic functions."""

from functools import partial

import sympy
from flint import acb, arb, arb_series
from sympy import S

from smoothint_sym.asymptotics import elementary
from smoothint_sym.asymptotics.coefficients import sign_of
from smoothint_sym.asymptotics.dominance import sign_start
from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.exact import constants
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import arithmetic as a
from smoothint_sym.language.calls import Defined, Function, Names
from smoothint_sym.language.conditions import (
    everywhere,
    nonnegative,
    nonzero,
    positive,
)
from smoothint_sym.language.expression import (
    Constant,
    Expression,
    Undefined,
    applied,
    line_of,
)
from smoothint_sym.language.functions.piecewise import whole_value
from smoothint_sym.language.periodic import cycle, waves_through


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
    Names("exp", r"\exp", "Exp"),
    define=_exponential,
    domain=everywhere,
    is_analytic=True,
    is_increasing=True,
    exact=lambda x: constants.lazy_power(sympy.E, x),
    ball=arb.exp,
    expansion=elementary.exp,
    derivative=sympy.exp,
    series=arb_series.exp,
    complex_ball=acb.exp,
    mpmath=lambda mp, x: mp.exp(x),
)
LOG = Function(
    "log",
    sympy.log,
    Names("log", r"\log", "Log"),
    (1, 2),
    ("ln",),
    define=_logarithm,
    domain=positive,
    is_increasing=True,
    exact=constants.logarithm,
    ball=arb.log,
    expansion=elementary.log,
    edge=_require_positive,
    condition=lambda x: x,
    branch=lambda call, its_sign: call if its_sign > 0 else None,
    derivative=lambda x: 1 / x,
    series=arb_series.log,
    complex_ball=lambda z: z.log(analytic=True),
    mpmath=lambda mp, x: mp.log(x),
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
    if base.top_scale is None and (start := sign_start(exponent)) is not None:
        assert exponent.top_term is not None
        if sign_of(exponent.top_term.coefficient) == 1:  # 0^y = 0 for y > 0
            return base.valid_from(start)
    return elementary.exp(exponent * elementary.log(base, truncation), truncation)


POWER = Function(
    "pow",
    sympy.Pow,
    Names("pow", r"\operatorname{pow}", "Power"),
    (2, 2),
    exact=constants.lazy_power,
    ball=lambda base, exponent: (base.log() * exponent).exp(),
    expansion=_power_expansion,
    edge=_power_at_edge,
    derivative=lambda base, exponent: base**exponent * sympy.log(base),
    series=lambda base, exponent: (base.log() * exponent).exp(),
    complex_ball=lambda base, exponent: (base.log(analytic=True) * exponent).exp(),
    mpmath=lambda mp, base, exponent: mp.power(base, exponent),
)


def power(base: Expression, exponent: Expression) -> Expression:
    if isinstance(exponent, Constant):
        return a.raised(base, exponent.value)
    if not isinstance(base, Constant):
        return POWER(base, exponent)
    if (line := line_of(exponent)) and (base.value != 0 or line == (1, 0)):
        return a.geometric(base.value, *line)
    if not base.symbols and sign(base.value) < 0 and (signs := _signs(exponent)):
        body = signs if base.value == -1 else signs * POWER(a.negated(base), exponent)
        return Defined(POWER, (base, exponent), body)
    return POWER(base, exponent)


def _signs(exponent: Expression) -> Expression | None:
    """(-1)^exponent as a sum of waves, if the exponent is whole and its parity repeats."""
    values = [as_rational(value) for value in cycle(exponent, S(2)) or ()]
    if not values or not all(value.is_Integer for value in values):
        return None
    return waves_through([S.NegativeOne ** (value % 2) for value in values])


def _hyperbolic(sign_of_mirror: int, x: Expression) -> Expression:
    mirror = a.multiplied(EXP(a.negated(x)), Constant(S(sign_of_mirror)))
    return a.multiplied(a.added(EXP(x), mirror), Constant(S.Half))


def _area_sine(x: Expression) -> Expression:
    root = a.raised(a.added(a.raised(x, S(2)), Constant(S.One)), S.Half)
    return LOG(a.added(x, root))


def _area_tangent(x: Expression) -> Expression:
    above, below = (a.added(Constant(S.One), y) for y in (x, a.negated(x)))
    return a.multiplied(LOG(a.divided(above, below)), Constant(S.Half))


FUNCTIONS = (
    EXP,
    LOG,
    Function(
        "coth",
        sympy.coth,
        Names("coth", r"\coth", "Coth"),
        define=lambda x: a.divided(_hyperbolic(1, x), _hyperbolic(-1, x)),
        domain=nonzero,
    ),
    Function(
        "sech",
        sympy.sech,
        Names("sech", r"\operatorname{sech}", "Sech"),
        define=lambda x: a.reciprocal(_hyperbolic(1, x)),
        domain=everywhere,
        is_analytic=True,
    ),
    Function(
        "csch",
        sympy.csch,
        Names("csch", r"\operatorname{csch}", "Csch"),
        define=lambda x: a.reciprocal(_hyperbolic(-1, x)),
        domain=nonzero,
    ),
    Function(
        "acoth",
        sympy.acoth,
        Names("acoth", r"\operatorname{arcoth}", "ArcCoth"),
        spellings=("arccoth", "arcoth", "ArcCoth"),
        define=lambda x: _area_tangent(a.reciprocal(x)),
        domain=lambda x: positive(x**2 - 1),
    ),
    Function(
        "sqrt",
        sympy.sqrt,
        Names("sqrt", r"\sqrt", "Sqrt"),
        spellings=("√",),
        define=lambda x: a.raised(x, S.Half),
        domain=nonnegative,
    ),
    Function(
        "cosh",
        sympy.cosh,
        Names("cosh", r"\cosh", "Cosh"),
        define=partial(_hyperbolic, 1),
        domain=everywhere,
        is_analytic=True,
    ),
    Function(
        "sinh",
        sympy.sinh,
        Names("sinh", r"\sinh", "Sinh"),
        define=partial(_hyperbolic, -1),
        domain=everywhere,
        is_analytic=True,
    ),
    Function(
        "tanh",
        sympy.tanh,
        Names("tanh", r"\tanh", "Tanh"),
        define=lambda x: a.divided(_hyperbolic(-1, x), _hyperbolic(1, x)),
        domain=everywhere,
        is_analytic=True,
    ),
    Function(
        "asinh",
        sympy.asinh,
        Names("asinh", r"\operatorname{arsinh}", "ArcSinh"),
        spellings=("arcsinh", "arsinh", "ArcSinh"),
        define=_area_sine,
        domain=everywhere,
        is_analytic=True,
    ),
    Function(
        "atanh",
        sympy.atanh,
        Names("atanh", r"\operatorname{artanh}", "ArcTanh"),
        spellings=("arctanh", "artanh", "ArcTanh"),
        define=_area_tangent,
        domain=lambda x: positive(1 - x**2),
    ),
)
