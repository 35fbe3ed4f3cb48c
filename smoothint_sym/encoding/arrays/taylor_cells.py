"""I(N) on a short range of one residue class, as a float64 polynomial with a proved error."""

import math
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from flint import arb

from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.encoding.arrays.arguments import LAST_INDEX
from smoothint_sym.encoding.arrays.faulhaber import ORDER, expansion_of, summed_taylor
from smoothint_sym.encoding.decoding.segments import segments
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.residue_classes import class_expansions, class_step, has_free_wave
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import ball, log2_size, working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric.sums import sums_of
from smoothint_sym.series.family import Family

BITS = 160
ROUNDOFF = 2.0**-53
_BELOW_FLOATS = -1100  # log2 of a size that no float64 shows
_ABOVE_FLOATS = 1030
_BLOCK, _BLOCKS_END = 32, 2**20


class TaylorCell(NamedTuple):
    """|I(N)/unit - high - Σ coefficients[k]·t^k| <= error, for t = (N - centre)/radius.

    That holds for N = first, first + step, …, last, and includes the rounding of Horner's rule.
    """

    first: int
    last: int
    centre: int
    radius: float
    unit: float  # a power of two, which keeps the polynomial clear of underflow and overflow
    high: float
    error: float
    coefficients: tuple[float, ...]


def cell_at(code: IntegralMap, n: int) -> TaylorCell:
    """The widest aligned range around n whose error is under 2^-54 of every |I| in it."""
    step = class_step(code.family)
    place, residue = divmod(n, step)
    widest = max(place, 0).bit_length() - 1 if _may_fit(code.family) else 0
    for level in range(widest, 1, -1):
        if found := _fitted(code, (place >> level << level) * step + residue, level):
            return found
    with working_precision(BITS):
        return _rounded(n, n, n, 1, [_alone(code, n)], arb(0))


def enclosed(number: Real) -> arb:
    """A ball good for two float64 numbers. A zero need not be proved to be one."""
    for _, value in number.enclosures(128):
        if value.is_finite() and (
            value.rel_accuracy_bits() >= 100 or log2_size(value.rad()) < _BELOW_FLOATS
        ):
            return value
    raise UndecidedError("the terms cancel beyond the limit on precision")


def split(value: arb) -> tuple[float, float]:
    """The nearest float, and the nearest float to what it leaves."""
    high = float(value)
    return high, float(value - high) if math.isfinite(high) else 0.0


def above(value: arb) -> float:
    """A float at least |value|."""
    return math.nextafter(float(value.abs_upper()), math.inf)


@lru_cache(maxsize=4096)
def _fitted(code: IntegralMap, first: int, level: int) -> TaylorCell | None:
    """The cell of 2^level members of a class, if it is accurate."""
    step = class_step(code.family)
    reach = step << (level - 1)
    centre, last = first + reach, first + 2 * reach - step
    terms = expansion_of(code.family)
    if terms is None or first < terms.start or last > LAST_INDEX:
        return None
    with working_precision(BITS):
        at_centre, scale = enclosed(code.integral(centre)), ball(code.scale)
        if log2_size(at_centre) > _ABOVE_FLOATS:
            return _overflowing(code, first, last)
        negligible = (abs(at_centre) * 2.0**-80 + arb(2) ** _BELOW_FLOATS) / scale
        if (found := summed_taylor(terms, centre, reach, step, negligible)) is None:
            return None
        radius = 1 << (reach - 1).bit_length()  # a power of two divides without rounding
        powers = [c * scale * radius**k for k, c in enumerate(found.coefficients, 1)]
        cell = _rounded(first, last, centre, radius, [at_centre, *powers], found.error * scale)
    least = abs(cell.high) - sum(map(abs, cell.coefficients))
    is_accurate = cell.error <= least * ROUNDOFF / 2 or cell.error <= 2.0**-1074 / cell.unit / 4
    return cell if is_accurate else None


@lru_cache(maxsize=64)
def _may_fit(family: Family) -> bool:
    """No polynomial follows a wave that varies on a class, unless that fades exponentially."""
    terms = (term for expansion in class_expansions(family) for term in expansion.terms)
    return all(term.wave == FLAT or term.scale.rate.trend < 0 for term in terms)


def _alone(code: IntegralMap, n: int) -> arb:
    """I(n), from the sums of its block: where cells fail, many neighbours tend to be asked for."""
    if _BLOCK <= n - code.family.first_index < _BLOCKS_END:
        value = _block(code, n - n % _BLOCK)[n % _BLOCK]
        if value.is_finite() and value.rel_accuracy_bits() >= 100:
            return value
    return enclosed(code.integral(n))


@lru_cache(maxsize=256)
def _block(code: IntegralMap, first: int) -> list[arb]:
    sums, scale = sums_of(code.family), ball(code.scale)
    rises = (sums.coefficient(n) * scale for n in range(first + 1, first + _BLOCK))
    return list(accumulate(rises, initial=enclosed(code.integral(first))))


def _rounded(
    first: int, last: int, centre: int, radius: int, exact: list[arb], error: arb
) -> TaylorCell:
    exponent = log2_size(exact[0]) if exact[0].mid() != 0 else _BELOW_FLOATS
    if exponent > _ABOVE_FLOATS:
        return _infinite(first, last, 1 if exact[0] > 0 else -1)
    unit = 2.0 ** max(-1000, min(1000, exponent))
    high = float(exact[0] / unit)
    scaled = [exact[0] / unit - high, *(value / unit for value in exact[1:])]
    coefficients = [float(value) for value in scaled]
    # The term in t^k meets 2k + 1 roundings in Horner's rule, k in t, and one of its own.
    rounding = sum((3 * k + 2) * abs(c) for k, c in enumerate(coefficients)) * ROUNDOFF * 1.01
    bound = above(sum((value.rad() for value in scaled), error / unit + rounding + 2.0**-1000))
    coefficients += [0.0] * (ORDER + 2 - len(coefficients))
    return TaylorCell(first, last, centre, float(radius), unit, high, bound, tuple(coefficients))


def _infinite(first: int, last: int, sign: int) -> TaylorCell:
    return TaylorCell(first, last, first, 1.0, 1.0, sign * math.inf, 0.0, (0.0,) * (ORDER + 2))


def _overflowing(code: IntegralMap, first: int, last: int) -> TaylorCell | None:
    """The range as ±inf, if I is proved to be beyond float64 on all of it."""
    if has_free_wave(code.family):
        return None
    parts = (part.within(first, last) for part in segments(code.family, LAST_INDEX))
    if not any((part.first, part.last) == (first, last) for part in parts):
        return None
    # I is monotone on the range, so its ends decide.
    low, high = (float(enclosed(code.integral(n))) for n in (first, last))
    return _infinite(first, last, 1 if low > 0 else -1) if low == high and math.isinf(low) else None
