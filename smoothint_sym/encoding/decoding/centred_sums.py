"""S(N) measured from the limit of the series, where close values are told apart cheaply."""

import operator
from functools import lru_cache, reduce

from flint import arb, ctx
from sympy import Expr

from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import height_bits
from smoothint_sym.numeric import exact, quantities
from smoothint_sym.numeric.sums import sums_of
from smoothint_sym.series.family import Family, constant_part

# Searches visit neighbours, so a small N takes one term more than a sum that is already known.
_BLOCK, _BLOCKS_END = 16, 2**16
_STEPPED = 32  # no tail is summed below this index, where that is slow
_FEW_TERMS = 2
_MANY_BITS = 512


def origin(family: Family) -> Real:
    """The total of a convergent family, and otherwise zero."""
    return quantities.total(family) if family.converges else Real.of(0)


def height(family: Family, n: int) -> Real:
    """S(n) - origin."""

    def written() -> Expr:
        return exact.partial_sum(family, n) - (constant_part(family) if family.converges else 0)

    return Real(lambda: _height(family, n, ctx.prec), written)


def level(code: IntegralMap, value: Expr) -> Real:
    """The height at which I would equal ``value``."""
    number = Real.of(value) / code.scale - origin(code.family)
    if value == 0 or not code.family.converges or constant_part(code.family) == 0:
        return _remembered(number, 0)
    # The value may agree with the limit in all its digits.
    return _remembered(number, height_bits(value) // 64 * 64)


def rise(family: Family, m: int, n: int) -> Real:
    """S(n) - S(m), for 0 <= m and 0 <= n."""
    if m >= n:
        return -rise(family, n, m) if m > n else Real.of(0)
    if n - m <= _FEW_TERMS and n > _STEPPED:
        terms = (quantities.coefficient(family, k) for k in range(m + 1, n + 1))
        return reduce(operator.add, terms)
    return height(family, n) - height(family, m)


def class_limit(family: Family, parity: int) -> Real | None:
    """The limit of the heights over one parity class; None where no finite one is known."""
    if family.converges:
        return Real.of(0)
    divergent = [term for term in family.terms if not term.converges]
    if [(term.z, term.s) for term in divergent] != [(-1, 0)]:
        return None
    # Σ c·(-1)^n up to N is -c/2 + c·(-1)^N/2, and the constant part holds the -c/2.
    return Real.of(constant_part(family) + divergent[0].c * (-1) ** parity / 2)


@lru_cache(maxsize=16384)
def _height(family: Family, n: int, bits: int) -> arb:
    sums = sums_of(family)
    is_anchor = n % _BLOCK == 0 or n > _BLOCKS_END or bits > _MANY_BITS
    if family.converges:
        if bits > _MANY_BITS and n < bits // 8:  # a short head is then far cheaper than a tail
            by_head = sums.partial_sum(n) - sums.constant()
            if by_head.rel_accuracy_bits() > bits * 3 // 4:
                return by_head
        if is_anchor and n >= _STEPPED:
            return -sums.remainder(n)
        return _height(family, n + 1, bits) - sums.coefficient(n + 1)
    if not is_anchor:
        return _height(family, n - 1, bits) + sums.coefficient(n)
    return sums.partial_sum(n)


def _remembered(number: Real, guard_bits: int) -> Real:
    @lru_cache(maxsize=8)
    def at(bits: int) -> arb:
        with working_precision(bits + guard_bits):
            return number.enclose()

    return Real(lambda: at(ctx.prec), number.exact)
