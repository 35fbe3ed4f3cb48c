"""Simple upper bounds on |aₙ| for all n: from the expansion far out, from intervals before it."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from flint import arb
from sympy import S

from smoothint_sym.asymptotics.scale import UNIT, Scale, by_growth
from smoothint_sym.deadline import Deadline
from smoothint_sym.encoding.residue_classes import class_expansions
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.expression import Expression, Geometric, Product, Span, Sum
from smoothint_sym.numeric.sums import sums_of
from smoothint_sym.series.family import Family

_BITS = 128
_FEW = 16  # so few terms are bounded one by one
_MAX_EXCESS = 2**16  # of an interval bound over the values at its ends


class Majorant(NamedTuple):
    """size·ratio^n·weight(n) at n = first, first + step, … up to ``last``; endless for None.

    At every n, the majorants that hold there add up to at least |aₙ|.
    """

    size: arb
    ratio: Scale
    weight: Scale
    first: int
    last: int | None
    step: int = 1


@lru_cache(maxsize=256)
def majorants(family: Family) -> tuple[Majorant, ...]:
    classes, first = class_expansions(family), family.first_index
    start, step = max(a.start for a in classes), len(classes)
    far = min(start, max(first, 1) + _FEW)
    found = []
    with working_precision(_BITS + 2 * start.bit_length()):
        if first < far:
            sizes = (sums_of(family).coefficient(n).abs_upper() for n in range(first, far))
            found.append(Majorant(max(sizes, key=_finite), UNIT, UNIT, first, far - 1))
        for part in _summands(family.formula) if far < start else ():
            found += _by_intervals(part, far, start - 1)
        for residue, expansion in enumerate(classes):
            least = start + (residue - start) % step
            for scale, size in expansion.bounds.items():
                ratio = Scale(scale.ratio)
                found.append(Majorant(size, ratio, scale.over(ratio), least, None, step))
    return tuple(found)


def largest_scale(family: Family) -> Scale | None:
    """A scale τ with aₙ = O(τ(n)); None if the terms end in zeros."""
    return max(
        filter(None, (a.top_scale for a in class_expansions(family))), key=by_growth, default=None
    )


def growth_rate(scale: Scale, low: int, high: int) -> arb:
    """The derivative of the scale's logarithm, over the real range from low >= 3 to high."""
    parts = (ball(c) * inner.raised(-1).between(low, high) for inner, c in scale.elasticity)
    return sum(parts, arb(0))


def _finite(size: arb) -> arb:
    return size if size.is_finite() else arb.pos_inf()


def _summands(tree: Expression) -> Iterator[Expression]:
    if isinstance(tree, Sum):
        yield from (inner for part in tree.parts for inner in _summands(part))
    else:
        yield tree


def _without_geometric(tree: Expression) -> tuple[Scale, Expression]:
    """(ratio^n, rest) whose product has the size of the tree."""
    if isinstance(tree, Geometric) and (its_sign := sign(tree.ratio)):
        return Scale(its_sign * tree.ratio), Geometric(S.One)
    if not isinstance(tree, Product):
        return UNIT, tree
    ratio, rests = UNIT, []
    for scale, rest in map(_without_geometric, tree.parts):
        ratio = ratio.times(scale)
        rests.append(rest)
    return ratio, Product(tuple(rests))


def _by_intervals(tree: Expression, first: int, last: int) -> Iterator[Majorant]:
    """A constant on each range, which is halved while it is wide or its enclosure is poor."""
    ratio, rest = _without_geometric(tree)
    pending, deadline = [(first, last)], Deadline()
    while pending:
        deadline.check()
        low, high = pending.pop()
        if high - low < _FEW:
            size = max((rest.ball_at(n).abs_upper() for n in range(low, high + 1)), key=_finite)
        else:
            size = rest.over(Span(low, high)).abs_upper()
            ends = (rest.ball_at(n).abs_upper() for n in (low, low + 1, high - 1, high))
            if high > 4 * low or not size <= _MAX_EXCESS * max(ends):
                middle = min((low + high) // 2, 4 * low)
                pending += [(middle + 1, high), (low, middle)]
                continue
        yield Majorant(size, ratio, UNIT, low, high)
