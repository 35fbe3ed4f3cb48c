"""Running the claims on a family."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.deadline import time_budget
from smoothint_sym.encoding.integral_map import IntegralMap, family_text, read_code
from smoothint_sym.encoding.regions.region import read_region
from smoothint_sym.errors import DisagreementError, DivergentError, SmoothintError
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric.rounding import precision_of
from smoothint_sym.parallel import Progress, Workers
from smoothint_sym.prover.regions.verdict import Judge
from smoothint_sym.series.family import Family, FamilyLike, has_ranges
from smoothint_sym.series.ranges import NumberOrRange
from smoothint_sym.verification import display, results
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.numbering import renumbered
from smoothint_sym.verification.records import (
    DIVERGES,
    Claim,
    Finding,
    Origin,
    Verdict,
    undecided,
)
from smoothint_sym.verification.regions.audit import verify_region
from smoothint_sym.verification.regions.result import RegionAudit
from smoothint_sym.verification.regions.survey import Survey
from smoothint_sym.verification.registry import selected
from smoothint_sym.verification.theorems import theorems_for


@with_default_settings
class ClaimResult(results.Result):
    """One claim's verdict for one family. ``str`` explains it, and its texts are plain Unicode."""

    def __str__(self) -> str:
        return display.explanation(self)

    def latex(self) -> str:
        """The claim with its verdict, witness and correction, as a table."""
        return display.latex_explanation(self)

    def _repr_html_(self) -> str:
        return display.html_table([self])

    def __repr__(self) -> str:
        return f"<{self.id}: {self.verdict} ({results.evidence_words(self) or self.evidence})>"


@with_default_settings
@dataclass(frozen=True, repr=False)
class Audit:
    """The verdicts for one family, in the paper's order. ``audit["total-zero"]`` picks one."""

    family: Family
    delta: str
    claims: tuple[ClaimResult, ...]

    def __getitem__(self, claim_id: str) -> ClaimResult:
        return {result.id: result for result in self.claims}[claim_id]

    def __iter__(self) -> Iterator[ClaimResult]:
        return iter(self.claims)

    def __len__(self) -> int:
        return len(self.claims)

    def tally(self) -> str:
        """How many claims have each verdict, in words: the paper's, and then our own."""
        groups = {origin: results.of_origin(self, origin) for origin in Origin}
        return "; ".join(f"{name}: {results.tally(some)}" for name, some in groups.items() if some)

    def summary(self, everything: bool = False) -> str:
        """The main results with their witnesses, or every claim with its own."""
        return display.summary(self._heading, self.claims, everything=everything)

    def explanations(self) -> str:
        """Every claim in full."""
        return display.explanations(self._heading, self)

    def latex(self) -> str:
        """A table of the verdicts and their witnesses."""
        return display.latex_overview(self)

    def to_dict(self) -> dict[str, object]:
        counts = {origin: results.counts(results.of_origin(self, origin)) for origin in Origin}
        return {
            "family": str(self.family),
            "first_index": self.family.first_index,
            "delta": self.delta,
            "counts": {o.value: {v.value: k for v, k in c.items()} for o, c in counts.items()},
            "claims": [result.to_dict() for result in self.claims],
        }

    @property
    def _heading(self) -> str:
        return f"a_n = {family_text(self.family)},  δ = {self.delta}"

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return display.html_table(self)

    def __repr__(self) -> str:
        return f"<Audit of a_n = {family_text(self.family)}; {self.tally()}>"


def verify(
    family: FamilyLike = "paper",
    delta: NumberOrRange = limits.DEFAULT_DELTA,
    *,
    claims: str | Iterable[str] | None = None,
    C: Number = 1,
    rho: Number = "1/2",
    digits: int | None = None,
    executor: Workers = None,
    progress: Progress | None = None,
) -> Audit | RegionAudit:
    """Check the paper's claims for a family and a bump width.

    ``claims`` picks some by id or by section, such as "4.1". ``C`` and ``rho`` are the constants
    tried in the geometric bound |aₙ| <= C·ρⁿ. With ``digits``, witnesses are printed to that many,
    and mpmath confirms them all. If a parameter has a range, each claim is judged for the whole
    region, and one whose verdict varies comes with its condition and a point of each kind.

    >>> verify("trig", claims=["geometric-decay", "total-zero"]).claims
    (<total-zero: fails (counterexample)>, <geometric-decay: holds (proved for all N)>)
    """
    if not has_ranges(family, delta):
        code = read_code(family, delta)  # type: ignore[arg-type]
        case = Case(code, *_settings(C, rho, digits))
        found = tuple(_result(claim, case) for claim in selected(claims))
        return Audit(code.family, plain(code.delta), found)
    settings = _settings(C, rho, digits)
    chosen, workers = selected(claims), Judge(executor=executor, progress=progress)
    # The example points are spared their tables and best constants.
    survey = Survey(
        read_region(family, delta), workers, lambda x: Case(x, *settings, digits is not None)
    )
    return verify_region(survey, chosen, _finding)


def verdicts_of(code: IntegralMap, claims: Iterable[str]) -> dict[str, Verdict]:
    """The verdicts alone, without the work that only their witnesses need."""
    case = Case(code, is_printed=False)
    return {claim.id: _finding(claim, case).verdict for claim in selected(claims)}


def _settings(bound: Number, rho: Number, digits: int | None) -> tuple[Expr, Expr, int | None]:
    return *inputs.guideline(bound, rho), None if digits is None else precision_of(digits).count


def _result(claim: Claim, case: Case) -> ClaimResult:
    case = replace(case, confirmations=[])
    finding = _finding(claim, case)
    return ClaimResult(
        claim.id,
        claim.section,
        theorems_for(claim.id, case.family),
        claim.origin,
        renumbered(claim.wording, case.first),
        claim.label,
        claim.is_main,
        finding,
        tuple(case.confirmations),
    )


def _finding(claim: Claim, case: Case) -> Finding:
    try:
        with time_budget(limits.DEFAULT_PROOF_SECONDS):
            return claim.check(case)
    except DisagreementError:
        raise
    except SmoothintError as error:  # a limit that this family reaches must not end the audit
        case.confirmations.clear()
        if isinstance(error, DivergentError):
            return DIVERGES
        return undecided(f"No verdict: {error}.")
