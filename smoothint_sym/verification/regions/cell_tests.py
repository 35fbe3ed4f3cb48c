"""Deciding properties on a cell from its first terms, and the quantities that may change them."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import pairwise, starmap

from flint import arb

from smoothint_sym.encoding.decoding import PAPER_TABLE
from smoothint_sym.encoding.decoding.spline_bounds import knot_slopes
from smoothint_sym.encoding.regions import order
from smoothint_sym.encoding.regions.cells import Cell, TermCombination
from smoothint_sym.encoding.regions.crossings import CrossingQuantity
from smoothint_sym.encoding.regions.general_family import GeneralFamily
from smoothint_sym.encoding.regions.logic import all_of, any_of, is_positive
from smoothint_sym.encoding.regions.region import Region
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.enclosure import BITS
from smoothint_sym.series.range_arithmetic import ZERO, greatest_size, is_below, least_size
from smoothint_sym.series.ranges import Range
from smoothint_sym.verification import series_properties as series
from smoothint_sym.verification.claims import linear_map, lookup, oscillation, threshold
from smoothint_sym.verification.claims import threshold_shift as shift
from smoothint_sym.verification.numbering import subscript
from smoothint_sym.verification.properties import Always, Literal, Property
from smoothint_sym.verification.regions import strata

CellTest = Callable[[Cell], bool | None]


def cell_test(subject: Property) -> CellTest | None:
    """The test that decides the property on a cell, if it has one."""
    if isinstance(subject, series.Separated):
        return lambda cell: order.are_apart(cell, cell.first + subject.count - 1, subject.distance)
    if isinstance(subject, series.NarrowBumps):
        return lambda cell: is_below(cell.widths, Range("", subject.widest, subject.widest))
    if subject in _TESTS:
        return _TESTS[subject]
    return partial(_holds_always, subject) if isinstance(subject, Always) else None


def can_show(literal: Literal, region: Region) -> bool:
    """Whether cells can prove it. Without a theorem they can only refute a claim for all N."""
    subject, is_true = literal
    if region.general is None and subject is series.CONVERGES_ABSOLUTELY:
        return False
    if region.general is None and isinstance(subject, Always):
        return not is_true
    return cell_test(subject) is not None


def rows(cell: Cell) -> range:
    """The indices to examine: those before the pattern of the general family, or the first few."""
    pattern = cell.pattern if cell.region.general else None
    return range(cell.first, pattern.start + 1 if pattern else cell.first + PAPER_TABLE)


def _holds_always(subject: Always, cell: Cell) -> bool | None:
    """A failure can show in the first rows. That there is none needs a theorem for the rest."""
    indices = range(cell.first + subject.skipped, cell.first + PAPER_TABLE)
    return None if _holds_on(subject, cell, indices) is not False else False


def _holds_on(subject: Always, cell: Cell, indices: range) -> bool | None:
    return all_of(subject.inequality.holds_at(cell, n) for n in indices)


def _follows_from_pattern(subject: Always, cell: Cell) -> bool | None:
    """For an inequality that holds wherever the terms alternate or are strictly monotone."""
    general = cell.region.general
    if general and strata.alternates(general, cell.box):
        return True
    if general and cell.pattern:
        return _holds_on(subject, cell, rows(cell))
    return _holds_always(subject, cell)


def _has_small_terms(cell: Cell) -> bool | None:
    indices = range(cell.first, cell.first + PAPER_TABLE)
    room = -cell.tail_bound(indices[-1]) + linear_map.STABLE_SLOPE
    return all_of([_holds_on(linear_map.SMALL_TERMS, cell, indices), is_positive(room) or None])


def _by_theorem(
    theorem: Callable[[GeneralFamily, Box], bool | None], otherwise: CellTest = lambda _: None
) -> CellTest:
    def test(cell: Cell) -> bool | None:
        general = cell.region.general
        return theorem(general, cell.box) if general else otherwise(cell)

    return test


def _sets_no_record_after(cell: Cell, n: int) -> bool:
    """Whether no later N has |S(N)| below all earlier values and below the next step."""
    if cell.S(n).sign() == 0 or is_positive(abs(cell.S(n)) - cell.tail_bound(n) * 2):
        return True
    if (pattern := cell.pattern) is None or n < pattern.start or not (side := cell.S(n).sign()):
        return False
    if pattern.kind == "shrinking":  # all later sums lie between these two
        return cell.S(n - 1).sign() == side
    return pattern.kind == ("positive" if side > 0 else "negative")


def _some_row(test: Callable[[Cell, int], bool | None], cell: Cell) -> bool | None:
    """Whether some N passes a test that only an N which meets the proviso can pass."""
    found: bool | None = False
    for n in range(cell.first, cell.first + shift.EXAMINED):
        if found := any_of([found, test(cell, n)]):
            return True
        if _sets_no_record_after(cell, n):
            return found
    return None


@cache
def _spline_weights() -> list[list[arb]]:
    """For each knot, the slope of the not-a-knot spline as a combination of the steps."""
    size = PAPER_TABLE
    tables = ([int(n > k) for n in range(size)] for k in range(size - 1))
    with working_precision(2 * BITS):
        columns = [knot_slopes(list(map(arb, table))) for table in tables]
    return [list(row) for row in zip(*columns, strict=True)]


def _alternates_in_table(general: GeneralFamily, box: Box) -> bool:
    """Whether the table turns: for α ≤ 0 the signs alternate except at one place at most."""
    alpha, beta, _ = general.sides(box)
    outweighs = ball(least_size(beta)) > ball(greatest_size(alpha)) ** (PAPER_TABLE - 1)
    return bool(outweighs or is_below(ZERO, alpha) is False or strata.alternates(general, box))


def _spline_inverts(cell: Cell) -> bool | None:
    """A turn of the table refutes it, and so does a midpoint beyond the knots next to it."""
    steps = [cell.a(n) for n in range(cell.first + 1, cell.first + PAPER_TABLE)]
    signs = set()
    for step in steps:
        signs.add(step.sign())
        if 0 in signs or {-1, 1} <= signs:
            return False
    if cell.region.general and _alternates_in_table(cell.region.general, cell.box):
        return False
    slopes = [
        sum((step * w for step, w in zip(steps, row, strict=True)), TermCombination(cell, {}))
        for row in _spline_weights()
    ]
    pieces = list(zip(steps, pairwise(slopes), strict=True))
    if any(is_positive(abs(left - right) - abs(step) * 4) for step, (left, right) in pieces):
        return False
    if (side := next(iter(signs))) is None or len(signs) > 1:
        return None
    # Each piece stays strictly between the values at its knots.
    margins = (
        x * side
        for step, (left, right) in pieces
        for x in (*_away_from_knot(step, left, right), *_away_from_knot(step, right, left))
    )
    return all(map(is_positive, margins)) or None


def _away_from_knot(
    step: TermCombination, near: TermCombination, far: TermCombination
) -> list[TermCombination]:
    """Multiples of the Bernstein coefficients of both halves of a piece, from the near knot."""
    return [
        near,
        step * 3 + near * 2 - far,
        step * 4 + near - far,
        step * 9 + near - far * 2,
        step * 6 - far,
    ]


_TESTS: dict[Property, CellTest] = {
    series.INJECTIVE: order.is_injective,
    series.ALTERNATES: _by_theorem(strata.alternates, partial(_holds_always, series.ALTERNATES)),
    series.CONVERGES_ABSOLUTELY: _by_theorem(strata.converges_absolutely),
    oscillation.HAS_SIGN_OF_PARITY: _by_theorem(
        strata.has_sign_of_parity, partial(_holds_always, oscillation.HAS_SIGN_OF_PARITY)
    ),
    series.NO_ZERO_TERM: partial(_follows_from_pattern, series.NO_ZERO_TERM),
    linear_map.KINKS: partial(_follows_from_pattern, linear_map.KINKS),
    linear_map.SMALL_TERMS: _has_small_terms,
    lookup.SPLINE_INVERTS: _spline_inverts,
    shift.MOVED_FAR: partial(_some_row, shift.moves_far),
    shift.PROVISO_IS_MET: partial(_some_row, shift.meets_proviso),
}


def critical_quantities(subject: Property, one: Cell, other: Cell) -> Iterator[CrossingQuantity]:
    """The quantities at whose zeros the property can differ from that at all points nearby."""
    indices = max(rows(one), rows(other), key=len)
    if subject is series.INJECTIVE:
        yield from starmap(
            order.difference, order.exchanged_pairs(one, other, indices.stop + PAPER_TABLE)
        )
    elif subject is lookup.TABLE_IS_DISTINCT:
        yield from starmap(
            order.difference, order.exchanged_pairs(one, other, one.first + PAPER_TABLE - 1)
        )
    elif subject is series.NO_ZERO_TERM:
        yield from (
            CrossingQuantity(f"`a{subscript(n)} = 0`", partial(Cell.a, n=n)) for n in indices
        )
    elif subject is linear_map.KINKS:
        for n in indices:
            equation = f"`a{subscript(n)} = a{subscript(n + 1)}`"
            yield CrossingQuantity(equation, partial(_change_of_slope, n=n))
    elif subject in (shift.MOVED_FAR, shift.PROVISO_IS_MET, threshold.NO_ZERO_SUM):
        for n in range(one.first, one.first + shift.EXAMINED):
            yield CrossingQuantity(f"`S({n}) = 0`", partial(Cell.S, n=n))


def _change_of_slope(cell: Cell, n: int) -> TermCombination:
    return cell.a(n + 1) - cell.a(n)
