"""The order of the sums on a cell: whether they stay apart, and which two change places."""

from collections.abc import Iterator
from itertools import accumulate, pairwise

from flint import arb
from sympy import Expr

from smoothint_sym.encoding.decoding.neighbours import Pair
from smoothint_sym.encoding.regions.cells import Cell, TermCombination
from smoothint_sym.encoding.regions.crossings import CrossingQuantity
from smoothint_sym.encoding.regions.general_family import MAX_START, Pattern
from smoothint_sym.encoding.regions.logic import all_of, is_positive
from smoothint_sym.exact.balls import ball_sign


def in_order(cell: Cell, last: int) -> list[int]:
    """The N up to ``last`` by their sums at the centre of the cell. It is only a proposal."""
    rows = range(cell.first, last + 1)
    terms = map(cell.a_at_centre, rows)
    sums = accumulate(x.mid() if x.is_finite() else arb(0) for x in terms)
    values = dict(zip(rows, (x.mid() for x in sums), strict=True))
    return sorted(rows, key=values.__getitem__)


def are_apart(cell: Cell, last: int, distance: Expr) -> bool | None:
    """Whether the integrals up to I(last) are distinct, and at least ``distance`` apart."""
    # The last sums are usually the closest.
    pairs = sorted(pairwise(in_order(cell, last)), key=max, reverse=True)
    if distance == 0:
        return _are_distinct(cell, pairs, cell.pattern if cell.region.general else None)
    level = cell.level(distance)

    def is_apart(rise: TermCombination) -> bool | None:
        if is_positive(level - rise) is False:
            return True
        return False if is_positive(level - abs(rise)) else None

    return all_of(is_apart(cell.rise(low, high)) for low, high in pairs)


def _are_distinct(cell: Cell, pairs: list[Pair], pattern: Pattern | None) -> bool | None:
    """Whether the sum rises within each pair. If two are equal throughout, the answer is False."""

    def rises(low: int, high: int) -> bool | None:
        rise = cell.rise(low, high)
        # The pattern puts the late sums in the same order at every point.
        is_late = pattern is not None and min(low, high) >= pattern.start - 1
        found = ball_sign(rise.form.centre) if is_late else rise.sign()
        return None if found is None or found < 0 else found > 0

    return all_of(rises(*pair) for pair in pairs)


def is_injective(cell: Cell) -> bool | None:
    """Whether all sums are distinct. No early one may lie where the sums after ``last`` go."""
    if (pattern := cell.pattern) is None:
        return None
    last = max(pattern.start + 1, cell.first + 1)
    while last < cell.first + 2 * MAX_START:
        order = in_order(cell, last)
        if not (found := _are_distinct(cell, list(pairwise(order)), pattern)):
            return found
        places = sorted(map(order.index, (last - 1, last)))
        if {
            "positive": order[-1] == last,
            "negative": order[0] == last,
            "shrinking": places[1] - places[0] == 1,
            "growing": places == [0, len(order) - 1],
        }[pattern.kind]:
            return True
        last += 2 + (last - cell.first) // 2
    return None


def exchanged_pairs(one: Cell, other: Cell, last: int) -> Iterator[Pair]:
    """The pairs of sums that seem to stand in opposite orders at two points."""
    places = [
        {n: place for place, n in enumerate(cell.ask(lambda x: in_order(x, last)))}
        for cell in (one, other)
    ]
    for n in range(one.first, last + 1):
        for m in range(one.first, n):
            if len({place[m] < place[n] for place in places}) == 2:
                yield m, n


def difference(m: int, n: int) -> CrossingQuantity:
    return CrossingQuantity(f"`S({m}) = S({n})`", lambda cell: cell.S(n) - cell.S(m))
