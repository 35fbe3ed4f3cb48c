"""All that an array function needs besides its arrays, as plain numbers.

Exact and ball arithmetic end here, since a compiler of array code cannot follow them.
"""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from smoothint_sym.encoding.extension.array_steps import FloatStep, float_step
from smoothint_sym.encoding.extension.array_table import (
    FloatTable,
    bump_offsets,
    step_offsets,
    table_of,
)
from smoothint_sym.encoding.extension.curve import Curve
from smoothint_sym.errors import SmoothintError
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number

Function: TypeAlias = Literal["integral", "f", "local_inverse"]

DEFAULT_SPAN = 100_000
MAX_SPAN = 10**7


class IndexRange(NamedTuple):
    """The whole numbers from ``first`` to ``last``."""

    first: int
    last: int


class Plan(NamedTuple):
    """The constants and the table from which an array function computes I(N)."""

    step: FloatStep
    delta: float
    scale: float
    span: IndexRange  # the N that a call covers
    indices: IndexRange  # the whole numbers around which the table is read
    offsets: IndexRange  # and how far around them
    table: FloatTable
    least: int  # the N before the first bump


def plan_of(
    curve: Curve,
    function: Function,
    n_min: Number | None,
    n_max: Number | None,
    bits: int,
) -> Plan:
    """The plan for one function on floats of so many bits."""
    code = curve.code
    span = indices = _span_of(curve.least, n_min, n_max)
    if function == "local_inverse":
        curve.monotone_ramp("the local inverse of arrays")
        offsets = range(2)
    else:
        offsets = step_offsets(code.family, curve.step)
    if function == "f":  # beyond these t it is zero to within rounding
        near = bump_offsets(code)
        first = span.first - near.stop * (span.first == curve.least)
        indices, offsets = IndexRange(first, span.last + offsets.stop + near.stop), near
    if indices.last + offsets.stop > 2 ** (np.finfo(f"float{bits}").nmant + 1):
        raise SmoothintError(f"n_max is too large for float{bits} to hold every integer")
    table = table_of(code, indices.first + min(0, offsets.start), indices.last + offsets.stop, bits)
    step, reach = float_step(curve.step), IndexRange(offsets.start, offsets.stop - 1)
    return Plan(
        step, float(code.delta), float(code.scale), span, indices, reach, table, curve.least
    )


# The mark of torch.compiler.assume_constant_result, set without importing PyTorch: torch.compile
# then calls the function once instead of tracing it.
plan_of._dynamo_marked_constant = True  # type: ignore[attr-defined]


def _span_of(least: int, n_min: Number | None, n_max: Number | None) -> IndexRange:
    first = least if n_min is None else inputs.index(n_min, "n_min", least)
    last = first + DEFAULT_SPAN if n_max is None else inputs.index(n_max, "n_max", first)
    if last - first > MAX_SPAN:
        raise SmoothintError("n_max - n_min must be at most 10^7 for arrays")
    return IndexRange(first, last)
