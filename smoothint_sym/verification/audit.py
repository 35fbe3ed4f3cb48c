"""Running the claims on a family."""

import importlib
import pkgutil
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

from smoothint_sym import limits
from smoothint_sym.encoding.integral_map import read_code
from smoothint_sym.errors import DisagreementError, DivergentError, SmoothintError, quoted
from smoothint_sym.exact.printing import plain
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.language.markup import as_plain
from smoothint_sym.series.family import Family, FamilyLike
from smoothint_sym.verification import claims as claim_modules
from smoothint_sym.verification import display
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.records import (
    Claim,
    Evidence,
    Finding,
    Verdict,
    not_applicable,
    undecided,
)
from smoothint_sym.verification.theorems import theorems_for


@dataclass(frozen=True, repr=False)
class ClaimResult:
    """One claim's verdict for one family. The texts are plain Unicode."""

    id: str
    section: str
    theorems: tuple[str, ...]  # the machine-checked theorems that back the verdict
    _statement: str
    _finding: Finding

    @property
    def verdict(self) -> Verdict:
        return self._finding.verdict

    @property
    def evidence(self) -> Evidence:
        return self._finding.evidence

    @property
    def statement(self) -> str:
        return as_plain(self._statement)

    @property
    def witness(self) -> str:
        return as_plain(self._finding.witness)

    @property
    def correction(self) -> str | None:
        return as_plain(self._finding.correction) or None

    @property
    def argument(self) -> str | None:
        return as_plain(self._finding.argument) or None

    def to_dict(self) -> dict[str, object]:
        return {
            "id": self.id,
            "section": self.section,
            "statement": self.statement,
            "verdict": self.verdict.value,
            "evidence": self.evidence.value,
            "witness": self.witness,
            "correction": self.correction,
            "argument": self.argument,
            "theorems": list(self.theorems),
        }

    def __str__(self) -> str:
        return display.explanation(self)

    def _repr_html_(self) -> str:
        return display.html_table([self])

    def __repr__(self) -> str:
        return f"<{self.id}: {self.verdict} ({self.evidence})>"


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
        """How many claims have each verdict, in words."""
        counts = {v: sum(result.verdict == v for result in self.claims) for v in Verdict}
        return ", ".join(f"{verdict}: {count}" for verdict, count in counts.items() if count)

    def to_dict(self) -> dict[str, object]:
        claims = [result.to_dict() for result in self.claims]
        return {"family": str(self.family), "delta": self.delta, "claims": claims}

    def __str__(self) -> str:
        return display.summary(self)

    def _repr_html_(self) -> str:
        return display.html_table(self)

    def __repr__(self) -> str:
        return f"<Audit of a_n = {self.family}; {self.tally()}>"


def verify(
    family: FamilyLike = "paper",
    delta: Number = limits.DEFAULT_DELTA,
    *,
    claims: str | Iterable[str] | None = None,
    C: Number = 1,
    rho: Number = "1/2",
) -> Audit:
    """Check the paper's claims, or those with the given ids, for a family and a bump width.

    ``C`` and ``rho`` are the constants tried in the geometric bound |aₙ| <= C·ρⁿ.

    >>> verify("trig", claims=["geometric-decay", "total-zero"]).claims
    (<total-zero: fails (counterexample)>, <geometric-decay: holds (proved for all N)>)
    """
    code = read_code(family, delta)
    case = Case(code, *inputs.guideline(C, rho))
    results = (
        ClaimResult(c.id, c.section, theorems_for(c.id, code.family), c.statement, _run(c, case))
        for c in _selected(claims)
    )
    return Audit(code.family, plain(code.delta), tuple(results))


@cache
def all_claims() -> tuple[Claim, ...]:
    modules = pkgutil.iter_modules(claim_modules.__path__, claim_modules.__name__ + ".")
    found = (claim for m in modules for claim in importlib.import_module(m.name).CLAIMS)
    return tuple(sorted(found, key=_place_in_paper))


def _place_in_paper(claim: Claim) -> tuple[list[int], str]:
    number = re.match(r"[\d.]+", claim.section)
    return ([int(part) for part in number[0].split(".")], "") if number else ([99], claim.section)


def _selected(ids: str | Iterable[str] | None) -> list[Claim]:
    if ids is None:
        return list(all_claims())
    wanted = {ids} if isinstance(ids, str) else set(ids)
    if unknown := sorted(wanted - {claim.id for claim in all_claims()}):
        raise SmoothintError(f"unknown claim {quoted(unknown[0])}: 'smoothint verify' lists them")
    return [claim for claim in all_claims() if claim.id in wanted]


def _run(claim: Claim, case: Case) -> Finding:
    try:
        return claim.check(case)
    except DisagreementError:
        raise
    except DivergentError:
        return not_applicable("The series diverges.")
    except SmoothintError as error:  # a limit that this family reaches must not end the audit
        return undecided(f"No verdict: {error}.")
