"""The work on one sub-box: prove or refute what can be settled there, and report the rest."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.errors import SmoothintError, UndecidedError, suppress_undecided
from smoothint_sym.exact.balls import ball_sign
from smoothint_sym.prover.regions import remainders
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.cell import Argument, Cell, Obligation, Report
from smoothint_sym.prover.regions.enclosure import ANY, Signs
from smoothint_sym.prover.regions.exact_proof import BRIEF, MODERATE, THOROUGH, Effort, ExactProof
from smoothint_sym.prover.regions.formulas import (
    INDEX,
    SeriesTotal,
    SeriesValue,
    Tail,
    for_values,
    powers_apart,
    written_at,
)
from smoothint_sym.prover.regions.problem import Problem, claim_of
from smoothint_sym.prover.regions.span_signs import FAR, Estimates, Method, SpanSigns, settling
from smoothint_sym.prover.regions.sum_jets import FINE, QUICK, BoxExpansions, Sums
from smoothint_sym.prover.regions.translation import Margin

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
_MAX_STEPS = 100  # for one obligation in one look
_MAX_MISSES = 2
_MAX_EXACT_DEPTH = 6  # cuts after which the exact rules are not tried again
_EXPANSION = "an expansion for large `N` whose error bound holds at every point"
_UNSETTLED = "the expansion for large N shows no sign that is uniform there"


@lru_cache(maxsize=128)
def _expansions(_problem: Problem, box: Box) -> BoxExpansions:
    return BoxExpansions(box)


@lru_cache(maxsize=256)
def _estimates(expansions: BoxExpansions, residue: int, modulus: int) -> Estimates:
    return Estimates(expansions, residue, modulus)


class CellProof:
    """One attempt at a cell. Use it inside ``working_precision(BITS)``."""

    def __init__(self, problem: Problem, cell: Cell) -> None:
        self.problem, self.claim, self.cell = problem, claim_of(problem), cell
        self.step = self.claim.modulus
        self.expansions = _expansions(problem, cell.expanded_on)
        self.on = Sums(self.expansions, cell.box, cell.depth // max(len(cell.box.names), 1))
        self.report = Report(cell)
        self._misses = 0
        self._span_signs: dict[int, SpanSigns] = {}

    def run(self) -> Report:
        cell, report = self.cell, self.report
        exact = ExactProof(self.problem, cell.box)
        if self.problem.where_defined and cell.depth == 0 and exact.holds_where_defined():
            methods = ("the signs of the factors, wherever both sides have a value",)
            report.arguments = tuple(Argument(x.link, x.low, methods) for x in cell.obligations)
            report.cell = replace(cell, obligations=())
            return report
        if not cell.has_values:
            with suppress_undecided(SmoothintError) as attempt:
                if not exact.has_values():
                    self._require_values()
            if attempt.error:
                report.obstacle = str(attempt.error)
                report.is_far = report.needs_expansions = True
                return report
        left = cell.obligations
        if effort := self._effort():
            left = self._by_exact_rules(exact, left, effort)
        report.cell = replace(cell, obligations=self._by_enclosures(left), has_values=True)
        return report

    def _effort(self) -> Effort | None:
        """The whole box gets a brief try, and a longer one if none of its corners fails."""
        cell = self.cell
        if cell.depth == 0 and not cell.is_retried:
            return BRIEF if cell.box.is_closed else MODERATE
        if cell.depth == 0:
            return MODERATE if cell.box.is_closed else THOROUGH
        return None if cell.box.is_closed or cell.depth > _MAX_EXACT_DEPTH else MODERATE

    def _by_exact_rules(
        self, exact: ExactProof, obligations: tuple[Obligation, ...], effort: Effort
    ) -> tuple[Obligation, ...]:
        """What is left of the obligations once the exact rules have been tried."""
        left = []
        for obligation in obligations:
            if (found := exact.proof(obligation, effort)) is None:
                left.append(obligation)
                continue
            start, methods = found
            self.report.arguments += (Argument(obligation.link, start, methods),)
            if start > obligation.low:
                left.append(obligation._replace(high=start - self.step, top=math.inf))
        return tuple(left)

    def _by_enclosures(self, obligations: tuple[Obligation, ...]) -> tuple[Obligation, ...]:
        left: list[Obligation] = []
        for x in obligations:
            if self.report.fails_at is not None:
                left.append(x)
            else:
                left += self._close(x) if x.high is None else self._settle(x)
        return tuple(left)

    def _require_values(self) -> None:
        """Every term and constant must have a value, and a series with a tail must converge."""
        translation, expansions = self.claim.translation, self.expansions
        if not all(expansions.has_terms(*guard, self.on) for guard in translation.term_guards):
            raise UndecidedError("a term may have no value there")
        for one in (one for one in translation.convergent if one.family is None):
            if not remainders.converges(expansions.expander, expansions.term(one, QUICK)):
                raise UndecidedError("the series is not shown to converge there")
        guards = [x for margin in self.claim.margins for x in margin.guards if not x.has(INDEX)]
        if not all(self.on.jet(guard).value.is_finite() for guard in guards):
            raise UndecidedError("a constant in the statement may have no value there")

    def _spans(self, n: int) -> SpanSigns:
        residue = n % self.step
        if residue not in self._span_signs:
            self._span_signs[residue] = SpanSigns(
                _estimates(self.expansions, residue, self.step), self.on
            )
        return self._span_signs[residue]

    def _defined_from(self, margin: Margin, n: int) -> float:
        """An N from which the guards have expansions, and so values, in the class of n."""
        found = self.claim.translation.defined_from
        for guard in (x for x in margin.guards if x.has(INDEX)):
            estimates = self._spans(n).estimates
            estimate = estimates.of(guard, _QUICK) or estimates.of(guard, _FINE)
            found = max(found, estimate.start + estimate.offset if estimate else math.inf)
        return found

    def _close(self, obligation: Obligation) -> list[Obligation]:
        """Settle all large N, and then the finitely many before them."""
        link, low = obligation[:2]
        if (found := self._closing(self.claim.margins[link], low)) is not None:
            start, is_induction = found
            self.report.settled_from = max(start, self.report.settled_from or 0)
            methods = (_EXPANSION, *["induction on `N`"] * is_induction)
            self.report.arguments += (Argument(link, start, methods),)
            high = low + ((start - 1 - low) // self.step) * self.step
            return self._settle(Obligation(link, low, high, high if is_induction else math.inf))
        count = _FEW // 2 if self.cell.depth == 0 else 0  # most false statements fail early
        early = self._settle(Obligation(link, low, low + (count - 1) * self.step))
        self.report.obstacle = self._spans(low).estimates.obstacle or _UNSETTLED
        self.report.is_far = True
        self.report.needs_expansions |= bool(self._spans(low).estimates.obstacle)
        return [*early, Obligation(link, low + count * self.step, None)]

    def _closing(self, margin: Margin, low: int) -> tuple[int, bool] | None:
        """An N from which the relation holds, and whether that rests on its holding just before."""
        if (defined := self._defined_from(margin, low)) == math.inf:
            return None
        spans, (formula, wanted, _), least = self._spans(low), margin, int(max(low, defined))

        def start_for(of: Expr, method: Method, signs: Signs) -> int | None:
            return settling(lambda n: spans.signs(of, method, n, None) <= signs, least)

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
            if spans.vanishes(formula, _QUICK) and (start := start_for(fall, method, wanted)):
                return start, False
        fine = spans.estimates.of(formula, _FINE)
        if fine and all(piece.exact == 0 for piece in fine.pieces):
            return (start, False) if (start := start_for(formula, _FINEST, wanted)) else None
        return None

    def _closes_at_corners(self, margin: Margin, low: int, far: int) -> bool:
        estimates, corners = self._spans(low).estimates, self.on.box.corners(self.claim.names)
        return all(
            SpanSigns(estimates, self.on.on(corner)).signs(margin.formula, _QUICK, far, None)
            == margin.signs - {0}
            for corner in corners
        )

    def _fall(self, formula: Expr) -> Expr:
        return formula - formula.xreplace({INDEX: INDEX + self.step})

    def _settle(self, obligation: Obligation) -> list[Obligation]:
        """Go up in spans of N that widen while they show the sign, and return what is left."""
        link, n, last, top = obligation
        assert last is not None
        margin, step, count = self.claim.margins[link], self.step, (last - n) // self.step
        left, has_tail = [], margin.formula.has(Tail, SeriesTotal)
        for _ in range(_MAX_STEPS):
            if n > last or self._misses >= _MAX_MISSES or self.report.fails_at is not None:
                break
            high = min(last, n + count * step)
            if (high >= n + _FEW * step or n > _SOON or has_tail) and self._holds_on(
                margin, n, high
            ):
                self.report.has_enclosures = True
                n, count = high + step, max(2 * count + _FEW, count**2 // 16)
            elif high > n:
                count = (high - n) // step
                count = math.isqrt(count) if count > _FEW**2 else count // 4
            elif self._holds_at(margin, n, top):
                self.report.has_enclosures = True
                n, count = n + step, _FEW
            elif reach := next((k for k in (last, n) if self._holds_on(margin, n, k)), None):
                self.report.has_enclosures = True
                n, count = reach + step, _FEW
            else:
                self._note_miss(margin, n)
                left.append(obligation._replace(low=n, high=n))
                n, count = n + step, _FEW
        return left + [obligation._replace(low=n)] * (n <= last)

    def _holds_on(self, margin: Margin, low: int, high: int) -> bool:
        return (
            low >= _QUICK.start
            and low >= self._defined_from(margin, low)
            and any(
                self._spans(low).signs(margin.formula, method, low, high) <= margin.signs
                for method in (_QUICK, _FINE, _FACTORED)
            )
        )

    def _has_value(self, margin: Margin, n: int) -> bool:
        guards = (self.on.jet(guard, n).value.is_finite() for guard in margin.guards)
        return n >= self.claim.translation.defined_from and all(guards)

    def _holds_at(self, margin: Margin, n: int, top: float) -> bool:
        if not self._has_value(margin, n):
            return False
        formula, wanted, _ = margin
        signs = self.on.signs(for_values(formula), n)
        if not signs & wanted:
            self.report.fails_at = n
        if (
            signs <= wanted
            or not signs & wanted
            or not formula.has(SeriesValue)
            or abs(n) > _MAX_WRITTEN_INDEX
        ):
            return signs <= wanted
        if n < top and wanted != {-1, 1} and formula.has(Tail, SeriesTotal):
            # The tails cancel in the step to the next N, at which the relation is proved too.
            fall = self.on.without_sizes(for_values(self._fall(formula)), n)
            if self.on.signs(_without_sums(fall), n) <= wanted | {0}:
                return True
        # With terms of the sums written out, what cancels does so exactly.
        return self.on.signs(written_at(formula, n)) <= wanted

    def _note_miss(self, margin: Margin, n: int) -> None:
        """Say why n is left, and name the points at which the relation may fail there."""
        on, report, formula = self.on, self.report, for_values(margin.formula)
        self._misses += 1
        value, slopes = on.jet(formula, n)
        if not (self._has_value(margin, n) and value.is_finite()):
            report.obstacle = f"at N = {n} the statement has no bound, and may have no value"
            report.suspects += ((n, on.box.simplest_point()),)
            report.needs_expansions |= formula.has(Tail, SeriesTotal)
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
    by_tails = sympy.expand_mul(powers_apart(formula))
    return formula if by_tails.has(SeriesValue) else by_tails


def _weight(slope: arb, box: Box, name: str) -> float:
    with suppress(OverflowError):
        return float(slope.abs_upper()) * float(box.width(name)) if slope.is_finite() else math.inf
    return math.inf
