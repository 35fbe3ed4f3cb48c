"""An expression in one wave w, which lies in [-1, 1]: where it is concave, its ends bound it."""

from collections.abc import Callable

import sympy

from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Defined
from smoothint_sym.prover.expression import Series


def single_wave(expression: e.Expression) -> tuple[e.Expression, e.Sinusoid] | None:
    """The expression with its terms aₙ written out, and its wave, if it has exactly one.

    The angle must be rational, so that the wave is never ±1 at a whole N > 0.
    """
    for node in set(expression.walk()):
        if isinstance(node, Series) and node.kind == "a":
            expression = expression.replaced(node, node.body)
    waves = {node for node in expression.walk() if isinstance(node, e.Sinusoid)}
    if len(waves) != 1:
        return None
    (wave,) = waves
    angle = sympy.expand(wave.wave.turn * sympy.pi)
    whole, rest = angle.coeff(sympy.pi), angle.coeff(sympy.pi, 0)
    is_rational = whole.is_Integer and rest.is_Rational and angle == whole * sympy.pi + rest
    return (expression, wave) if is_rational and rest != 0 else None


def curvature(
    node: e.Expression, wave: e.Expression, sign_of: Callable[[e.Expression], int]
) -> int | None:
    """1 if the node is convex in the wave, -1 if concave, 0 if linear, and None if not known."""
    if node == wave or wave not in node.walk():
        return 0
    if isinstance(node, e.Sum | Defined):
        kinds = {curvature(part, wave, sign_of) for part in node.children} - {0}
        return None if len(kinds) > 1 else next(iter(kinds), 0)
    moving = [part for part in node.children if wave in part.walk()]
    inner = curvature(moving[0], wave, sign_of) if len(moving) == 1 else None
    if isinstance(node, e.Product) and inner is not None:
        others = e.Product(tuple(part for part in node.parts if part is not moving[0]))
        return inner and inner * sign_of(others)
    is_even_power = isinstance(node, e.Power) and node.exponent.is_even and node.exponent > 0
    return 1 if inner == 0 and (is_even_power or isinstance(node, e.Absolute)) else None
