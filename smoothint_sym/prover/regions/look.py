"""The work on one sub-box: prove or refute what can be settled there, and report the rest."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.errors import SmoothintError, TimeLimitError, UndecidedError
from smoothint_sym.exact.balls import ball_sign
from smoothint_sym.prover.regions import remainders
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.cell import Cell, Report, Stretch
from smoothint_sym.prover.regions.enclosure import ANY, Signs
from smoothint_sym.prover.regions.formulas import (
    INDEX,
    Atom,
    Rest,
    Total,
    for_values,
    powers_apart,
    written_at,
)
from smoothint_sym.prover.regions.problem import Problem, claim_of
from smoothint_sym.prover.regions.reading import Margin
from smoothint_sym.prover.regions.span_signs import FAR, Estimates, Method, Outlook, settling
from smoothint_sym.prover.regions.sum_jets import FINE, QUICK, Anchor, Sums

_QUICK, _FINE, _FINEST = (
    Method(QUICK.order, QUICK.start),
    Method(FINE.order, FINE.start),
    Method(12, 16),
)
_FACTORED = _QUICK._replace(factors=True)
_MONOTONE = _FACTORED._replace(slopes=2)
_FEW = 8  # so few N are quicker one by one
_SOON = 48  # a sign that settles by this N needs no finer expansion
_MAX_WRITTEN_INDEX = 256
_MAX_STEPS = 100  # for one stretch in one look
_MAX_MISSES = 2
_UNSETTLED = "the expansion for large N shows no sign that is uniform there"


@lru_cache(maxsize=128)
def _anchor(problem: Problem, box: Box) -> Anchor:
    return Anchor(tuple(claim_of(problem).reading.series), box)


@lru_cache(maxsize=256)
def _estimates(anchor: Anchor, residue: int, modulus: int) -> Estimates:
    return Estimates(anchor, residue, modulus)


class Look:
    """One attempt at a cell. Use it inside ``working_precision(BITS)``."""

    def __init__(self, problem: Problem, cell: Cell) -> None:
        self.claim, self.cell = claim_of(problem), cell
        self.step = self.claim.modulus
        self.anchor = _anchor(problem, cell.anchor)
        self.on = Sums(self.anchor, cell.box, cell.depth // max(len(cell.box.names), 1))
        self.report = Report(cell)
        self._misses = 0
        self._outlooks: dict[int, Outlook] = {}

    def run(self) -> Report:
        cell, report = self.cell, self.report
        if not cell.has_values:
            try:
                self._require_values()
            except TimeLimitError:
                raise
            except SmoothintError as error:
                report.obstacle, report.is_far, report.needs_anchor = str(error), True, True
                return report
        left: list[Stretch] = []
        for stretch in cell.stretches:
            if report.fails_at is not None:
                left.append(stretch)
            else:
                left += self._settle(stretch) if stretch.high is not None else self._close(stretch)
        report.cell = replace(cell, stretches=tuple(left), has_values=True)
        return report

    def _require_values(self) -> None:
        """Every term and constant must have a value, and a series with a tail must converge."""
        reading = self.claim.reading
        guards = [x for margin in self.claim.margins for x in margin.guards if not x.has(INDEX)]
        for one in (one for one in reading.series if one.family is None):
            self.anchor.require_terms(one, self.on)
            if one.number in reading.convergent and not remainders.converges(
                self.anchor.expander, self.anchor.term(one, QUICK)
            ):
                raise UndecidedError("the series is not shown to converge there")
        if not all(self.on.jet(guard).value.is_finite() for guard in guards):
            raise UndecidedError("a constant in the statement may have no value there")

    def _outlook(self, n: int) -> Outlook:
        residue = n % self.step
        if residue not in self._outlooks:
            self._outlooks[residue] = Outlook(_estimates(self.anchor, residue, self.step), self.on)
        return self._outlooks[residue]

    def _defined_from(self, margin: Margin, n: int) -> float:
        """An N from which the guards have expansions, and so values, in the class of n."""
        found = self.claim.reading.defined_from
        for guard in (x for x in margin.guards if x.has(INDEX)):
            estimates = self._outlook(n).estimates
            estimate = estimates.of(guard, _QUICK) or estimates.of(guard, _FINE)
            found = max(found, estimate.start + estimate.offset if estimate else math.inf)
        return found

    def _close(self, stretch: Stretch) -> list[Stretch]:
        """Settle all large N, and then the finitely many before them."""
        link, low = stretch[:2]
        if (found := self._closing(self.claim.margins[link], low)) is not None:
            start, is_induction = found
            self.report.settled_from = max(start, self.report.settled_from or 0)
            high = low + ((start - 1 - low) // self.step) * self.step
            return self._settle(Stretch(link, low, high, high if is_induction else math.inf))
        count = _FEW // 2 if self.cell.depth == 0 else 0  # most false statements fail early
        early = self._settle(Stretch(link, low, low + (count - 1) * self.step))
        self.report.obstacle = self._outlook(low).estimates.obstacle or _UNSETTLED
        self.report.is_far = True
        self.report.needs_anchor |= bool(self._outlook(low).estimates.obstacle)
        return [*early, Stretch(link, low + count * self.step, None)]

    def _closing(self, margin: Margin, low: int) -> tuple[int, bool] | None:
        """An N from which the relation holds, and whether that rests on its holding just before."""
        if (defined := self._defined_from(margin, low)) == math.inf:
            return None
        outlook, (formula, wanted, _), least = self._outlook(low), margin, int(max(low, defined))

        def start_for(of: Expr, method: Method, signs: Signs) -> int | None:
            return settling(lambda n: outlook.signs(of, method, n, None) <= signs, least)

        found = start_for(formula, _QUICK, wanted)
        if found is not None and found <= max(_SOON, least):
            return found, False
        if found is None and (wrong := start_for(formula, _QUICK, ANY - wanted)) is not None:
            self.report.fails_at = wrong + (low - wrong) % self.step
            return None
        if found is None and self._closes_at_corners(margin, low, max(FAR, least)):
            return None  # smaller boxes will do, and cost less than the methods below
        for start in (start_for(formula, method, wanted) for method in (_FINE, _MONOTONE)):
            if found is not None or start is not None:
                return min(x for x in (found, start) if x is not None), False
        for method in (_QUICK, _MONOTONE) if wanted != {-1, 1} else ():
            fall = self._fall(formula)
            # A margin that does not fall keeps the sign that it has reached.
            if start := start_for(-fall, method, wanted | {0}):
                return start + self.step, True
            # A margin that tends to zero is the sum of its later falls.
            if outlook.vanishes(formula, _QUICK) and (start := start_for(fall, method, wanted)):
                return start, False
        fine = outlook.estimates.of(formula, _FINE)
        if fine and all(piece.exact == 0 for piece in fine.pieces):
            return (start, False) if (start := start_for(formula, _FINEST, wanted)) else None
        return None

    def _closes_at_corners(self, margin: Margin, low: int, far: int) -> bool:
        estimates, corners = self._outlook(low).estimates, self.on.box.corners(self.claim.names)
        return all(
            Outlook(estimates, self.on.on(corner)).signs(margin.formula, _QUICK, far, None)
            == margin.signs - {0}
            for corner in corners
        )

    def _fall(self, formula: Expr) -> Expr:
        return formula - formula.xreplace({INDEX: INDEX + self.step})

    def _settle(self, stretch: Stretch) -> list[Stretch]:
        """Go up the stretch in spans that widen while they show the sign; return what is left."""
        link, n, last, top = stretch
        assert last is not None
        margin, step, count = self.claim.margins[link], self.step, (last - n) // self.step
        left, has_tail = [], margin.formula.has(Rest, Total)
        for _ in range(_MAX_STEPS):
            if n > last or self._misses >= _MAX_MISSES or self.report.fails_at is not None:
                break
            high = min(last, n + count * step)
            if (high >= n + _FEW * step or n > _SOON or has_tail) and self._holds_on(
                margin, n, high
            ):
                n, count = high + step, max(2 * count + _FEW, count**2 // 16)
            elif high > n:
                count = (high - n) // step
                count = math.isqrt(count) if count > _FEW**2 else count // 4
            elif self._holds_at(margin, n, top):
                n, count = n + step, _FEW
            elif reach := next((k for k in (last, n) if self._holds_on(margin, n, k)), None):
                n, count = reach + step, _FEW
            else:
                self._note_miss(margin, n)
                left.append(stretch._replace(low=n, high=n))
                n, count = n + step, _FEW
        return left + [stretch._replace(low=n)] * (n <= last)

    def _holds_on(self, margin: Margin, low: int, high: int) -> bool:
        return (
            low >= _QUICK.start
            and low >= self._defined_from(margin, low)
            and any(
                self._outlook(low).signs(margin.formula, method, low, high) <= margin.signs
                for method in (_QUICK, _FINE, _FACTORED)
            )
        )

    def _has_value(self, margin: Margin, n: int) -> bool:
        guards = (self.on.jet(guard, n).value.is_finite() for guard in margin.guards)
        return n >= self.claim.reading.defined_from and all(guards)

    def _holds_at(self, margin: Margin, n: int, top: float) -> bool:
        if not self._has_value(margin, n):
            return False
        formula, wanted, _ = margin
        series = self.anchor.series
        signs = self.on.signs(for_values(formula, series), n)
        if not signs & wanted:
            self.report.fails_at = n
        if (
            signs <= wanted
            or not signs & wanted
            or not formula.has(Atom)
            or abs(n) > _MAX_WRITTEN_INDEX
        ):
            return signs <= wanted
        if n < top and wanted != {-1, 1} and formula.has(Rest, Total):
            # The tails cancel in the step to the next N, at which the relation is proved too.
            fall = self.on.without_sizes(for_values(self._fall(formula), series), n)
            if self.on.signs(_without_sums(fall), n) <= wanted | {0}:
                return True
        # With terms of the sums written out, what cancels does so exactly.
        return self.on.signs(written_at(formula, series, n)) <= wanted

    def _note_miss(self, margin: Margin, n: int) -> None:
        """Say why n is left, and name the points at which the relation may fail there."""
        on, report, formula = self.on, self.report, for_values(margin.formula, self.anchor.series)
        self._misses += 1
        value, slopes = on.jet(formula, n)
        if not (self._has_value(margin, n) and value.is_finite()):
            report.obstacle = f"at N = {n} the statement has no bound, and may have no value"
            report.suspects += ((n, on.box.simplest_point()),)
            report.needs_anchor |= formula.has(Rest, Total)
            return
        report.obstacle = f"at N = {n} the two sides are not told apart"
        is_inequality = 1 in margin.signs and -1 not in margin.signs
        side = 1 if is_inequality else ball_sign(on.centre.jet(formula, n).value) or 1
        corner = on.steepest_corner(formula, n, -side)
        for point in dict.fromkeys((on.box.simplest_point(), corner, on.centre.box)):
            value = on.on(point).jet(formula, n).value
            if (ball_sign(value) or 0) not in margin.signs:
                report.suspects += ((n, point),)
            if value.is_finite() and (size := float(abs(value).mid())) <= report.closeness:
                report.closeness = size
                report.weights = {k: _weight(s, on.box, k) for k, s in slopes.items()}


@lru_cache(maxsize=1024)
def _without_sums(formula: Expr) -> Expr:
    """Multiplied out, if the sums cancel then."""
    opened = sympy.expand_mul(powers_apart(formula))
    return formula if opened.has(Atom) else opened


def _weight(slope: arb, box: Box, name: str) -> float:
    with suppress(OverflowError):
        return float(slope.abs_upper()) * float(box.width(name)) if slope.is_finite() else math.inf
    return math.inf
