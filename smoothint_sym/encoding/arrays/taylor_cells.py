"""I(N) on a short range of one parity, as a float64 polynomial with a proved error.

I(m + d) - I(m) is a sum of d coefficients. Each term's Taylor polynomial at m is summed exactly
by Faulhaber's formula, and I(m) comes from Arb. This works alike for every term.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, fmpq, fmpq_poly

from smoothint_sym.encoding.arrays.arguments import LAST_INDEX
from smoothint_sym.encoding.decoding.segments import segments
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import ball, log2_size, working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.series.family import numeric_terms
from smoothint_sym.series.power.kernel import Kernel, kernel_of

BITS = 160
ORDER = 12  # of the Taylor polynomials; their sums have one degree more
ROUNDOFF = 2.0**-53
_BELOW_FLOATS = -1100  # log2 of a size that no float64 shows
_ABOVE_FLOATS = 1030


class Cell(NamedTuple):
    """|I(N)/unit - high - Σ coefficients[k]·t^k| <= error, for t = (N - centre)/radius.

    That holds for N = first, first + 2, …, last, and includes the rounding of Horner's rule.
    """

    first: int
    last: int
    centre: int
    radius: float
    unit: float  # a power of two, which keeps the polynomial clear of underflow and overflow
    high: float
    error: float
    coefficients: tuple[float, ...]


def cell_at(code: IntegralMap, n: int) -> Cell:
    """The widest aligned range around n whose error is under 2^-54 of every |I| in it."""
    for level in range(n.bit_length() - 1, 2, -1):
        if found := _fitted(code, (n >> level << level) + n % 2, level):
            return found
    with working_precision(BITS):
        return _rounded(n, n, n, 1, [enclosed(code.integral(n))], arb(0))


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
def _fitted(code: IntegralMap, first: int, level: int) -> Cell | None:
    radius = 1 << (level - 1)
    centre, last = first + radius, first + 2 * radius - 2
    with working_precision(BITS):
        at_centre = enclosed(code.integral(centre))
        if log2_size(at_centre) > _ABOVE_FLOATS:
            return _overflowing(code, first, last)
        negligible = abs(at_centre) * 2.0**-80 + arb(2) ** _BELOW_FLOATS
        sums, error = arb_mat(ORDER + 2, 1), arb(0)
        for term in numeric_terms(code.family):
            kernel, factor = kernel_of(term.z, term.s), ball(term.c) * ball(code.scale)
            size = abs(factor) * _largest(kernel, first, last)
            if size * radius < negligible:
                error += size * radius
                continue
            if not _is_slow(kernel, first, radius):
                return None
            taylor = arb_mat(ORDER + 1, 1, _taylor(kernel, centre))
            sums += _summation(kernel.alternates) * taylor * (factor * kernel.at(centre))
            error += size * _truncation(kernel, first, radius)
        powers = [sums[k, 0] * radius**k for k in range(1, ORDER + 2)]
        cell = _rounded(first, last, centre, radius, [at_centre, *powers], error)
    least = abs(cell.high) - sum(map(abs, cell.coefficients))
    is_accurate = cell.error <= least * ROUNDOFF / 2 or cell.error <= 2.0**-1074 / cell.unit / 4
    return cell if is_accurate else None


def _is_slow(kernel: Kernel, first: int, radius: int) -> bool:
    """Whether the term changes so little that its Taylor polynomial is worth a try."""
    is_constant = not kernel.growth and kernel.order == 0
    return is_constant or radius * (kernel.rate + max(4, abs(kernel.order)) / first) < 0.16


def _largest(kernel: Kernel, first: int, last: int) -> arb:
    """A bound on |z|^x·x^-s over the range: each factor is monotone."""
    weight = kernel.weight()
    power = kernel.modulus_power(last if kernel.growth > 0 else first)
    return power * weight(first).max(weight(last))


@lru_cache(maxsize=256)
def _series(kernel: Kernel) -> tuple[list[arb], list[arb]]:
    """The Taylor coefficients of |z|^x and of (1 + x)^-s."""
    exponential, binomial = [arb(1)], [arb(1)]
    for k in range(1, ORDER + 2):
        exponential.append(exponential[-1] * kernel.log_modulus() / k)
        binomial.append(binomial[-1] * (1 - k - ball(kernel.term.s)) / k)
    return exponential, binomial


def _taylor(kernel: Kernel, centre: int) -> list[arb]:
    """The coefficients of |z|^j·(1 + j/centre)^-s in j."""
    exponential, binomial = _series(kernel)
    product = arb_poly(exponential) * arb_poly(binomial)(arb_poly([0, 1 / arb(centre)]))
    return [product[k] for k in range(ORDER + 1)]


def _truncation(kernel: Kernel, first: int, radius: int) -> arb:
    """The summed Taylor remainders, relative to the term's largest size."""
    exponential, binomial = _series(kernel)
    by_leibniz = [abs(e * b) for e, b in zip(reversed(exponential), binomial, strict=True)]
    remainder = arb_poly(by_leibniz)(1 / arb(first)) * radius ** (ORDER + 1)
    # Alternating remainders cancel in radius/2 pairs, each at most the remainder's derivative.
    return remainder * (ORDER + 1) / 2 if kernel.alternates else remainder * radius


@cache
def _summation(alternating: bool) -> arb_mat:
    """Column k holds Σ_{j=1..d} (±1)^j·j^k as a polynomial in an even d of either sign."""
    matrix = arb_mat(ORDER + 2, ORDER + 1)
    for k in range(ORDER + 1):
        faulhaber = fmpq_poly.bernoulli_poly(k + 1)(fmpq_poly([1, 1])) / (k + 1)
        for power in range(1, k + 2):
            weight = fmpq(2) ** (k + 1 - power) - 1 if alternating else 1
            matrix[power, k] = arb(faulhaber[power] * weight)
    return matrix


def _rounded(first: int, last: int, centre: int, radius: int, exact: list[arb], error: arb) -> Cell:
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
    return Cell(first, last, centre, float(radius), unit, high, bound, tuple(coefficients))


def _infinite(first: int, last: int, sign: int) -> Cell:
    return Cell(first, last, first, 1.0, 1.0, sign * math.inf, 0.0, (0.0,) * (ORDER + 2))


def _overflowing(code: IntegralMap, first: int, last: int) -> Cell | None:
    """The range as ±inf, if I is proved to be beyond float64 on all of it."""
    parts = (part.within(first, last) for part in segments(code.family, LAST_INDEX))
    if not any((part.first, part.last) == (first, last) for part in parts):
        return None
    # I is monotone on the range, so its ends decide.
    low, high = (float(enclosed(code.integral(n))) for n in (first, last))
    return _infinite(first, last, 1 if low > 0 else -1) if low == high and math.isinf(low) else None
