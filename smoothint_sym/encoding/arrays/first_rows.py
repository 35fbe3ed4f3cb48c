"""I(N) for the N before the reciprocal formula holds, by adding the terms in fixed point.

That takes a tenth of the time that fitting cells to those N would.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from flint import arb

from smoothint_sym.encoding.arrays.arguments import Floats
from smoothint_sym.encoding.arrays.reciprocal import reciprocal_of
from smoothint_sym.encoding.arrays.taylor_cells import ROUNDOFF, above
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.numeric.fixed_point import FixedPoint
from smoothint_sym.series.block import floor_of_middle
from smoothint_sym.series.family import monomials_of

_PLACES = 200  # binary ones
_MAX_ROWS = 2**12


class FirstRows(NamedTuple):
    """Column N - first of ``parts`` is (unit, high, low, error), for first <= N < stop.

    |I(N)/unit - high - low| <= error, which is under 2^-54 of |high|.
    """

    first: int
    stop: int
    parts: Floats


def first_rows(code: IntegralMap) -> FirstRows | None:
    """The table; None if the terms are slow to add, or some I(N) is too small or too large."""
    form, terms = reciprocal_of(code), code.family.terms
    if form is None or form.start > _MAX_ROWS or monomials_of(code.family) is None:
        return None
    first = max(code.family.first_index, 1)
    span = range(first + 1, form.start)
    if not span:
        return None
    with suppress(OverflowError), working_precision(2 * _PLACES):
        one = arb((1, _PLACES))
        anchor = code.integral(first).enclose() * one
        blocks = [term.block(one * ball(code.scale), span) for term in terms]
        error = above(sum((block.error for block in blocks), anchor.rad() + 1))
        sums = FixedPoint(0, span, 1, floor_of_middle(anchor), [block.values for block in blocks])
        units = list(map(int, sums.units()))
        highs = list(map(float, units))
        high = np.array(highs)
        low = np.array([float(exact - int(near)) for exact, near in zip(units, highs, strict=True)])
        errors = (error + np.abs(low) * ROUNDOFF) * 1.01
        if (errors <= np.abs(high) * ROUNDOFF / 2).all():
            unit = np.full(high.size, 2.0**-_PLACES)
            return FirstRows(first, form.start, np.array([unit, high, low, errors]))
    return None
