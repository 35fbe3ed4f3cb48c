"""I(N) for an array of N."""

import numpy as np
from numpy.typing import ArrayLike

from smoothint_sym.encoding.arrays.arguments import LAST_INDEX, Floats, Integers, blocks, indices
from smoothint_sym.encoding.arrays.piecewise import piecewise_of
from smoothint_sym.encoding.arrays.reciprocal import reciprocal_of
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.series.family import numeric_terms


def integral_array(code: IntegralMap, ns: ArrayLike) -> Floats:
    """I(N) as float64 within 2 ulp, in the shape of ``ns``; ±inf beyond the range of float64."""
    numeric_terms(code.family)
    least = code.family.first_index - 1
    shaped = indices(ns, least)
    flat = shaped.ravel()
    with np.errstate(all="ignore"):
        # Where most entries must be repeats, each N is computed once.
        stop = least + flat.size // 4
        if flat.size and flat[0] < stop and flat.max() < stop < LAST_INDEX:
            table = integrals(code, np.arange(least, flat.max() + 1))
            return table.take(flat - least if least else flat).reshape(shaped.shape)
        return integrals(code, flat).reshape(shaped.shape)


def integrals(code: IntegralMap, ns: Integers) -> Floats:
    """I(N) for a flat array of N that are known to be valid."""
    reciprocal = reciprocal_of(code)
    if reciprocal is None or not ns.size:
        return piecewise_of(code).values(ns)
    result, early = np.empty(ns.size), []
    for block in blocks(ns.size):
        reciprocal.write(ns[block], result[block])
        early.append(np.flatnonzero(ns[block] < reciprocal.start) + block.start)
    places = np.concatenate(early)
    result[places] = piecewise_of(code).values(ns[places])
    return result
