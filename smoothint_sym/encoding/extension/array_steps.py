"""The steps of ``steps.py`` on arrays of any library that follows the array API standard.

Autodiff differentiates both branches of a ``where``, so no branch may overflow or divide by zero:
arguments are made safe first. No ``abs`` or ``clip`` appears, as their derivatives at a tie differ
among libraries.
"""

import math
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from flint import arb

from smoothint_sym.encoding.extension.steps import Gaussian, Step
from smoothint_sym.exact.balls import working_precision

Array: TypeAlias = Any
Namespace: TypeAlias = Any

_BELL_END = 40.0  # exp(-x²/2) is zero in float64 from here on
_EXP_END = 800.0  # and so is exp(-x)
_MILLS_SCALE = 4.0
_MILLS_DEGREE = 26


class FloatStep(NamedTuple):
    """A step function, described by plain numbers."""

    kind: str
    sharpness: float
    mills: tuple[float, ...]  # the series for a Gaussian's tail


def float_step(step: Step) -> FloatStep:
    mills = _mills_coefficients() if isinstance(step, Gaussian) else ()
    return FloatStep(step.kind, float(step.sharpness), mills)


def choose(xp: Namespace, condition: Array, array: Array, otherwise: float) -> Array:
    return xp.where(condition, array, xp.full_like(array, otherwise))


def excess(xp: Namespace, step: FloatStep, y: Array, derivative: int) -> Array:
    """w(y), less 1 where y >= 0; or w′(y), from the right."""
    k = step.sharpness
    if step.kind in ("logistic", "gaussian"):
        side = choose(xp, y < 0, xp.ones_like(y), -1.0)
        is_near = -side * y < (_EXP_END if step.kind == "logistic" else _BELL_END) / k
        x = -side * k * choose(xp, is_near, y, 0.0)
        if step.kind == "logistic":
            tail = _logistic_tail(xp, x, derivative)
        else:
            tail = _gaussian_tail(xp, x, derivative, step.mills)
        return choose(xp, is_near, tail * (k if derivative else side), 0.0)
    if step.kind == "interpolating":
        return _interpolating(xp, k, y, derivative)
    is_rising = (y >= -1 / k) & (y < 0)
    x = 1 + k * choose(xp, is_rising, y, 0.0)
    if step.kind == "linear":
        height = xp.ones_like(x) if derivative else x
    else:
        height = 6 * k * x * (1 - x) if derivative else x * x * (3 - 2 * x)
    return choose(xp, is_rising, height, 0.0)


def inverse(xp: Namespace, step: FloatStep, height: Array) -> Array:
    """The y at which a ramp has this height, for heights strictly between 0 and 1."""
    k = step.sharpness
    if step.kind == "interpolating":
        level = xp.log(height / (1 - height)) / k
        return level / (2 * (2 + xp.sqrt(level * level + 4))) - 0.5
    return (-0.5 - xp.sin(xp.asin(1 - 2 * height) / 3)) / k


def bell(xp: Namespace, distance: Array, width: float) -> Array:
    is_near = xp.abs(distance) < _BELL_END * width
    x = choose(xp, is_near, distance, 0.0) / width
    return choose(xp, is_near, xp.exp(-x * x / 2), 0.0)


def _logistic_tail(xp: Namespace, x: Array, derivative: int) -> Array:
    """L(-x) or L′(x), for x >= 0."""
    small = xp.exp(-x)
    return small / (1 + small) ** (1 + derivative)


def _gaussian_tail(xp: Namespace, x: Array, derivative: int, mills: tuple[float, ...]) -> Array:
    """Φ(-x) or Φ′(x), for x >= 0. The standard has no erfc, so it is a Chebyshev series."""
    if derivative:
        return xp.exp(-x * x / 2) / math.sqrt(2 * math.pi)
    ratio = _MILLS_SCALE / (_MILLS_SCALE + x)
    first, *others = mills
    twice, current, previous = 4 * ratio - 2, xp.zeros_like(x), xp.zeros_like(x)
    for coefficient in reversed(others):  # Clenshaw's recurrence
        current, previous = twice * current - previous + coefficient, current
    return (twice / 2 * current - previous + first) * ratio * xp.exp(-x * x / 2)


@cache
def _mills_coefficients() -> tuple[float, ...]:
    """The coefficients of Φ(-x)·exp(x²/2)/r in 2r - 1, where r = 4/(4 + x) runs over (0, 1]."""
    count = _MILLS_DEGREE + 1
    with working_precision(128):
        angles = [arb(2 * j + 1) / (2 * count) for j in range(count)]
        ratios = [(1 + angle.cos_pi()) / 2 for angle in angles]
        scaled = [_MILLS_SCALE * (1 / r - 1) / arb(2).sqrt() for r in ratios]
        samples = [x.erfc() * (x * x).exp() / (2 * r) for x, r in zip(scaled, ratios, strict=True)]
        sums = (
            sum(
                (s * (j * angle).cos_pi() for s, angle in zip(samples, angles, strict=True)), arb(0)
            )
            for j in range(count)
        )
        return tuple(float(total * (2 if j else 1) / count) for j, total in enumerate(sums))


def _interpolating(xp: Namespace, k: float, y: Array, derivative: int) -> Array:
    is_rising = (y > -1) & (y < 0)
    inside = choose(xp, is_rising, y, -0.5)
    is_steep = is_rising & (k * xp.abs(1 + 2 * inside) < _EXP_END * -inside * (1 + inside))
    rest = -choose(xp, is_steep, y, -0.5)
    level = k * (1 - 2 * rest) / (rest * (1 - rest))
    is_low = level < 0
    tail = _logistic_tail(xp, xp.where(is_low, -level, level), derivative)
    if derivative:
        return choose(xp, is_steep, k * tail * (1 / rest**2 + 1 / (1 - rest) ** 2), 0.0)
    flat = choose(xp, is_rising & (y > -0.5), xp.ones_like(y), 0.0)
    return xp.where(is_steep, xp.where(is_low, tail, 1 - tail), flat)
