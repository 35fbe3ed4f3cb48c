"""S(N) measured from the limit of the series, where close values are told apart cheaply."""

import operator
from functools import lru_cache, reduce
from itertools import accumulate

from flint import arb, ctx
from sympy import Add, Expr

from smoothint_sym.asymptotics.coefficients import constant_of, is_exact
from smoothint_sym.asymptotics.dominance import least_start
from smoothint_sym.asymptotics.scale import LEAST_START, UNIT
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.majorants import largest_scale
from smoothint_sym.encoding.residue_classes import class_expansions, class_step, leading_expansion
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.real import Real, RealLike
from smoothint_sym.exact.zero import height_bits
from smoothint_sym.language.expression import Sum
from smoothint_sym.numeric import exact, quantities
from smoothint_sym.numeric.quantities import has_total
from smoothint_sym.numeric.sums import sums_of
from smoothint_sym.prover.rates import MAX_CLASSES
from smoothint_sym.prover.series_nodes import Remainder
from smoothint_sym.series.family import Family, constant_part

# Searches visit neighbours, so a small N takes one term more than a sum that is already known.
_BLOCK, _BLOCKS_END = 16, 2**16
_STEPPED = 32  # no tail is summed below this index, where that is slow
_FEW_TERMS = 2
_MANY_BITS = 512
_MAX_PEAK, _PAST_PEAK = 5000, 4


def origin(family: Family) -> Real:
    """The total of a convergent family, and otherwise zero."""
    return quantities.total(family) if has_total(family) else Real.of(0)


def height(family: Family, n: int) -> Real:
    """S(n) - origin."""
    return _Height(family, n)


class _Height(Real):
    """A height that knows its index, so that a tie with a nearby one can be proved."""

    __slots__ = ("family", "n")

    def __init__(self, family: Family, n: int) -> None:
        def written() -> Expr:
            return exact.partial_sum(family, n) - (
                constant_part(family) if has_total(family) else 0
            )

        super().__init__(lambda: _height(family, n, ctx.prec), written)
        self.family, self.n = family, n

    def __sub__(self, other: RealLike) -> Real:
        found = super().__sub__(other)
        if not isinstance(other, _Height) or other.family != self.family:
            return found
        low, high = sorted((other.n, self.n))
        if high - low > MAX_CLASSES or high <= _STEPPED:
            return found
        # Two far sums may have no exact form in which a tie between them shows. Their terms do.
        between, side = range(low + 1, high + 1), 1 if self.n == high else -1
        return Real(
            found.enclose, lambda: side * Add(*(exact.coefficient(self.family, k) for k in between))
        )


def level(code: IntegralMap, value: Expr) -> Real:
    """The height at which I would equal ``value``."""
    number = Real.of(value) / code.scale - origin(code.family)
    if value == 0 or not has_total(code.family) or constant_part(code.family) == 0:
        return _remembered(number, 0)
    # The value may agree with the limit in all its digits.
    return _remembered(number, height_bits(value) // 64 * 64)


def rise(family: Family, m: int, n: int) -> Real:
    """S(n) - S(m)."""
    if m >= n:
        return -rise(family, n, m) if m > n else Real.of(0)
    if n - m <= _FEW_TERMS and n > _STEPPED:
        terms = (quantities.coefficient(family, k) for k in range(m + 1, n + 1))
        return reduce(operator.add, terms)
    return height(family, n) - height(family, m)


def class_limit(family: Family, n: int) -> Real | None:
    """The limit of the heights over the residue class of n; None where no finite one is known."""
    return Real.of(0) if has_total(family) else _class_limit(family, n % class_step(family))


@lru_cache(maxsize=256)
def _class_limit(family: Family, residue: int) -> Real | None:
    """S = constant - R, and R has a limit if all but a constant in its expansion tends to zero."""
    if any(a.top_scale and a.top_scale.trend > 0 for a in class_expansions(family)):
        return None
    remainder = Sum(tuple(Remainder(term) for term in family.terms if not term.converges))
    found = leading_expansion(remainder, family.first_index, residue, class_step(family))
    limit, rest = found.coefficient(UNIT), found.without(UNIT, FLAT).top_scale
    if not is_exact(limit) or (rest is not None and rest.trend >= 0):
        return None
    return Real.of(constant_part(family) - constant_of(limit))


@lru_cache(maxsize=16384)
def _height(family: Family, n: int, bits: int) -> arb:
    sums = sums_of(family)
    is_anchor = n % _BLOCK == 0 or n > _BLOCKS_END or bits > _MANY_BITS
    if has_total(family):
        if n < (peak := _falls_from(family)):  # going down from a tail would cancel
            return _heads(family, bits)[n - family.first_index + 1] - sums.constant()
        if (
            n < _PAST_PEAK * peak and bits <= _MANY_BITS
        ):  # each tail is slow here, so one serves all
            return -_tails(family, bits)[_PAST_PEAK * peak - n]
        if bits > _MANY_BITS and n < bits // 8:  # a short head is then far cheaper than a tail
            by_head = sums.partial_sum(n) - sums.constant()
            if by_head.rel_accuracy_bits() > bits * 3 // 4:
                return by_head
        if is_anchor and n >= _STEPPED:
            return -sums.remainder(n)
        return _height(family, n + 1, bits) - sums.coefficient(n + 1)
    if not is_anchor and n > family.first_index:
        return _height(family, n - 1, bits) + sums.coefficient(n)
    return sums.partial_sum(n)


@lru_cache(maxsize=256)
def _falls_from(family: Family) -> int:
    """An n past the early values, and past the peak of terms such as n^100/2^n. It only steers."""
    scale = largest_scale(family)
    with working_precision(64):
        peak = scale and scale.rate.trend < 0 and least_start(scale.falls_from, LEAST_START)
    return peak if peak and _STEPPED < peak < _MAX_PEAK else 0


@lru_cache(maxsize=16)
def _heads(family: Family, _bits: int) -> list[arb]:
    """S from the empty sum up to ``_falls_from``."""
    terms = map(sums_of(family).coefficient, range(family.first_index, _falls_from(family)))
    return list(accumulate(terms, initial=arb(0)))


@lru_cache(maxsize=16)
def _tails(family: Family, _bits: int) -> list[arb]:
    """The tails from well past the peak down to it."""
    sums, peak = sums_of(family), _falls_from(family)
    terms = map(sums.coefficient, range(_PAST_PEAK * peak, max(peak, family.first_index - 1), -1))
    return list(accumulate(terms, initial=sums.remainder(_PAST_PEAK * peak)))


def _remembered(number: Real, guard_bits: int) -> Real:
    @lru_cache(maxsize=8)
    def at(bits: int) -> arb:
        with working_precision(bits + guard_bits):
            return number.enclose()

    return Real(lambda: at(ctx.prec), number.exact)
