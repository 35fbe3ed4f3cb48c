"""Decoding small N by a search in a short sorted table of the first codes."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from smoothint_sym.encoding.arrays.arguments import Flags, Floats, Integers
from smoothint_sym.encoding.arrays.integral import integrals
from smoothint_sym.encoding.arrays.nearest import codebook_of
from smoothint_sym.encoding.arrays.piecewise import TINY
from smoothint_sym.encoding.integral_map import IntegralMap

TABLE_ROWS = 4200  # a little past the N from which ``large_n.py`` usually decodes


@dataclass(frozen=True)
class FirstCodes:
    """A value between lows[k] and highs[k] is proved to be nearest to the code of ns[k]."""

    ns: Integers
    lows: Floats
    highs: Floats

    def nearest(self, values: Floats, resolution: Floats) -> tuple[Integers, Flags]:
        rows = self.lows.searchsorted(values, "right") - 1
        room = np.minimum(values - self.lows.take(rows), self.highs.take(rows) - values)
        return self.ns.take(rows), room > resolution


@lru_cache(maxsize=64)
def first_codes(code: IntegralMap, n_max: int | None) -> FirstCodes | None:
    last = code.family.first_index + TABLE_ROWS - 1
    ns = np.arange(code.family.first_index, (last if n_max is None else min(last, n_max)) + 1)
    # The later codes of a stretch fill an interval, whose ends stand in the table for them all.
    intervals = codebook_of(code, n_max).intervals_after(last)
    codes = np.append(integrals(code, ns), intervals)
    order = codes.argsort()
    ns, codes = np.append(ns, np.zeros(intervals.size, np.int64))[order], codes[order]
    midpoints = codes[:-1] / 2 + codes[1:] / 2
    margins = np.maximum(np.abs(codes[:-1]), np.abs(codes[1:])) * 2.0**-49 + 8 * TINY
    is_apart = np.diff(codes) > 2 * margins
    is_usable = np.append(True, is_apart) & np.append(is_apart, True)
    for low, high in intervals:
        is_usable &= (codes < low) | (codes > high)
    lows, highs = np.append(-np.inf, midpoints + margins), np.append(midpoints - margins, np.inf)
    return FirstCodes(ns[is_usable], lows[is_usable], highs[is_usable]) if is_usable.any() else None
