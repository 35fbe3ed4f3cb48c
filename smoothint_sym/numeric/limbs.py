"""``FixedPoint.to_places`` for thousands of rows at once, where all terms are quotients.

Each number is a column of limbs in base 10^8, the highest first, so NumPy does the long division
and no integer is converted to text alone.
"""

import numpy as np
from numpy.typing import NDArray

from smoothint_sym.numeric.fixed_point import ERROR_DIGITS, GUARD_DIGITS, FixedPoint

_LIMB_DIGITS = ERROR_DIGITS
_BASE = 10**_LIMB_DIGITS
_FOUR_DIGITS = np.array([b"%04d" % k for k in range(10**4)]).view(np.uint32)

Limbs = NDArray[np.int64]


def to_places(run: FixedPoint) -> list[str]:
    """The indices must be below 2^36, so that a remainder times the base fits in 63 bits."""
    signed = _values(run)
    is_negative = _carried(signed.copy())[0] < 0
    sizes = signed * np.where(is_negative, -1, 1)
    sizes += _limbs(5 * 10 ** (GUARD_DIGITS - 1), len(sizes))
    digits = _digits(_carried(sizes))
    texts = _laid_out(digits[:, :-GUARD_DIGITS], is_negative, run.decimals - GUARD_DIGITS)
    # The error lies in the last limb, so the guard digits above it show how near a tie is.
    for row in np.flatnonzero((sizes[-2] + 1) % 10 ** (GUARD_DIGITS - ERROR_DIGITS) < 2):
        texts[row] = ""
    return texts


def _values(run: FixedPoint) -> Limbs:
    """The numbers, with limbs of any sign and size."""
    ns = np.arange(run.span.start, run.span.stop, dtype=np.int64)
    most = abs(run.anchor or 0) + sum(abs(part.top) for part in run.quotients) * len(ns)
    count = max(run.decimals, (2 * most).bit_length() * 302 // 1000) // _LIMB_DIGITS + 1
    terms = np.zeros((count, len(ns)), np.int64)
    for top, order, alternates in run.quotients:
        quotient = np.repeat(_limbs(abs(top), count), len(ns), axis=1)
        for _ in range(order):
            rest = np.zeros_like(ns)
            for limb in quotient:
                limb[:], rest = np.divmod(rest * _BASE + limb, ns)
        terms += quotient * ((1 - 2 * alternates * (ns & 1)) * (-1 if top < 0 else 1))
    if run.anchor is not None:
        terms = np.cumsum(np.hstack([_limbs(run.anchor, count), terms]), axis=1)
    return terms[:, :: run.step]


def _limbs(number: int, count: int) -> Limbs:
    size, sign = abs(number), -1 if number < 0 else 1
    return np.array([[sign * (size // _BASE**k % _BASE)] for k in reversed(range(count))], np.int64)


def _carried(limbs: Limbs) -> Limbs:
    """Bring every limb but the highest into [0, base), in place."""
    for k in range(len(limbs) - 1, 0, -1):
        carry = limbs[k] // _BASE
        limbs[k] -= carry * _BASE
        limbs[k - 1] += carry
    return limbs


def _digits(limbs: Limbs) -> NDArray[np.uint8]:
    """A row of ASCII digits for each number."""
    rows = limbs.T.astype(np.uint32, order="C")
    high = rows // 10**4
    groups = np.stack([high, rows - high * 10**4], axis=-1).reshape(len(rows), -1)
    return _FOUR_DIGITS.take(groups).view(np.uint8)


def _laid_out(digits: NDArray[np.uint8], is_negative: NDArray[np.bool], places: int) -> list[str]:
    """Sign, whole part, point and fraction, with a zero byte for whatever is not printed."""
    point, is_zero = digits.shape[1] - places, digits == ord("0")
    lines = np.zeros((len(digits), digits.shape[1] + 3), np.uint8)
    lines[is_negative & ~is_zero.all(axis=1), 0] = ord("-")
    lines[:, 1 : point + 1], lines[:, point + 2 : -1] = digits[:, :point], digits[:, point:]
    lines[:, 1:point][np.logical_and.accumulate(is_zero[:, : point - 1], axis=1)] = 0
    lines[:, point + 1], lines[:, -1] = ord(".") if places else 0, ord("\n")
    return lines.tobytes().translate(None, b"\0").decode().split("\n")[:-1]
