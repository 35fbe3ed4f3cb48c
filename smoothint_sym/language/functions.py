"""The functions of the language. Each is taught here once; the rest of the package asks it."""

from collections.abc import Callable
from functools import partial, reduce

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.asymptotics import elementary, stirling
from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.asymptotics.wave import wave_of
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact import constants, special
from smoothint_sym.exact.balls import dyadic, nearest_whole
from smoothint_sym.exact.disguise import undisguised
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import arithmetic as a
from smoothint_sym.language.calls import Call, Function
from smoothint_sym.language.expression import (
    Absolute,
    Constant,
    Expression,
    Geometric,
    Sinusoid,
    Undefined,
    applied,
    line_of,
)

MANY = 1000
_MAX_WRITTEN_FACTORS = 100
_ONE, _HALF = Constant(S.One), Constant(S.Half)

# Powers, exponentials and logarithms.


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
    whole = _whole_value(exponent)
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
    return a.multiplied(a.added(EXP(x), mirror), _HALF)


# Waves.


def _sinusoid(is_sine: bool, x: Expression) -> Expression | None:
    """cos(θN + φ) or the sine, as multiples of cos θN and sin θN."""
    line = None if isinstance(x, Constant) else line_of(x)
    if line is None or line[0].free_symbols:
        return None
    cos, sin = sympy.cos(line[1]), sympy.sin(line[1])
    parts = []
    for of_sine, c in ((False, sin), (True, cos)) if is_sine else ((False, cos), (True, -sin)):
        factor, wave = wave_of(line[0] / sympy.pi, of_sine)
        shape = Geometric(S.NegativeOne**wave.turn) if wave.turn in (0, 1) else Sinusoid(wave)
        parts += [shape * (c * factor)] if c * factor != 0 else []
    return a.added(*parts)


COS, SIN = (
    Function(
        name,
        getattr(sympy, name),
        define=partial(_sinusoid, name == "sin"),
        exact=getattr(sympy, name),
        ball=getattr(arb, name),
        expansion=getattr(elementary, name),
    )
    for name in ("cos", "sin")
)

# Whole parts and extremes.


def _whole_value(x: Real) -> int | None:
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


# Γ and its kin.


def _is_pole(x: Real) -> bool:
    return x.sign() <= 0 and _whole_value(x) is not None


def _off_the_poles(x: Real) -> None:
    if _is_pole(x):
        raise Undefined("a pole of Γ, such as the factorial of a negative integer")


GAMMA = Function(
    "Gamma",
    sympy.gamma,
    spellings=("Γ",),
    exact=special.gamma,
    ball=arb.gamma,
    expansion=stirling.gamma,
    edge=_off_the_poles,
)
RECIPROCAL_GAMMA = Function(
    "rgamma",
    lambda x: 1 / sympy.gamma(x),
    exact=lambda x: 1 / special.gamma(x),
    ball=arb.rgamma,
    expansion=stirling.reciprocal_gamma,
    edge=lambda x: Real.of(0) if _is_pole(x) else None,
)
DIGAMMA = Function(
    "digamma",
    sympy.digamma,
    exact=special.digamma,
    ball=arb.digamma,
    expansion=stirling.digamma,
    edge=_off_the_poles,
)


def _plus(x: Expression, k: int | Expr) -> Expression:
    return a.added(x, Constant(S(k)))


def _short_count(x: Expression) -> int | None:
    count = x.value if isinstance(x, Constant) else S.Half
    return int(count) if count.is_Integer and 0 <= count <= _MAX_WRITTEN_FACTORS else None


def _rising(x: Expression, count: Expression) -> Expression:
    """x(x + 1)···(x + count - 1) = Γ(x + count)/Γ(x)."""
    if (short := _short_count(count)) is not None:
        return a.multiplied(*(_plus(x, k) for k in range(short)))
    if isinstance(x, Constant) and x.value.is_Integer and x.value <= 0:
        # Both Γ have a pole, so count downwards: (-m)_k = (-1)^k·m!/(m - k)!.
        top = _plus(a.negated(x), 1)
        signs = power(Constant(S.NegativeOne), count)
        return a.multiplied(signs, GAMMA(top), RECIPROCAL_GAMMA(a.added(top, a.negated(count))))
    return a.multiplied(GAMMA(a.added(x, count)), RECIPROCAL_GAMMA(x))


def _binomial(top: Expression, bottom: Expression) -> Expression:
    below = RECIPROCAL_GAMMA(_plus(bottom, 1))
    if (short := _short_count(bottom)) is not None:
        return a.multiplied(*(_plus(top, -k) for k in range(short)), below)
    if isinstance(top, Constant) and not isinstance(bottom, Constant):
        signs = power(Constant(S.NegativeOne), bottom)
        return a.multiplied(signs, _rising(a.negated(top), bottom), below)
    gap = _plus(a.added(top, a.negated(bottom)), 1)
    return a.multiplied(GAMMA(_plus(top, 1)), below, RECIPROCAL_GAMMA(gap))


def _double_factorial(x: Expression) -> Expression:
    """x!! = 2^(x/2)·Γ(x/2 + 1), times √(2/π) for odd x."""
    half = a.multiplied(x, _HALF)
    even = a.multiplied(power(Constant(S(2)), half), GAMMA(_plus(half, 1)))
    root, signs = sympy.sqrt(2 / sympy.pi), power(Constant(S.NegativeOne), x)
    if (line := line_of(x)) and line[0].is_even and line[1].is_Integer:
        return a.multiplied(even, Constant(root ** (line[1] % 2)))
    swing = a.multiplied(signs, Constant((1 - root) / 2))
    return a.multiplied(even, _plus(swing, (1 + root) / 2))


def _harmonic(x: Expression, order: Expression = _ONE) -> Expression:
    if order == _ONE:
        return _plus(DIGAMMA(_plus(x, 1)), sympy.EulerGamma)
    values = a.values_of(x, order)
    if values is None:
        raise SmoothintError("a harmonic number of higher order needs the index m*N + k")
    return a.constant(special.hurwitz(values[1], S.One) - special.hurwitz(values[1], values[0] + 1))


def _of_constants(
    name: str,
    exact: Callable[..., Expr],
    arity: tuple[int, int] = (1, 1),
    spellings: tuple[str, ...] = (),
) -> Function:
    def define(*arguments: Expression) -> Expression:
        if (values := a.values_of(*arguments)) is None:
            raise SmoothintError(f"the arguments of {name} must be constants")
        return a.constant(exact(*map(undisguised, values)))

    return Function(name, exact, arity, spellings, define)


def _zeta(order: Expr, shift: Expr = S.One) -> Expr:
    return constants.zeta(order) if shift == 1 else special.hurwitz(order, shift)


def _absolute(x: Expression) -> Expression:
    return Constant(constants.absolute(x.value)) if isinstance(x, Constant) else Absolute(x)


_FUNCTIONS = (
    EXP,
    LOG,
    COS,
    SIN,
    FLOOR,
    GAMMA,
    DIGAMMA,
    _extreme("min", -1),
    _extreme("max", 1),
    Function("sqrt", sympy.sqrt, spellings=("√",), define=lambda x: a.raised(x, S.Half)),
    Function("abs", sympy.Abs, spellings=("fabs",), define=_absolute),
    Function("cosh", sympy.cosh, define=partial(_hyperbolic, 1)),
    Function("sinh", sympy.sinh, define=partial(_hyperbolic, -1)),
    Function("tanh", sympy.tanh, define=lambda x: a.divided(_hyperbolic(-1, x), _hyperbolic(1, x))),
    Function("tan", sympy.tan, define=lambda x: a.divided(SIN(x), COS(x))),
    Function(
        "atan",
        sympy.atan,
        spellings=("arctan", "ArcTan"),
        exact=special.arctangent,
        ball=arb.atan,
        expansion=elementary.atan,
    ),
    Function(
        "ceiling",
        sympy.ceiling,
        spellings=("ceil",),
        define=lambda x: a.negated(FLOOR(a.negated(x))),
    ),
    Function("factorial", sympy.factorial, spellings=("fac",), define=lambda x: GAMMA(_plus(x, 1))),
    Function("factorial2", sympy.factorial2, spellings=("fac2",), define=_double_factorial),
    Function("binomial", sympy.binomial, (2, 2), ("comb", "binom"), _binomial),
    Function(
        "rising",
        sympy.RisingFactorial,
        (2, 2),
        ("rf", "pochhammer", "Pochhammer", "RisingFactorial", "poch"),
        _rising,
    ),
    Function("harmonic", sympy.harmonic, (1, 2), ("HarmonicNumber",), _harmonic),
    _of_constants("Li", constants.convergent_polylog, (2, 2), ("polylog", "PolyLog")),
    _of_constants("zeta", _zeta, (1, 2)),
    _of_constants(
        "eta",
        constants.eta,
        spellings=("dirichlet_eta", "DirichletEta", "altzeta"),
    ),
    _of_constants("zeta_derivative", special.zeta_derivative, (2, 2)),
    _of_constants("stieltjes", special.stieltjes, spellings=("StieltjesGamma",)),
)
FUNCTIONS = {function.name: function for function in _FUNCTIONS}
