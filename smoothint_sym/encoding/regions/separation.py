"""Proving that the sums up to S(last) keep a distance from each other at every point of a box.

If the sums that are neighbours at one point keep their order and that distance on the whole box,
then all sums do.
"""

from functools import partial
from itertools import islice, pairwise

import sympy
from sympy import Expr

from smoothint_sym.encoding.decoding.centred_sums import rise
from smoothint_sym.encoding.decoding.gaps import in_order_of_value, smallest_gap
from smoothint_sym.encoding.decoding.neighbours import Band, Pair, neighbours
from smoothint_sym.encoding.regions.cells import Cell, doubtful_points
from smoothint_sym.encoding.regions.crossings import Crossing, changes_sign, crossing
from smoothint_sym.encoding.regions.order import are_apart, difference, exchanged_pairs
from smoothint_sym.encoding.regions.region import Region
from smoothint_sym.errors import UndecidedError, suppress_undecided
from smoothint_sym.exact.printing import plain
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.problem import member
from smoothint_sym.prover.regions.verdict import Judge
from smoothint_sym.series.family import Family
from smoothint_sym.symbolic.bump import bump_area

_MAX_ROWS = 64  # that are compared one by one
_MAX_WRITTEN_TERMS = 4
_MAX_CROSSINGS = 8  # among which one at an exact point is looked for
_N = sympy.Symbol("N")


def too_close(region: Region, judge: Judge, last: int, distance: Expr) -> Box | None:
    """A point at which two sums are this close or change places; None if there is none."""
    if region.general and last <= _MAX_ROWS:
        return _too_close_on_cells(region, last, distance * bump_area(region.delta))
    family = member(region.family, region.samples[0])
    for band in _bands(family, last):
        assert band.last is not None
        if not (side := rise(family, band.first, band.first + band.offset).sign()):
            return region.samples[0]
        start, residue = divmod(band.first, band.step)
        statement = f"{_rise(band.step * _N + residue, band.offset) * side} > {plain(distance)}"
        search = judge.search(region.problem(statement, start, band.last // band.step))
        if search.counterexample:
            return search.counterexample.point
        if search.left:
            raise UndecidedError(search.obstacle)
    return None


def _too_close_on_cells(region: Region, last: int, distance: Expr) -> Box | None:
    """A short table of the general family is enclosed directly, which is quicker than a proof."""
    question = partial(are_apart, last=last, distance=distance)
    for point in doubtful_points(region.box, partial(Cell, region), question, True):
        code = region.code_at(point)
        if smallest_gap(code.family, last).size * code.scale <= distance:
            return point
    return None


def _bands(family: Family, last: int) -> list[Band]:
    """The neighbours at one point. A single pair is a band of its own."""
    found: list[Pair | Band] = []
    with suppress_undecided() as attempt:
        found += neighbours(family, last)
    if attempt.error:
        if last - family.first_index > _MAX_ROWS:
            raise attempt.error
        found = [(min(pair), max(pair)) for pair in pairwise(in_order_of_value(family, last))]
    bands = (x if isinstance(x, Band) else Band(x[0], x[0], x[1] - x[0], 1) for x in found)
    return list(dict.fromkeys(bands))


def _rise(index: Expr, offset: int) -> Expr:
    """S(index + offset) - S(index). A few terms are enclosed better than two sums."""
    a, partial_sum = sympy.Function("a"), sympy.Function("S")
    if offset <= _MAX_WRITTEN_TERMS:
        return sympy.Add(*(a(index + k) for k in range(1, offset + 1)))
    return partial_sum(index + offset) - partial_sum(index)


def collision(region: Region, points: list[Box], last: int) -> tuple[Pair, Crossing] | None:
    """Two early sums that change their order between two of the points must meet on the way."""
    base, *others = (Cell(region, point) for point in points)
    last = min(last, region.family.first_index + _MAX_ROWS)
    exchanged = {pair: other for other in others for pair in exchanged_pairs(base, other, last)}

    pairs = sorted(exchanged, key=lambda pair: pair[::-1])
    changing = (pair for pair in pairs if changes_sign(difference(*pair), base, exchanged[pair]))
    found = [
        (pair, place)
        for pair in islice(changing, _MAX_CROSSINGS)
        if (place := crossing(difference(*pair), base, exchanged[pair]))
    ]
    return min(found, key=lambda x: x[1].point is None, default=None)
