"""The decimal digits of many whole numbers at once, as a matrix of characters."""

import numpy as np
from numpy.typing import NDArray

from smoothint_sym.numeric.fixed_point import ERROR_DIGITS

LIMB_DIGITS = ERROR_DIGITS
BASE = 10**LIMB_DIGITS
_FOUR_DIGITS = (
    (np.indices((10,) * 4, np.uint8).reshape(4, -1).T + ord("0")).copy().view(np.uint32)[:, 0]
)

Limbs = NDArray[np.int64]  # a column for each number, with its highest limb first


def whole_numbers(numbers: range) -> NDArray[np.uint8]:
    """The digits of a rising range within [0, 10^16)."""
    ns = np.arange(numbers[0], numbers[-1] + 1, min(numbers.step, BASE**2), dtype=np.int64)
    limbs = ns[None] if numbers[-1] < BASE else np.stack(np.divmod(ns, BASE))
    digits = digits_of(limbs)[:, -len(str(numbers[-1])) :]
    blank_leading_zeros(digits[:, : digits.shape[1] - len(str(numbers[0]))])
    return digits


def digits_of(limbs: Limbs) -> NDArray[np.uint8]:
    """A row of ASCII digits for each number."""
    words = np.empty((limbs.shape[1], 2 * len(limbs)), np.uint32)
    for k, limb in enumerate(limbs):
        high = limb // 10**4
        words[:, 2 * k] = _FOUR_DIGITS.take(high)
        words[:, 2 * k + 1] = _FOUR_DIGITS.take(limb - high * 10**4)
    return words.view(np.uint8)


def blank_leading_zeros(digits: NDArray[np.uint8]) -> None:
    digits[np.logical_and.accumulate(digits == ord("0"), axis=1)] = 0
