"""The circular functions."""

from functools import partial

import sympy
from flint import arb
from sympy import S

from smoothint_sym.asymptotics import elementary
from smoothint_sym.asymptotics.wave import wave_of
from smoothint_sym.exact import special
from smoothint_sym.language import arithmetic as a
from smoothint_sym.language.calls import Function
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

ATAN = Function(
    "atan",
    sympy.atan,
    spellings=("arctan", "ArcTan"),
    exact=special.arctangent,
    ball=arb.atan,
    expansion=elementary.atan,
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


FUNCTIONS = (
    COS,
    SIN,
    Function("tan", sympy.tan, define=lambda x: a.divided(SIN(x), COS(x))),
    ATAN,
    Function("asin", sympy.asin, spellings=("arcsin", "ArcSin"), define=_arcsine),
    Function("acos", sympy.acos, spellings=("arccos", "ArcCos"), define=_arccosine),
)
