"""The nearest N for an array of observed values."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from smoothint_sym.encoding.arrays.arguments import (
    LAST_INDEX,
    Flags,
    Floats,
    Integers,
    blocks,
    observations,
)
from smoothint_sym.encoding.arrays.large_n import estimator_of
from smoothint_sym.encoding.arrays.nearest import codebook_of
from smoothint_sym.encoding.arrays.small_n import TABLE_ROWS, first_codes
from smoothint_sym.encoding.decoding.decoder import read_n_max
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.errors import SmoothintError
from smoothint_sym.language.inputs import Number
from smoothint_sym.series.family import numeric_terms

NOT_FINITE = -1
UNRESOLVED = -2

_Observed = NDArray[np.floating[Any]]
_Route = Callable[[Floats, Floats], tuple[Integers, Flags]]

_MAX_FIRST_INDEX = 2**62
_FEW = 256  # fewer values do not repay the setting up of an Estimator


def decode_array(code: IntegralMap, values: ArrayLike, n_max: Number | None = None) -> Integers:
    """For each value, the N up to ``n_max`` whose I(N) is nearest, as int64 in the same shape.

    nan and ±inf give -1. A value gives -2 if there is no single nearest N within int64, or if its
    float type cannot tell that N from another.
    """
    numeric_terms(code.family)
    if not 0 <= code.family.first_index <= _MAX_FIRST_INDEX:
        raise SmoothintError(
            "decode_array needs a first index from 0 to 2^62, as negative entries are marks"
        )
    last = read_n_max(code.family, n_max)
    shaped = observations(values)
    flat = shaped.ravel()
    result = np.empty(flat.size, np.int64)
    with np.errstate(all="ignore"):
        pending = _estimate(code, flat, LAST_INDEX if last is None else last, result)
        result[pending] = NOT_FINITE
        pending = pending[np.isfinite(flat[pending])]
        if pending.size >= TABLE_ROWS and (table := first_codes(code, last)):
            pending = _decide(table.nearest, flat, pending, result)
        if pending.size:
            _decide(codebook_of(code, last).nearest, flat, pending, result)
    return result.reshape(shaped.shape)


def _estimate(code: IntegralMap, values: _Observed, last: int, out: Integers) -> Integers:
    """Decode the large N that one division gives, and return the places of the rest."""
    estimator = estimator_of(code) if values.size >= _FEW else None
    if estimator is None or last < estimator.least:
        return np.arange(values.size)
    limits, rest = np.finfo(values.dtype), []
    for block in blocks(values.size):
        some = values[block].astype(np.float64, copy=False)
        rest.append(np.flatnonzero(~estimator.write(some, limits, last, out[block])) + block.start)
    return np.concatenate(rest)


def _decide(route: _Route, values: _Observed, places: Integers, out: Integers) -> Integers:
    """Decode the values at these places, and return the places left unresolved."""
    for block in blocks(places.size):
        some = values[places[block]]
        ns, is_sure = route(some.astype(np.float64), _resolution(some))
        out[places[block]] = np.where(is_sure, ns, UNRESOLVED)
    return places[out[places] == UNRESOLVED]


def _resolution(values: _Observed) -> Floats:
    """How far a value may be from the code it was made from: 2 ulp, then any narrowing."""
    sizes = np.abs(values)
    narrowing = np.spacing(sizes).astype(np.float64) / 2 if values.dtype.itemsize < 8 else 0.0
    return 2 * np.spacing(sizes.astype(np.float64)) + narrowing
