"""What the expansions that are uniform on a cell show for large N."""

import math
from functools import lru_cache

from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.cell import Cell
from smoothint_sym.prover.regions.enclosure import ANY, Signs
from smoothint_sym.prover.regions.formulas import INDEX
from smoothint_sym.prover.regions.problem import Problem
from smoothint_sym.prover.regions.span_signs import FAR, Method, SpanEstimates, SpanSigns, settling
from smoothint_sym.prover.regions.sum_jets import FINE, QUICK, BoxExpansions, SumEnclosure
from smoothint_sym.prover.regions.translated_problem import translated
from smoothint_sym.prover.regions.translation import Margin

QUICK_METHOD, FINE_METHOD = Method(QUICK.order, QUICK.start), Method(FINE.order, FINE.start)
FACTORED_METHOD = QUICK_METHOD._replace(factors=True)
SOON = 48  # a sign that settles by this N needs no finer expansion


@lru_cache(maxsize=128)
def _expansions(_problem: Problem, box: Box) -> BoxExpansions:
    return BoxExpansions(box)


@lru_cache(maxsize=256)
def _estimates(expansions: BoxExpansions, residue: int, modulus: int) -> SpanEstimates:
    return SpanEstimates(expansions, residue, modulus)


class CellBounds:
    """The enclosures and the uniform expansions of a problem's formulas on one cell."""

    def __init__(self, problem: Problem, cell: Cell) -> None:
        self.translated, self.step = translated(problem), translated(problem).modulus
        self.expansions = _expansions(problem, cell.expanded_on)
        self.on = SumEnclosure(self.expansions, cell.box, cell.depth // max(len(cell.box.names), 1))
        self.fails_at: int | None = None  # an N at which a relation fails on the whole cell
        self._span_signs: dict[int, SpanSigns] = {}

    def spans(self, n: int) -> SpanSigns:
        residue = n % self.step
        if residue not in self._span_signs:
            self._span_signs[residue] = SpanSigns(
                _estimates(self.expansions, residue, self.step), self.on
            )
        return self._span_signs[residue]

    def defined_from(self, margin: Margin, n: int) -> float:
        """An N from which the guards have expansions, and so values, in the class of n."""
        found = self.translated.translation.defined_from
        for guard in (x for x in margin.guards if x.has(INDEX)):
            estimates = self.spans(n).estimates
            estimate = estimates.of(guard, QUICK_METHOD) or estimates.of(guard, FINE_METHOD)
            found = max(found, estimate.start + estimate.offset if estimate else math.inf)
        return found

    def eventual_start(self, margin: Margin, low: int) -> int | None:
        """An N from which the expansions show that the relation holds, in the class of ``low``."""
        if (defined := self.defined_from(margin, low)) == math.inf:
            return None
        spans, (formula, wanted, _), least = self.spans(low), margin, int(max(low, defined))

        def start_for(method: Method, signs: Signs) -> int | None:
            return settling(lambda n: spans.signs(formula, method, n, None) <= signs, least)

        if (found := start_for(QUICK_METHOD, wanted)) is not None:
            finer = None if found <= max(SOON, least) else start_for(FINE_METHOD, wanted)
            return min(found, finer or found)
        if (wrong := start_for(QUICK_METHOD, ANY - wanted)) is not None:
            self.fails_at = wrong + (low - wrong) % self.step
            return None
        if self._closes_at_corners(margin, low, max(FAR, least)):
            return None  # smaller boxes will do, and cost less than the methods below
        return start_for(FINE_METHOD, wanted) or start_for(FACTORED_METHOD, wanted)

    def _closes_at_corners(self, margin: Margin, low: int, far: int) -> bool:
        estimates, corners = self.spans(low).estimates, self.on.box.corners(self.translated.names)
        return all(
            SpanSigns(estimates, self.on.on(corner)).signs(margin.formula, QUICK_METHOD, far, None)
            == margin.signs - {0}
            for corner in corners
        )
