"""The two N up to n_max whose sums are closest, in absolute or in relative terms."""

from collections.abc import Callable, Iterator
from functools import cmp_to_key, lru_cache, reduce
from itertools import pairwise
from typing import NamedTuple

from flint import arb
from sympy import Expr

from smoothint_sym.encoding.decoding.centred_sums import height, origin, rise
from smoothint_sym.encoding.decoding.neighbours import Band, Pair, neighbours
from smoothint_sym.encoding.decoding.search import bits_near
from smoothint_sym.encoding.decoding.segments import rise_between
from smoothint_sym.encoding.residue_classes import class_step, has_free_wave
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.language.expression import Expression
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family

_SORTED_UP_TO = 32  # sorting so few sums is quicker than a proof
_WAVES_SORTED_UP_TO = 10_000  # their classes mix in no pattern that a proof could use


class Gap(NamedTuple):
    """Two indices, and the distance between their sums."""

    pair: Pair  # the smaller N first
    size: Real


@lru_cache(maxsize=256)
def smallest_gap(family: Family, n_max: int) -> Gap:
    """The least |S(m) - S(n)| over the codes m < n <= n_max.

    >>> from smoothint_sym.series.family import family
    >>> smallest_gap(family("paper"), 10**12).pair
    (999999999998, 1000000000000)
    """
    few = family.first_index + _SORTED_UP_TO - 1
    if n_max > few and (early := smallest_gap(family, few)).size.sign() == 0:
        return early

    def turning(band: Band) -> list[Expression]:
        now, later = (rise_between(family, k, k + band.offset) for k in (0, band.step))
        return [later - now]

    best, *others = (Gap(p, _distance(family, p)) for p in sorted(_pairs(family, n_max, turning)))
    for gap in others:
        if gap.pair != best.pair and (gap.size - best.size).sign(bits_near(gap.pair[1])) < 0:
            best = gap
    return best


@lru_cache(maxsize=256)
def smallest_relative_gap(family: Family, n_max: int) -> Real:
    """The least |S(m) - S(n)|/max(|S(m)|, |S(n)|) over m < n <= n_max; 0 at a collision."""
    if smallest_gap(family, n_max).size.sign() == 0:
        return Real.of(0)

    def turning(band: Band) -> list[Expression]:
        # The measure is a function of r = S(N + offset)/S(N) with no minimum while r and r - 1
        # keep their signs. The last expression is the numerator of r(N + step) - r(N).
        now, later = (rise_between(family, k, k + band.offset) for k in (0, band.step))
        sums = [Series("S", family, k) for k in (0, band.offset)]
        return [*sums, later * sums[0] - now * Series("S", family, band.step)]

    def measure(pair: Pair) -> Real:
        sums = [abs(height(family, n) + origin(family)) for n in pair]
        return _distance(family, pair) / _extreme(sums, 1)

    return _extreme([measure(pair) for pair in set(_pairs(family, n_max, turning))], -1)


def _extreme(numbers: list[Real], side: int) -> Real:
    """The largest number for side 1, the least for -1. Balls need not know which one that is."""

    def enclose() -> arb:
        return reduce(arb.max if side > 0 else arb.min, (x.enclose() for x in numbers))

    def written() -> Expr:
        best = reduce(lambda x, y: y if (y - x).sign(extra=256) == side else x, numbers)
        assert best.exact is not None
        return best.exact()

    return Real(enclose, written)


def in_order_of_value(family: Family, n_max: int) -> list[int]:
    """The N from the first index to n_max, by increasing S."""

    def compare(m: int, n: int) -> int:
        return rise(family, n, m).sign() or m - n

    ns = list(range(family.first_index, n_max + 1))
    if len(ns) > _SORTED_UP_TO:  # midpoints give nearly the order, which leaves few comparisons
        with working_precision(96):
            ns.sort(key=lambda n: height(family, n).enclose().mid())
    return sorted(ns, key=cmp_to_key(compare))


def _distance(family: Family, pair: Pair) -> Real:
    return abs(rise(family, *pair))


def _pairs(
    family: Family, n_max: int, turning: Callable[[Band], list[Expression]]
) -> Iterator[Pair]:
    """Pairs among which a measure is least, if it is monotone while ``turning`` keeps its signs."""
    count = n_max - family.first_index + 1
    if count < 2:
        raise SmoothintError(f"a gap needs n_max of at least {family.first_index + 1}")
    has_waves = class_step(family) > 2 or has_free_wave(family)
    if count <= (_WAVES_SORTED_UP_TO if has_waves else _SORTED_UP_TO):
        yield from ((min(p), max(p)) for p in pairwise(in_order_of_value(family, n_max)))
        return
    for found in neighbours(family, n_max):
        if not isinstance(found, Band):
            yield found
            if rise(family, *found).sign() == 0:
                return
            continue
        assert found.last is not None
        runs = [run for expression in turning(found) for run in found.runs(family, expression)]
        ends = {found.first, found.last, *(run.first - k for run in runs for k in (0, found.step))}
        yield from ((n, n + found.offset) for n in ends if found.first <= n <= found.last)
