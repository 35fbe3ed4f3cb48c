"""A relation on a cell for finitely many N: by expansions on spans, and enclosures at points."""

import math
from contextlib import suppress
from functools import lru_cache

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.exact.balls import ball_sign
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.cell import CellReport, Obligation
from smoothint_sym.prover.regions.cell_bounds import (
    FACTORED_METHOD,
    FINE_METHOD,
    QUICK_METHOD,
    SOON,
    CellBounds,
)
from smoothint_sym.prover.regions.formulas import (
    INDEX,
    SeriesTotal,
    SeriesValue,
    Tail,
    for_values,
    powers_apart,
    written_at,
)
from smoothint_sym.prover.scan import Run, SpanScan

_MAX_WRITTEN_INDEX = 256
_MAX_RUNS = 100  # for one obligation in one attempt
_MAX_MISSES = 2


class CellScan(SpanScan):
    """A run has the sign 1 where the relation is proved, and None where it is not."""

    first_singles = 0

    def __init__(self, bounds: CellBounds, obligation: Obligation, report: CellReport) -> None:
        self.bounds, self.obligation, self.report = bounds, obligation, report
        self.on, self.step = bounds.on, bounds.step
        self.margin = bounds.translated.margins[obligation.link]

    def remaining(self) -> list[Obligation]:
        """Prove what can be proved in one attempt, and return the rest."""
        _, n, last = obligation = self.obligation
        assert last is not None
        left, runs = [], self.runs(n, last)
        for _ in range(_MAX_RUNS):
            if n > last or self.report.misses >= _MAX_MISSES or self.bounds.fails_at is not None:
                break
            run = next(runs)
            assert run.last is not None
            if run.sign is None:
                self._note_miss(n)
                left.append(obligation._replace(low=n, high=n))
            self.report.has_enclosures |= run.sign is not None
            n = run.last + self.step
        return left + [obligation._replace(low=n)] * (n <= last)

    def on_span(self, n: int, wanted: int, last: int) -> Run | None:
        return next(
            (Run(n, k, 1) for k in dict.fromkeys((last, wanted)) if self._holds_on(n, k)), None
        )

    def at_point(self, n: int) -> Run:
        last = self.obligation.high or n
        is_dear = n > SOON or self.margin.formula.has(Tail, SeriesTotal)  # for enclosures
        if is_dear and (run := self.on_span(n, n, last)):
            return run
        if self._holds_at(n):
            return Run(n, n, 1)
        return self.on_span(n, n, last) or Run(n, n, None)

    def _holds_on(self, low: int, high: int) -> bool:
        return (
            low >= QUICK_METHOD.start
            and low >= self.bounds.defined_from(self.margin, low)
            and any(
                self.bounds.spans(low).signs(self.margin.formula, method, low, high)
                <= self.margin.signs
                for method in (QUICK_METHOD, FINE_METHOD, FACTORED_METHOD)
            )
        )

    def _has_value(self, n: int) -> bool:
        guards = (self.on.jet(guard, n).value.is_finite() for guard in self.margin.guards)
        return n >= self.bounds.translated.translation.defined_from and all(guards)

    def _holds_at(self, n: int) -> bool:
        if not self._has_value(n):
            return False
        formula, wanted, _ = self.margin
        signs = self.on.signs(for_values(formula), n)
        if not signs & wanted:
            self.bounds.fails_at = n
        if (
            signs <= wanted
            or not signs & wanted
            or not formula.has(SeriesValue)
            or abs(n) > _MAX_WRITTEN_INDEX
        ):
            return signs <= wanted
        last = self.bounds.translated.statement.last
        has_next = last is None or n + self.step <= last
        if has_next and wanted != {-1, 1} and formula.has(Tail, SeriesTotal):
            # The tails cancel in the step to the next N, at which the relation is proved too.
            fall = formula - formula.xreplace({INDEX: INDEX + self.step})
            fall = self.on.without_sizes(for_values(fall), n)
            if self.on.signs(_without_sums(fall), n) <= wanted | {0}:
                return True
        # With terms of the sums written out, what cancels does so exactly.
        return self.on.signs(written_at(formula, n)) <= wanted

    def _note_miss(self, n: int) -> None:
        """Say why n is left, and name the points at which the relation may fail there."""
        on, report, formula = self.on, self.report, for_values(self.margin.formula)
        report.misses += 1
        value, slopes = on.jet(formula, n)
        if not (self._has_value(n) and value.is_finite()):
            report.obstacle = f"at N = {n} the statement has no bound, and may have no value"
            report.suspects += ((n, on.box.simplest_point()),)
            report.needs_expansions |= formula.has(Tail, SeriesTotal)
            return
        report.obstacle = f"at N = {n} the two sides are not told apart"
        is_inequality = 1 in self.margin.signs and -1 not in self.margin.signs
        side = 1 if is_inequality else ball_sign(on.centre.jet(formula, n).value) or 1
        corner = on.steepest_corner(formula, n, -side)
        for point in dict.fromkeys((on.box.simplest_point(), corner, on.centre.box)):
            value = on.on(point).jet(formula, n).value
            if (ball_sign(value) or 0) not in self.margin.signs:
                report.suspects += ((n, point),)
            if value.is_finite() and (size := float(abs(value).mid())) <= report.closeness:
                report.closeness = size
                report.weights = {k: _weight(s, on.box, k) for k, s in slopes.items()}


@lru_cache(maxsize=1024)
def _without_sums(formula: Expr) -> Expr:
    """Multiplied out, if the sums cancel then."""
    expanded = sympy.expand_mul(powers_apart(formula))
    return formula if expanded.has(SeriesValue) else expanded


def _weight(slope: arb, box: Box, name: str) -> float:
    with suppress(OverflowError):
        return float(slope.abs_upper()) * float(box.width(name)) if slope.is_finite() else math.inf
    return math.inf
