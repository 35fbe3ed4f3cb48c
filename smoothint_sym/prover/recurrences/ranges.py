"""Summing a telescoping equation between the limits of a sum.

The equation is used only on the core of each sector, where every line keeps its sign, so that no
term changes its formula and the certificate has no pole. The terms near the limits and between
the cores are boundedly many, and are written out.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import sympy
from sympy import Expr

from smoothint_sym.algebra import NormalForm, term_ratio
from smoothint_sym.exact.zero import sign
from smoothint_sym.prover.recurrences.domains import discharged
from smoothint_sym.prover.recurrences.sectors import Sector, slopes_of, whole_part
from smoothint_sym.summation.relations import Unsupported

_MAX_WRITTEN_TERMS = 400
_MAX_SECTORS = 12


class SectorTerm(NamedTuple):
    """A sector, the slopes of the line at which it ends (None for no end), and the term in it."""

    sector: Sector
    end: Expr | None
    term: NormalForm


class WrittenSum(NamedTuple):
    """A multiple of the terms from ``lower`` to ``upper``, which is None for infinity."""

    multiple: NormalForm
    lower: Expr
    upper: Expr | None
    term_at: Callable[[Expr], NormalForm]

    def between(self, lower: Expr, upper: Expr) -> NormalForm:
        """The terms between two lines that differ by a constant, times the multiple."""
        count = upper - lower + 1
        if not (count.is_Integer and 0 <= count <= _MAX_WRITTEN_TERMS):
            raise Unsupported("too many terms of a sum would have to be written out")
        terms = (self.term_at(lower + j) for j in range(count))
        return sum(terms, self.multiple * 0) * self.multiple


def pieces(
    parent: Sector,
    index: sympy.Symbol,
    lowest: Expr,
    highest: Expr | None,
    term_in: Callable[[Sector], NormalForm],
) -> Iterator[SectorTerm]:
    """The sectors between two lines without constants, from the lowest up."""
    if highest is not None:
        parent.require_positive(highest - lowest)
    for _ in range(_MAX_SECTORS):
        sector = Sector(parent, index, lowest)
        term = term_in(sector)
        yield SectorTerm(sector, end := sector.end(highest), term)
        if end is None or end == highest:
            return
        lowest = end
    raise Unsupported("a term changes its formula too often")


def summed(
    parts: Sequence[tuple[SectorTerm, NormalForm]],
    sums: Sequence[WrittenSum],
    outside: Sector,
    values: Mapping[sympy.Symbol, Expr],
) -> NormalForm:
    """The total of ``sums``, whose terms add up to G(k + 1) - G(k) on the core of each piece.

    Each part is a piece with its G. ``values`` go in place of the outer indices in these.
    """
    total, reached = sums[0].multiple * 0, [x.lower for x in sums]
    for place, (piece, whole) in enumerate(parts):
        lows = reached if place == 0 else [whole_part(piece.sector.anchor.xreplace(values)) + 1]
        highs = [x.upper for x in sums if x.upper is not None]
        if place < len(parts) - 1:
            assert piece.end is not None
            highs = [whole_part(piece.end.xreplace(values))]
        low, high = _core(piece, lows, highs, outside, values)
        for written, lower in zip(sums, reached, strict=True):
            total += written.between(lower, low - 1)
        index = piece.sector.index
        total -= whole.substituted({**values, index: low})
        if high is None:
            _require_decay(index, piece.term, whole)
            return discharged(total, outside)
        total += whole.substituted({**values, index: high + 1})
        reached = [high + 1] * len(sums)
    for written, lower in zip(sums, reached, strict=True):
        assert written.upper is not None
        total += written.between(lower, written.upper)
    return discharged(total, outside)


def _core(
    piece: SectorTerm,
    lows: list[Expr],
    highs: list[Expr],
    outside: Sector,
    values: Mapping[sympy.Symbol, Expr],
) -> tuple[Expr, Expr | None]:
    """The widest range within these bounds on which every line of the sector is positive."""
    sector, lows, highs = piece.sector, list(lows), list(highs)
    lines = [line.xreplace(values) for line in sector.positive]
    for line in lines:
        zero = sector.zero_of(line)
        if line.coeff(sector.index) > 0:
            lows += [whole_part(zero) + 1] if slopes_of(zero) == slopes_of(lows[0]) else []
        elif highs and slopes_of(zero) == slopes_of(highs[0]):
            highs.append(-whole_part(-zero) - 1)
        elif not highs:
            raise Unsupported("a certificate has a pole in an endless range")
    low, high = max(lows, key=_offset), min(highs, key=_offset, default=None)
    # A line that is positive at both ends is positive between them.
    for end in (low,) if high is None else (low, high):
        for line in lines:
            outside.require_positive(line.xreplace({sector.index: end}))
    if high is not None:
        outside.require_at_least(high - low, -1)
    return low, high


def _offset(line: Expr) -> Expr:
    return line.as_coeff_Add()[0]


def _require_decay(index: sympy.Symbol, *forms: NormalForm) -> None:
    """Make sure that each form is zero or falls geometrically, by the ratio test."""
    for form in (x for x in forms if not x.is_zero):
        ratio = term_ratio(form, index)
        if ratio is None or ratio.degree(index) > 0:
            raise Unsupported("an infinite sum is not known to converge")
        if ratio.degree(index) == 0:
            top, bottom = (x.coefficients(index)[-1] for x in (ratio.numerator, ratio.denominator))
            limit = top / bottom
            if limit.symbols or sign(1 - limit.expression() ** 2) <= 0:
                raise Unsupported("an infinite sum is not known to converge")
