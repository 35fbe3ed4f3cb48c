"""Which of two codes is nearer, where float64 cannot tell: one exact comparison for each pair."""

from fractions import Fraction

import numpy as np

from smoothint_sym.encoding.arrays.arguments import LAST_INDEX, Floats, Integers
from smoothint_sym.encoding.arrays.taylor_cells import enclosed
from smoothint_sym.encoding.decoding.centred_sums import rise
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.residue_classes import class_expansions
from smoothint_sym.errors import suppress_undecided

_EXTRA_BITS = 512


def preferences(code: IntegralMap, holders: Integers, rivals: Integers, values: Floats) -> Floats:
    """1 where the rival is nearer to the value, -1 where the holder is, 0 for no proved winner."""
    result = np.zeros(values.size)
    # Where a_n vanishes on a whole residue class, neighbours have equal codes.
    classes, later = class_expansions(code.family), np.maximum(holders, rivals)
    zero_from = [LAST_INDEX if a.top_scale else min(a.start, LAST_INDEX) for a in classes]
    is_equal = (np.abs(holders - rivals) == 1) & (later > np.take(zero_from, later % len(classes)))
    places = np.flatnonzero(~is_equal)
    places = places[np.lexsort((holders[places], rivals[places]))]
    changes = np.diff(holders[places]) | np.diff(rivals[places])
    for group in np.split(places, np.flatnonzero(changes) + 1) if places.size else ():
        with suppress_undecided():
            holder, rival = int(holders[group[0]]), int(rivals[group[0]])
            result[group] = _preference(code, holder, rival, values[group])
    return result


def _preference(code: IntegralMap, holder: int, rival: int, values: Floats) -> Floats:
    order = rise(code.family, holder, rival).sign(160, _EXTRA_BITS)
    midpoint = (code.integral(holder) + code.integral(rival)) / 2
    nearest = float(enclosed(midpoint))  # no other float lies between this and the midpoint
    sides = np.sign(values - nearest)
    if order and not sides.all():
        sides[sides == 0] = -(midpoint - Fraction(nearest)).sign(160, _EXTRA_BITS)
    return order * sides
