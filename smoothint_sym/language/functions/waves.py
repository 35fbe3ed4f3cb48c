"""The circular functions."""

from collections.abc import Callable
from functools import partial

import sympy
from flint import acb, arb, arb_series
from sympy import Expr, S

from smoothint_sym.asymptotics import elementary
from smoothint_sym.asymptotics.wave import wave_of
from smoothint_sym.exact import special
from smoothint_sym.language import arithmetic as a
from smoothint_sym.language.calls import NOT_ANALYTIC, Function, Names, removable_reciprocal
from smoothint_sym.language.conditions import (
    everywhere,
    nonnegative,
    nonzero,
)
from smoothint_sym.language.expression import (
    Constant,
    Expression,
    Geometric,
    Sinusoid,
    line_of,
)
from smoothint_sym.language.periodic import cycle, waves_through


def _sinusoid(is_sine: bool, x: Expression) -> Expression | None:
    """cos(θN + φ) or the sine, as multiples of cos θN and sin θN."""
    if isinstance(x, Constant):
        return None
    if (line := line_of(x)) is None:  # an angle such as π·N²/4 may still repeat
        angles = cycle(x, 2 * sympy.pi)
        return (
            waves_through([*map(sympy.sin if is_sine else sympy.cos, angles)]) if angles else None
        )
    if line[0].free_symbols:
        return None
    slope, phase = line
    cos, sin = (S.One, S.Zero) if phase == 0 else (sympy.cos(phase), sympy.sin(phase))
    parts = []
    for of_sine, c in ((False, sin), (True, cos)) if is_sine else ((False, cos), (True, -sin)):
        if c == 0:
            continue
        factor, wave = wave_of(slope / sympy.pi, of_sine)
        shape = Geometric(S.NegativeOne**wave.turn) if wave.turn in (0, 1) else Sinusoid(wave)
        parts += [shape * (c * factor)] if c * factor != 0 else []
    return a.added(*parts)


def _wave(name: str, derivative: Callable[[Expr], Expr]) -> Function:
    return Function(
        name,
        getattr(sympy, name),
        Names(name, rf"\{name}", name.title()),
        define=partial(_sinusoid, name == "sin"),
        domain=everywhere,
        is_analytic=True,
        exact=getattr(sympy, name),
        ball=getattr(arb, name),
        expansion=getattr(elementary, name),
        derivative=derivative,
        series=getattr(arb_series, name),
        complex_ball=getattr(acb, name),
        mpmath=lambda mp, x: getattr(mp, name)(x),
    )


COS = _wave("cos", lambda x: -sympy.sin(x))
SIN = _wave("sin", sympy.cos)


def _complex_arctangent(z: acb) -> acb:
    is_off_the_cuts = abs(z.real) > 0 or abs(z.imag) < 1
    return z.atan() if is_off_the_cuts else NOT_ANALYTIC


ATAN = Function(
    "atan",
    sympy.atan,
    Names("atan", r"\arctan", "ArcTan"),
    spellings=("arctan", "ArcTan"),
    domain=everywhere,
    is_analytic=True,
    is_increasing=True,
    exact=special.arctangent,
    ball=arb.atan,
    expansion=elementary.atan,
    derivative=lambda x: 1 / (1 + x**2),
    series=arb_series.atan,
    complex_ball=_complex_arctangent,
    mpmath=lambda mp, x: mp.atan(x),
)


def _arcsine(x: Expression) -> Expression:
    """2·atan(x/(1 + √(1 - x²))), which also holds at x = ±1."""
    one = Constant(S.One)
    cosine = a.raised(a.added(one, a.negated(a.raised(x, S(2)))), S.Half)
    if isinstance(x, Constant) and ((angle := sympy.asin(x.value)) / sympy.pi).is_Rational:
        return Constant(angle)
    return a.multiplied(Constant(S(2)), ATAN(a.divided(x, a.added(one, cosine))))


def _arccosine(x: Expression) -> Expression:
    return a.added(Constant(sympy.pi / 2), a.negated(_arcsine(x)))


class acot(sympy.acot):
    """SymPy's arccotangent without the rule acot(-x) = -acot(x), which fails at x = 0."""

    @classmethod
    def eval(cls, x: Expr) -> Expr | None:
        return None if x.free_symbols else sympy.acot(x)


def _is_zero(x: Expression) -> bool:
    """Whether it vanishes at every index, as x/n does for x = 0."""
    return bool(x.symbolic(sympy.Dummy()) == 0)


def _arccotangent(x: Expression) -> Expression:
    """atan(1/x), and π/2 at 0, as SymPy and Mathematica have it."""
    return _right_angle(x) if _is_zero(x) else ATAN(removable_reciprocal(x))


def _right_angle(x: Expression) -> Expression:
    return a.added(Constant(sympy.pi / 2), x)


def _sinc(x: Expression) -> Expression:
    """sin(x)/x, and 1 at 0."""
    return COS(x) if _is_zero(x) else a.multiplied(SIN(x), removable_reciprocal(x))


FUNCTIONS = (
    # Not 1/tan, which has no value at π/2.
    Function(
        "cot",
        sympy.cot,
        Names("cot", r"\cot", "Cot"),
        define=lambda x: a.divided(COS(x), SIN(x)),
        domain=lambda x: nonzero(sympy.sin(x)),
    ),
    Function(
        "sec",
        sympy.sec,
        Names("sec", r"\sec", "Sec"),
        define=lambda x: a.reciprocal(COS(x)),
        domain=lambda x: nonzero(sympy.cos(x)),
    ),
    Function(
        "csc",
        sympy.csc,
        Names("csc", r"\csc", "Csc"),
        define=lambda x: a.reciprocal(SIN(x)),
        domain=lambda x: nonzero(sympy.sin(x)),
    ),
    Function(
        "sinc",
        sympy.sinc,
        Names("sinc", r"\operatorname{sinc}", "Sinc"),
        define=_sinc,
        otherwise=COS,
        domain=everywhere,
    ),
    Function(
        "acot",
        acot,
        Names("acot", r"\operatorname{arccot}", "ArcCot"),
        spellings=("arccot", "ArcCot"),
        define=_arccotangent,
        otherwise=_right_angle,
        domain=everywhere,
    ),
    COS,
    SIN,
    Function(
        "tan",
        sympy.tan,
        Names("tan", r"\tan", "Tan"),
        define=lambda x: a.divided(SIN(x), COS(x)),
        domain=lambda x: nonzero(sympy.cos(x)),
    ),
    ATAN,
    Function(
        "asin",
        sympy.asin,
        Names("asin", r"\arcsin", "ArcSin"),
        spellings=("arcsin", "ArcSin"),
        define=_arcsine,
        domain=lambda x: nonnegative(1 - x**2),
    ),
    Function(
        "acos",
        sympy.acos,
        Names("acos", r"\arccos", "ArcCos"),
        spellings=("arccos", "ArcCos"),
        define=_arccosine,
        domain=lambda x: nonnegative(1 - x**2),
    ),
)
