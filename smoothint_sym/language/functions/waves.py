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

FUNCTIONS = (
    COS,
    SIN,
    Function("tan", sympy.tan, define=lambda x: a.divided(SIN(x), COS(x))),
    Function(
        "atan",
        sympy.atan,
        spellings=("arctan", "ArcTan"),
        exact=special.arctangent,
        ball=arb.atan,
        expansion=elementary.atan,
    ),
)
