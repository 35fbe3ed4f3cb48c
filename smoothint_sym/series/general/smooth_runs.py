"""Sums over a run: a range on which one Euler-Maclaurin or Boole formula holds for one strand."""

from dataclasses import dataclass

from flint import arb, ctx

from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import log2_size, plus_minus, working_precision
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.series.general.euler_maclaurin import Cauchy, Point, Strand, bit_length
from smoothint_sym.series.general.integrals import integral
from smoothint_sym.series.general.summable import Summable


@dataclass
class SmoothRun:
    """low <= n < high. The pieces bound the remainder, also for any part of the range."""

    strand: Strand
    low: Point
    high: Point
    order: int
    pieces: list[Cauchy]


class RunSums:
    """Sums from any index of a run to its end. Make and use it at one working precision."""

    def __init__(self, term: Summable, run: SmoothRun, tolerance: arb, bits: int) -> None:
        self.term, self.run, self._tolerance, self._bits = term, run, tolerance, bits
        length = run.high - run.low if isinstance(run.high, int) else run.high
        # A range that is short beside its distance from zero is shorter still in log x.
        self._extra = max(0, bit_length(run.high) - bit_length(length)) + term.lost_bits(run.high)

    def starting_at(self, low: Point) -> arb:
        strand, total = self.run.strand, arb(0)
        if strand.needs_integral:
            with working_precision((ctx.prec + self._extra) | 63):
                total = integral(strand.amplitude, low, self.run.high, self._tolerance, self._bits)
        return total + self._at_the_end - self._end_terms(low)

    @cached_property
    def _at_the_end(self) -> arb:
        run = self.run
        with working_precision(65 + self.term.lost_bits(run.high)):
            error = sum((run.strand.error(piece, run.order) for piece in run.pieces), arb(0))
        return self._end_terms(run.high) + plus_minus(error)

    def _end_terms(self, x: Point) -> arb:
        run, precision = self.run, ctx.prec + 32
        order, rest = run.order, arb(0)
        if bit_length(x) > bit_length(run.low) + 8:
            with working_precision(precision + self.term.lost_bits(x)):
                order, rest = run.strand.fewer_end_terms(x, order, self._tolerance)
        for _ in range(4):  # derivatives can cancel far more than the values do
            checkpoint()
            with working_precision(precision):
                end = run.strand.end_terms(x, order)
            if end.rad() <= self._tolerance or not isinstance(x, int):
                break
            lost = log2_size(end.rad() / self._tolerance) if end.is_finite() else precision
            precision += min(lost, 4 * precision) + 32
        return end + rest
