"""The sum of a term over a range of any length.

The range is cut until each piece is negligible, short enough to add, or so smooth that the
formulas of Euler-Maclaurin or Boole hold on it. Neighbouring smooth pieces then form one run.
"""

import heapq
import math
from collections.abc import Callable, Iterator
from itertools import count, pairwise
from typing import NamedTuple

from flint import acb, arb

from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import log2_size, plus_minus, working_precision
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.expression import Sinusoid, Span
from smoothint_sym.series import effort
from smoothint_sym.series.general.continuation import ComplexBox, X
from smoothint_sym.series.general.euler_maclaurin import (
    MAX_INDEX_BITS,
    Point,
    Strand,
    bit_length,
    box_about,
)
from smoothint_sym.series.general.smooth_runs import RunSums, SmoothRun
from smoothint_sym.series.general.summable import Summable

_GUARD_BITS = 16
_ROUGH = "has too many terms that are neither small nor smooth"
_SPLITTING_GAIN = 100  # of binary splitting over values of Γ
_MAX_PIECES = 1500
_SPARE_BITS = 48  # by which a Cauchy bound may exceed the size of the sum


def between(term: Summable, first: int, stop: Point, bits: int) -> arb:
    """The terms with first <= n < stop, to ``bits`` of the largest part of their sum."""
    if isinstance(stop, int) and stop - first <= 32:
        with working_precision(bits + 33 + term.lost_bits(stop)):
            if (found := term.added(first, stop)).rel_accuracy_bits() >= bits:
                return found
    if term.later is not None and term.later[0] < stop:
        middle = max(first, term.later[0])
        return between(term.later[1], middle, stop, bits) + between(term, first, middle, bits)
    return _Partition(term, first, stop, bits + _GUARD_BITS).total()


def sums_up_to(term: Summable, first: int, stop: int, bits: int) -> Callable[[int], arb] | None:
    """``between`` for any later start, at little cost; None unless the whole range is smooth."""
    if term.later is not None and term.later[0] <= first:
        return sums_up_to(term.later[1], first, stop, bits)
    return _Partition(term, first, stop, bits + _GUARD_BITS).as_one_run()


class _Stretch(NamedTuple):
    """Terms to add one by one, and the precision for that."""

    low: int
    high: int
    bits: int


class _Partition:
    def __init__(self, term: Summable, first: int, stop: Point, bits: int) -> None:
        self.term, self.first, self.stop, self.bits = term, first, stop, bits
        self._size, self._loss, self._error = arb(0), 0, arb(0)
        self._short: list[tuple[int, int, arb]] = []
        self._smooth: list[tuple[Point, Point, list[SmoothRun]]] = []
        self._most_order = (bits + _SPARE_BITS) // 3
        # Long series of Γ are so dear that it pays to add more terms first.
        self._room = 6 if bits > 1000 and effort.has_gamma(term.tree) else 1.5
        self._length = stop - first if isinstance(stop, int) else stop

    @property
    def _tolerance(self) -> arb:
        return self._size * arb((1, -self.bits))

    @property
    def _precision(self) -> int:
        return (self.bits + 16 + self._loss) | 31

    def total(self) -> arb:
        precision, stretches, runs = self._plan()
        with working_precision(precision):
            total = sum((sums.starting_at(sums.run.low) for sums in runs), self._error)
            for low, high, bits in stretches:
                with working_precision(bits):
                    part = self.term.added(low, high)
                total += part
            return total

    def as_one_run(self) -> Callable[[int], arb] | None:
        precision, stretches, runs = self._plan()
        ends = {(sums.run.low, sums.run.high) for sums in runs}
        if stretches or ends != {(self.first, self.stop)}:
            return None

        def sum_from(n: int) -> arb:
            with working_precision(precision):
                return sum((sums.starting_at(n) for sums in runs), arb(0))

        return sum_from

    def _plan(self) -> tuple[int, list[_Stretch], list[RunSums]]:
        """The precision, the stretches to add term by term, and the runs."""
        with working_precision(65 + self.term.lost_bits(self.stop)):
            self._cut()
            tolerance, stretches = self._tolerance, []
            for low, high, bound in self._short:
                if bound <= tolerance:
                    self._error += plus_minus(bound)
                else:
                    # Small terms need fewer bits.
                    spare = log2_size(self._size / bound) if bound < self._size else 0
                    bits = self._precision - max(0, spare - 64) // 256 * 256
                    stretches.append(_Stretch(low, high, bits))
            runs = list(self._runs(stretches))
        precision, tree = self._precision, self.term.tree
        terms = sum(high - low for low, high, _ in stretches)
        cost = sum((high - low) * effort.value_cost(tree, bits) for low, high, bits in stretches)
        cost /= 1 if self.term.ratio is None else _SPLITTING_GAIN
        effort.require_affordable(cost, f"{terms:,} terms added one by one")
        for run in runs:
            strand = run.strand
            has_cotangent = strand.rate is not None or strand.wave.turn not in (0, 1)
            cost = effort.series_cost(strand.amplitude, precision, run.order, has_cotangent)
            effort.require_affordable(cost, f"{run.order:,} derivatives")
        return precision, stretches, [RunSums(self.term, run, tolerance, self.bits) for run in runs]

    def _look_at(self, x: Point) -> None:
        size, loss = self.term.sample(x, self._length, self.bits)
        self._size, self._loss = self._size.max(size).mid(), max(self._loss, loss)

    def _cut(self) -> None:
        """Settle the pieces, the largest first, so that the size of the sum is soon known."""
        last = self.stop - 1 if isinstance(self.stop, int) else self.stop
        for x in (self.first, min(self.first + 1, last), last):
            self._look_at(x)
        if self._size.is_zero():  # the terms cancel, so errors are measured against their parts
            self._size = self._bound(self.first, self.first + 1)
            self._size = self._size if self._size.is_finite() else arb(0)
        serial = count()
        pending: list[tuple[float, int, Point, Point, arb]] = []

        def push(low: Point, high: Point) -> None:
            bound = self._bound(low, high)
            rank = -log2_size(bound) if bound.is_finite() else -math.inf
            heapq.heappush(pending, (rank, next(serial), low, high, bound))

        short = max(64, self.bits // 4)
        push(self.first, self.stop)
        while pending:
            checkpoint()
            _, number, low, high, bound = heapq.heappop(pending)
            if bound <= self._tolerance:
                self._error += plus_minus(bound)
            elif isinstance(low, int) and isinstance(high, int) and high - low <= short:
                self._short.append((low, high, bound))
            elif (runs := self._formulas(low, high)) is not None:
                self._smooth.append((low, high, runs))
            elif number > _MAX_PIECES or _is_hopeless(low, high):
                raise effort.OutOfReach(_ROUGH)
            else:
                cuts = _cuts(low, high)
                for x in cuts:
                    self._look_at(x)
                for piece in pairwise([low, *cuts, high]):
                    push(*piece)

    def _bound(self, low: Point, high: Point) -> arb:
        """A bound on the sum of |term| over the piece, or nan."""
        last = high - 1 if isinstance(high, int) else high
        box = box_about(low, last)
        sizes = (box.bound(box.factored(s.amplitude).times(X)) for s in self.term.strands)
        # The sum of 1/n over the piece is at most 1/low + log(last/low).
        found = sum(sizes, arb(0)) * (1 / arb(low) + (arb(last) / low).log())
        if isinstance(low, int) and isinstance(high, int) and not found <= self._tolerance:
            plain = self.term.tree.over(Span(low, high - 1)).abs_upper() * (high - low)
            found = plain if plain.is_finite() and not found < plain else found
        return found.abs_upper() if found.is_finite() else arb.nan()

    @cached_property
    def _choices(self) -> list[tuple[Strand | None, Strand]]:
        """For each strand, Boole's formula if it has a λ, and that of Euler-Maclaurin."""
        box = ComplexBox(acb(arb(self.stop).log()))
        choices: list[tuple[Strand | None, Strand]] = []
        for strand in self.term.strands:
            rate = box.factored(strand.amplitude).growth[1]
            boole = Strand(strand.amplitude, strand.wave, rate.mid() if abs(rate) > 0 else None)
            if boole.needs_integral:
                choices.append((None, strand))
            elif strand.wave == FLAT:
                choices.append((boole, strand))
            else:
                choices.append((boole, Strand(strand.amplitude * Sinusoid(strand.wave))))
        return choices

    def _formulas(self, low: Point, high: Point) -> list[SmoothRun] | None:
        runs = []
        for boole, plain in self._choices:
            run = boole and self._formula(boole, low, high)
            # Quadrature follows every turn of a wave, so it is given only so many.
            if not run and (
                boole is None
                or (boole.distance < 0.125 and boole.distance * (high - low) < 3 * self.bits)
            ):
                run = self._formula(plain, low, high)
            if not run:
                return None
            runs.append(run)
        return runs

    def _formula(self, strand: Strand, low: Point, high: Point) -> SmoothRun | None:
        least = (self._room * (self.bits + _SPARE_BITS) / strand.distance).mid()
        if not 2 * least < low:
            return None
        wide = (arb(low) / 4).mid()
        for radius in (wide, least) if wide > least else (least,):
            piece = strand.cauchy(low, high, radius)
            if order := strand.least_order(piece, self._tolerance, self._most_order):
                return SmoothRun(strand, low, high, order, [piece])
        return None

    def _runs(self, stretches: list[_Stretch]) -> Iterator[SmoothRun]:
        """Join the smooth pieces. Where that gives few terms, they go to ``stretches`` instead."""
        groups: list[list[tuple[Point, Point, list[SmoothRun]]]] = []
        for piece in sorted(self._smooth, key=lambda piece: piece[0]):
            if not groups or groups[-1][-1][1] != piece[0]:
                groups.append([])
            groups[-1].append(piece)
        for group in groups:
            low, high = group[0][0], group[-1][1]
            if isinstance(low, int) and isinstance(high, int) and high - low < 2 * self.bits:
                stretches.append(_Stretch(low, high, self._precision))
                continue
            for first, *others in zip(*(runs for _, _, runs in group), strict=True):
                for run in others:
                    if run.strand is first.strand:
                        first.high, first.order = run.high, max(first.order, run.order)
                        first.pieces += run.pieces
                    else:
                        yield first
                        first = run
                yield first


def power_of_two(exponent: int) -> Point:
    return 1 << exponent if exponent <= MAX_INDEX_BITS else arb((1, exponent))


def _is_hopeless(low: Point, high: Point) -> bool:
    """Whether the piece is so far out that only pieces wide in log x could ever cover the range."""
    return not isinstance(low, int) and 32 * bit_length(high) < 33 * bit_length(low)


def _cuts(low: Point, high: Point) -> list[Point]:
    """Where to cut a piece: in the middle of log log x, of log x or of x, as its width suggests."""
    left, right = bit_length(low), bit_length(high)
    if right - left > 2:
        return [power_of_two(math.isqrt(left * right) if right > 4 * left else (left + right) // 2)]
    if not (isinstance(low, int) and isinstance(high, int)):
        raise effort.OutOfReach(_ROUGH)
    middle, edge = (low + high) // 2, math.isqrt(high - low)
    # Steep terms have all their weight at one end.
    return [low + edge, middle, high - edge] if edge > 2**20 else [middle]
