"""The work on one sub-box: prove or refute what can be settled there, and report the rest."""

from dataclasses import replace

from smoothint_sym.errors import SmoothintError, UndecidedError, suppress_undecided
from smoothint_sym.prover.regions.cell import Argument, Cell, CellReport, Obligation
from smoothint_sym.prover.regions.cell_bounds import CellBounds
from smoothint_sym.prover.regions.cell_scan import CellScan
from smoothint_sym.prover.regions.exact_proof import BRIEF, MODERATE, THOROUGH, Effort, ExactProof
from smoothint_sym.prover.regions.problem import Problem
from smoothint_sym.prover.regions.translated_problem import translated

_EARLY = 4  # the number of first N that are tried when large N are not settled
_MAX_EXACT_DEPTH = 6  # cuts after which the exact rules are not tried again
_EXPANSION = "an expansion for large `N` whose error bound holds at every point"
_UNSETTLED = "the expansion for large N shows no sign that is uniform there"


class CellProof:
    """One attempt at a cell. Use it inside ``working_precision(BITS)``."""

    def __init__(self, problem: Problem, cell: Cell) -> None:
        self.problem, self.translated, self.cell = problem, translated(problem), cell
        self.step, self.bounds, self.report = (
            self.translated.modulus,
            CellBounds(problem, cell),
            CellReport(cell),
        )

    def run(self) -> CellReport:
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
                    self._require_values(exact)
            if attempt.error:
                report.obstacle = str(attempt.error)
                report.is_far = report.needs_expansions = True
                return report
        left = cell.obligations
        if effort := self._effort():
            left = self._by_exact_rules(exact, left, effort)
        report.cell = replace(cell, obligations=self._by_enclosures(left), has_values=True)
        report.fails_at = self.bounds.fails_at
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
        left, is_stuck = [], False
        for obligation in obligations:
            # On a closed box the cuts begin after one failure, and settle a few N more quickly.
            is_skipped = is_stuck or (effort == BRIEF and obligation.high is not None)
            if is_skipped or (found := exact.proof(obligation, effort)) is None:
                left.append(obligation)
                is_stuck = self.cell.box.is_closed
                continue
            start, methods = found
            self.report.arguments += (Argument(obligation.link, start, methods),)
            if obligation.high is None:
                self.report.settled_from = max(start, self.report.settled_from or 0)
            if start > obligation.low:
                left.append(obligation._replace(high=start - self.step))
        return tuple(left)

    def _by_enclosures(self, obligations: tuple[Obligation, ...]) -> tuple[Obligation, ...]:
        left: list[Obligation] = []
        for x in obligations:
            if self.bounds.fails_at is not None:
                left.append(x)
            else:
                left += self._close(x) if x.high is None else self._scanned(x)
        return tuple(left)

    def _require_values(self, exact: ExactProof) -> None:
        """Every term and constant must have a value, and a series with a tail must converge."""
        translation, expansions = self.translated.translation, self.bounds.expansions
        if not all(
            expansions.has_terms(*guard, self.bounds.on) for guard in translation.term_guards
        ):
            raise UndecidedError("a term may have no value there")
        if not exact.converges:
            raise UndecidedError("the series is not shown to converge there")
        guards = self.translated.constant_guards
        if not all(self.bounds.on.jet(guard).value.is_finite() for guard in guards):
            raise UndecidedError("a constant in the statement may have no value there")

    def _scanned(self, obligation: Obligation) -> list[Obligation]:
        return CellScan(self.bounds, obligation, self.report).remaining()

    def _close(self, obligation: Obligation) -> list[Obligation]:
        """Settle all large N, and then the finitely many before them."""
        link, low = obligation[:2]
        if (start := self.bounds.eventual_start(self.translated.margins[link], low)) is not None:
            self.report.settled_from = max(start, self.report.settled_from or 0)
            self.report.arguments += (Argument(link, start, (_EXPANSION,)),)
            high = low + ((start - 1 - low) // self.step) * self.step
            return self._scanned(Obligation(link, low, high))
        count = _EARLY if self.cell.depth == 0 else 0  # most false statements fail early
        early = self._scanned(Obligation(link, low, low + (count - 1) * self.step))
        self.report.obstacle = self.bounds.spans(low).estimates.obstacle or _UNSETTLED
        self.report.is_far = True
        self.report.needs_expansions |= bool(self.bounds.spans(low).estimates.obstacle)
        return [*early, Obligation(link, low + count * self.step, None)]
