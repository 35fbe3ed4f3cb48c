"""The points (α, β, γ) of an atlas, as text that any worker can read."""

import itertools
import math
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number

Axis: TypeAlias = Number | Iterable[Number]


class Point(NamedTuple):
    """One member of the general family, with its parameters as they were typed."""

    alpha: str
    beta: str | None  # None on the zero-sum surface, where α and γ fix it
    gamma: str


def points(alpha: Axis, beta: Axis | None, gamma: Axis) -> list[Point]:
    axes = [
        _axis(alpha, "alpha"),
        [None] if beta is None else _axis(beta, "beta"),
        _axis(gamma, "gamma"),
    ]
    if math.prod(map(len, axes)) > limits.MAX_ATLAS_FAMILIES:
        raise _too_many()
    return list(itertools.starmap(Point, itertools.product(*axes)))


def _axis(given: Axis, name: str) -> list[str]:
    """Numbers, and ranges written LOW..HIGH:STEP, in a list or separated by commas."""
    if isinstance(given, str):
        given = inputs.comma_separated(given)
    values: list[Expr] = []
    for part in given if isinstance(given, Iterable) else [given]:
        is_range = isinstance(part, str) and ".." in part
        values += _range(str(part), name) if is_range else [inputs.exact(part, name)]
        if len(values) > limits.MAX_ATLAS_FAMILIES:
            raise _too_many()
    if not values:
        raise SmoothintError(f"{name} has no values")
    return list(dict.fromkeys(map(plain, values)))


def _range(text: str, name: str) -> list[Expr]:
    low_text, high_text, step_text = inputs.range_parts(text)
    low, high = inputs.exact(low_text, name), inputs.exact(high_text, name)
    step = inputs.positive(step_text, f"the step of {name}")
    count = floor_of((high - low) / step) + 1
    if count < 1:
        raise SmoothintError(f"the range {quoted(text)} ends before it starts")
    if count > limits.MAX_ATLAS_FAMILIES:
        raise _too_many()
    return [low + k * step for k in range(count)]


def _too_many() -> SmoothintError:
    return SmoothintError(f"an atlas holds at most {limits.MAX_ATLAS_FAMILIES} families")
