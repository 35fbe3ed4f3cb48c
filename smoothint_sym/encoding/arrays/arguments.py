"""Arrays as callers pass them, checked and flattened."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from smoothint_sym.errors import SmoothintError

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

LAST_INDEX = 2**63 - 1
BLOCK = 2**14  # elements a pass, so that the temporaries stay in the cache


def blocks(size: int) -> list[slice]:
    return [slice(start, start + BLOCK) for start in range(0, size, BLOCK)]


def indices(ns: ArrayLike, least: int) -> Integers:
    """Whole numbers from ``least`` to the int64 maximum."""
    if np.ma.is_masked(ns):
        raise SmoothintError("N has masked entries: fill or drop them")
    array = _array(ns, "N")
    if not array.size:
        return np.zeros(array.shape, np.int64)
    if array.dtype.kind not in "iuf":
        raise SmoothintError(f"N must hold whole numbers up to 2^63 - 1, not {array.dtype.name}")
    if array.dtype.kind == "f":
        if not (np.isfinite(array) & (array == np.floor(array))).all():
            raise SmoothintError("N must hold whole numbers")
        if float(array.max()) >= 2.0 ** (np.finfo(array.dtype).nmant + 1):
            raise SmoothintError(f"N is too large for {array.dtype.name} to be exact: use int64")
    if int(array.min()) < least:
        raise SmoothintError(f"N must be at least {least}")
    if array.dtype != np.int64 and int(array.max()) > LAST_INDEX:
        raise SmoothintError("N must be at most 2^63 - 1 in an array")
    return array.astype(np.int64, copy=False)


def observations(values: ArrayLike) -> NDArray[np.floating[Any]]:
    """Floats of at most 64 bits, in their own type. A masked entry becomes nan."""
    array = _array(values, "values")
    if array.dtype.kind in "iu":
        if array.size and max(int(array.max()), -int(array.min())) > 2**53:
            raise SmoothintError("values has integers too large for float64 to hold exactly")
        array = array.astype(np.float64)
    if array.dtype.kind != "f" or array.dtype.itemsize > 8:
        raise SmoothintError(f"values must hold floats of up to 64 bits, not {array.dtype.name}")
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.nan, array)
    return array


def _array(data: ArrayLike, name: str) -> NDArray[Any]:
    try:
        return np.asarray(data)
    except (ValueError, TypeError):
        raise SmoothintError(f"{name} must be a rectangular array of numbers") from None
