"""Rough running times in microseconds, by which the quickest algorithm is chosen.

They were fitted to python-flint 0.9. A poor estimate costs time, and never a digit.
"""

import math

from smoothint_sym.series.power.kernel import Kernel

LONG_BITS = 1000  # from here on, arithmetic costs more than Python's own overhead
_MIN_SPLIT_TERMS = 100
_MAX_SIEVE_BITS = 2**31  # twice the memory of a sieve's table


def product(bits: float) -> float:
    """Multiplying two balls."""
    return 0.3 + 55 * (bits / 33_000) ** 1.5


def short_product(bits: float) -> float:
    """Multiplying or dividing a ball by a short integer."""
    return 0.4 + bits / 4000


def bernoulli_numbers(last: int) -> float:
    """Computing B_0, ..., B_last."""
    return last + 130_000 * (last / 4000) ** 2.2


def splits(kernel: Kernel, first: int, stop: int, bits: float) -> bool:
    """Whether to add the terms first <= n < stop by binary splitting."""
    if stop - first < (_MIN_SPLIT_TERMS if bits < LONG_BITS else 8):
        return False
    return _exact_term_bits(kernel, stop) < max(100, bits / 16)


def sieves(kernel: Kernel, first: int, stop: int, bits: float) -> bool:
    """Whether to get n^-s from the factors of n."""
    is_cheap = kernel.s_fraction is not None and kernel.s_fraction[1] <= 2
    return not is_cheap and bits > LONG_BITS and 4 * first < stop < _MAX_SIEVE_BITS / bits


def adding(kernel: Kernel, first: int, count: float, bits: float) -> float:
    """Adding ``count`` terms from ``first`` on."""
    if count > 1e15:
        return math.inf
    stop = first + int(count)
    if splits(kernel, first, stop, bits):
        return 50 + count * _exact_term_bits(kernel, stop) * (math.log2(bits) - 5) / 250
    if count * kernel.rate > bits / 2:  # the precision falls along with the terms
        bits *= 0.6
    if kernel.whole_order is not None:
        return count * 3 * short_product(bits)
    degree = kernel.s_fraction[1] if kernel.s_fraction else math.inf
    weight = product(bits) * (1.2 if degree == 2 else 3 if degree <= 100 else 45) - 12 * (
        degree > 100
    )
    if sieves(kernel, first, stop, bits):
        weight = product(bits) + weight / math.log(stop)
    return count * (1 + weight + (2 * short_product(bits) if kernel.z_fraction else product(bits)))


def corrections(kernel: Kernel, count: int, bits: float) -> float:
    """An Euler-Maclaurin sum with ``count`` Bernoulli numbers."""
    products = 1 if kernel.s_fraction else 2
    step = 3 + 2 * short_product(bits) + products * product(bits) / 2
    integral = 0 if kernel.alternates else product(bits) * (1000 if kernel.s_fraction else 5000)
    return 150 + 2 * count * step + bernoulli_numbers(2 * count) + integral * (bits > LONG_BITS)


def _exact_term_bits(kernel: Kernel, n: int) -> float:
    """What each term near n adds to the integers of an exact sum."""
    if kernel.z_fraction is None or kernel.whole_order is None:
        return math.inf
    p, q = kernel.z_fraction
    return max(abs(p), q).bit_length() + abs(kernel.whole_order) * n.bit_length()
