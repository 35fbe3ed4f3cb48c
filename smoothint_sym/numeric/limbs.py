"""``FixedPoint.to_places`` for thousands of rows at once.

Each number is a column of limbs in base 10^8, the highest first, so NumPy does the long division
and no integer is converted to text alone.
"""

from collections.abc import Sequence

import numpy as np
from flint import fmpz, fmpz_poly
from numpy.typing import NDArray

from smoothint_sym.numeric.digits import BASE, LIMB_DIGITS, Limbs, blank_leading_zeros, digits_of
from smoothint_sym.numeric.fixed_point import ERROR_DIGITS, GUARD_DIGITS, FixedPoint
from smoothint_sym.numeric.texts import Characters, Texts
from smoothint_sym.series.block import Quotients, Units, upper_bound

_KEPT = 10 ** (GUARD_DIGITS - ERROR_DIGITS)  # the last printed digit, in the last limb but one
_MAX_MULTIPLIER = 2**36  # times a limb, it fits in 63 bits
_MAX_DIVISOR = 2**62


def to_places(run: FixedPoint) -> Sequence[str] | None:
    """The texts, or None if a numerator or denominator has a factor too long for NumPy."""
    try:
        sizes = _values(run)
    except OverflowError:
        return None
    is_negative = _leading(sizes) < 0
    sizes *= np.where(is_negative, -1, 1)
    sizes[-2] += _KEPT // 2
    _carried(sizes)
    is_negative &= sizes[:-2].any(axis=0) | (sizes[-2] >= _KEPT)  # no sign on a zero
    texts = Texts(_laid_out(sizes, is_negative, run.decimals - GUARD_DIGITS))
    # The error lies in the last limb, so the guard digits above it show how near a tie is.
    guard = sizes[-2] - sizes[-2] // _KEPT * _KEPT
    is_unsure = (guard == 0) | (guard == _KEPT - 1)
    if not is_unsure.any():
        return texts
    return ["" if unsure else text for text, unsure in zip(texts, is_unsure.tolist(), strict=True)]


def _values(run: FixedPoint) -> Limbs:
    """The numbers, with limbs of any sign and size."""
    span, parts = run.span, [part for part in run.terms if isinstance(part, Quotients)]
    if span.stop > _MAX_DIVISOR:
        raise OverflowError
    ns = np.arange(span.start, span.stop, dtype=np.int64)
    most = sum(abs(part.top) * int(upper_bound(part.numerator, span)) for part in parts)
    lists = [part for part in run.terms if part and not isinstance(part, Quotients)]
    most += sum(int(max(max(units), -min(units))) for units in lists)
    most = abs(run.anchor or 0) + most * len(ns)
    count = max(run.decimals, (2 * most).bit_length() * 302 // 1000) // LIMB_DIGITS + 1
    terms = np.zeros((count, len(ns) + 1), np.int64)
    for top, numerator, denominator, alternates in parts:
        quotient = np.repeat(_limbs([top], count), len(ns), axis=1)
        for factor in _factors(numerator, span, _MAX_MULTIPLIER):
            quotient = _carried(quotient * _at(factor, ns))
        for factor in _factors(denominator, span, _MAX_DIVISOR):
            _divide(quotient, _at(factor, ns))
        if alternates:
            quotient[:, 1 - span.start % 2 :: 2] *= -1
        terms[:, 1:] += quotient
    for units in lists:
        terms[:, 1 : len(units) + 1] += _limbs(units, count)
    if run.anchor is None:
        return terms[:, 1 :: run.step]
    terms[:, :1] = _limbs([run.anchor], count)
    return np.cumsum(terms, axis=1, out=terms)[:, :: run.step]


def _factors(polynomial: fmpz_poly, span: range, limit: int) -> list[fmpz_poly]:
    """At most degree + 1 polynomials with this product, each below ``limit`` on the span."""
    if upper_bound(polynomial, span) < limit:
        return [] if polynomial.is_one() else [polynomial]
    content, powers = polynomial.factor()
    factors = [fmpz_poly([content])]
    for factor in (factor for factor, times in powers for _ in range(times)):
        if upper_bound(factors[-1] * factor, span) < limit:
            factors[-1] *= factor
        else:
            factors.append(factor)
    if any(upper_bound(factor, span) >= limit for factor in factors):
        raise OverflowError
    return factors


def _at(polynomial: fmpz_poly, ns: Limbs) -> Limbs:
    values = np.zeros_like(ns)
    for coefficient in reversed(polynomial.coeffs()):
        values = values * ns + int(coefficient)
    return values


def _divide(limbs: Limbs, divisors: Limbs) -> None:
    """Long division in place, with an error below one unit of the last limb."""
    # Floats give each limb of the quotient to within 0.51. The remainder is then below the
    # divisor, so 64-bit integers hold it exactly although the products wrap around.
    rest, inverse = np.zeros_like(divisors), 1 / divisors
    for limb in limbs:
        quotient = np.rint((rest * float(BASE) + limb) * inverse).astype(np.int64)
        rest = rest * BASE + limb - quotient * divisors
        limb[:] = quotient


def _limbs(numbers: Units, count: int) -> Limbs:
    """Each number's limbs, all with its sign, read from its decimal text."""
    width = count * LIMB_DIGITS + 1
    text = "".join([str(fmpz(number)).zfill(width) for number in numbers])
    characters = np.frombuffer(text.encode(), np.uint8).reshape(-1, width)
    digits = (characters[:, 1:] - ord("0")).reshape(-1, count, LIMB_DIGITS)
    sizes = digits @ 10 ** np.arange(LIMB_DIGITS, dtype=np.int64)[::-1]
    return sizes.T * np.where(characters[:, 0] == ord("-"), -1, 1)


def _carried(limbs: Limbs) -> Limbs:
    """Bring every limb but the highest into [0, base), in place."""
    for k in range(len(limbs) - 1, 0, -1):
        carry = limbs[k] // BASE
        limbs[k] -= carry * BASE
        limbs[k - 1] += carry
    return limbs


def _leading(limbs: Limbs) -> Limbs:
    """The highest limb as ``_carried`` would leave it, which has the number's sign."""
    value = limbs[-1]
    for limb in limbs[-2::-1]:
        value = value // BASE + limb
    return value


def _laid_out(sizes: Limbs, is_negative: NDArray[np.bool], places: int) -> Characters:
    """Sign, whole part, point and fraction, without the guard digits."""
    while LIMB_DIGITS * (len(sizes) - 1) > places + GUARD_DIGITS and not sizes[0].any():
        sizes = sizes[1:]
    digits = digits_of(sizes[:-1])[:, : ERROR_DIGITS - GUARD_DIGITS]
    point = digits.shape[1] - places
    whole = digits[:, min(point - 1, LIMB_DIGITS - len(str(sizes[0].max()))) : point]
    blank_leading_zeros(whole[:, :-1])
    signs = (is_negative * np.uint8(ord("-")))[:, None]
    dots = np.full((len(digits), 1 if places else 0), ord("."), np.uint8)
    return np.hstack([signs, whole, dots, digits[:, point:]])
