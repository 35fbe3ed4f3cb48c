"""The transitions σ of the maps I(N) = δ√(2π)·Σ σ(n - N)·aₙ of §8, and their derivatives.

Each σ falls from 1 to 0. One with a window is 1 for x <= 0 and 0 for x >= window.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import sympy
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.series.closed_forms.moments import moment
from smoothint_sym.series.closed_forms.shapes import product
from smoothint_sym.symbolic.building_blocks import summed
from smoothint_sym.symbolic.bump import bell_curve, bump_area
from smoothint_sym.symbolic.symbols import n


@dataclass(frozen=True)
class Transition:
    """``weight(order, x, sharpness)`` is (-d/dx)^order σ(x), inside the window if there is one.

    That is the derivative of σ(n - N) in N, at x = n - N.
    """

    weight: Callable[[int, Expr, Expr], Expr]
    default_sharpness: int
    window: Callable[[Expr], Expr] | None = None
    first_jump: float = math.inf  # the lowest order of a derivative that is not continuous


def _linear(order: int, x: Expr, _: Expr) -> Expr:
    return 1 - x if order == 0 else sympy.Integer(order == 1)


def _smoothstep(order: int, x: Expr, sharpness: Expr) -> Expr:
    u = sharpness * x
    by_order = ((1 - u) ** 2 * (1 + 2 * u), product(S(6), u, 1 - u), 12 * u - 6, S(-12))
    return product(sharpness**order, by_order[order]) if order < len(by_order) else S.Zero


def _logistic(order: int, x: Expr, sharpness: Expr) -> Expr:
    if order == 0:
        return 1 / (1 + sympy.exp(product(sharpness, x)))
    # σ = -Li_0(-w) with w = e^(-kx), and each w·d/dw lowers the order of Li by one.
    return -(sharpness**order) * moment(order, -sympy.exp(product(sharpness, -x)))


def _gaussian(order: int, x: Expr, sharpness: Expr) -> Expr:
    if order == 0:
        return sympy.erfc(sharpness * x / sympy.sqrt(2), evaluate=False) / 2
    return product(1 / bump_area(1 / sharpness), bell_curve(order - 1, x, 1 / sharpness))


def _interpolating(order: int, x: Expr, sharpness: Expr) -> Expr:
    # σ is the logistic function of q - p, where p = 1/x and q = 1/(1 - x). By the chain rule,
    # factors[j] multiplies the j-th derivative of that function.
    ring, p, q = sympy.ring("p,q", sympy.ZZ)
    factors = [ring.one]
    for _ in range(order):
        moved = [f.diff(p) * p**2 - f.diff(q) * q**2 for f in factors]
        raised = [f * (p**2 + q**2) for f in factors]
        factors = [a + b for a, b in zip([*moved, 0], [0, *raised], strict=True)]
    inverses = (1 / x, 1 / (1 - x))
    return sympy.Add(
        *(
            product(f.as_expr(*inverses), _logistic(j, inverses[1] - inverses[0], sharpness))
            for j, f in enumerate(factors)
        )
    )


TRANSITIONS = {
    "linear": Transition(_linear, 1, lambda _: S.One, first_jump=1),
    "logistic": Transition(_logistic, 10),
    "gaussian": Transition(_gaussian, 10),
    "smoothstep": Transition(_smoothstep, 1, lambda sharpness: 1 / sharpness, first_jump=2),
    "interpolating": Transition(_interpolating, 1, lambda _: S.One),
}


def transition_named(name: str) -> Transition:
    if not isinstance(name, str) or name not in TRANSITIONS:
        raise SmoothintError(f"unknown extension {quoted(name)}: use {', '.join(TRANSITIONS)}")
    return TRANSITIONS[name]


def map_derivative(
    coefficient: Callable[[Expr], Expr],
    name: str,
    at: Expr,
    sharpness: Expr,
    order: int,
    first: int,
) -> Expr:
    """The derivative of Σ σ(n - N)·aₙ at N = ``at``, from the right where the two sides differ.

    Order 0 gives the sum itself, less S(⌊N⌋) if the transition has a window. The interpolating
    transition needs an N that is not an integer.
    """
    transition = transition_named(name)
    summand = product(coefficient(n), transition.weight(order, n - at, sharpness))
    if transition.window is None:
        return summed(summand, first, S.Infinity)
    return summed(summand, sympy.floor(at) + 1, sympy.floor(at + transition.window(sharpness)))
