"""``verify`` on a box."""

import html
import textwrap
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.regions.region import Region
from smoothint_sym.errors import DisagreementError, UndecidedError
from smoothint_sym.exact.printing import plain
from smoothint_sym.language.markup import as_plain
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.verdict import Judge
from smoothint_sym.verification.numbering import renumbered
from smoothint_sym.verification.records import Claim, Finding, Verdict
from smoothint_sym.verification.regions.claims import RULES, Ruling
from smoothint_sym.verification.regions.survey import Survey
from smoothint_sym.verification.results import section_label

MIXED, NEEDS_POINT = "mixed", "needs-point"
_EVERYWHERE = {
    "holds": "holds everywhere",
    "fails": "fails everywhere",
    "conditional": "conditional everywhere",
    "not-applicable": "applies nowhere",
    NEEDS_POINT: "needs a single point",
}

PointAudit = Callable[[Claim, IntegralMap], Finding]


@dataclass(frozen=True)
class RegionClaim:
    """``verdict`` is one that every point has, or "mixed", "undecided" or "needs-point"."""

    id: str
    section: str
    origin: str
    statement: str
    verdict: str
    witness: str = ""
    # If it is mixed: for each verdict met, an exact point and the witness there.
    examples: tuple[tuple[str, Box, str], ...] = field(default=(), repr=False)

    @property
    def points(self) -> dict[str, dict[str, str]]:
        return {verdict: point.texts() for verdict, point, _ in self.examples}

    def to_dict(self) -> dict[str, object]:
        return {key: x for key, x in vars(self).items() if key != "examples"} | {
            "points": self.points
        }

    def text(self, in_full: bool = True) -> str:
        lines = [self.statement] * in_full + [self.witness]
        lines += [f"{verdict} at {point}. {why}" for verdict, point, why in self.examples]
        body = (
            textwrap.fill(x, 100, initial_indent=" " * 9, subsequent_indent=" " * 11)
            for x in lines
            if x
        )
        place = section_label(self.section.split(", ")[0])
        return "\n".join(
            [f"{place:<6} {self.id:<21} {_EVERYWHERE.get(self.verdict, self.verdict)}", *body]
        )

    def __str__(self) -> str:
        return self.text()


@dataclass(frozen=True, repr=False)
class RegionAudit:
    """The verdicts for a box, in the paper's order. ``audit["total-zero"]`` picks one."""

    region: Region
    claims: tuple[RegionClaim, ...]

    def __getitem__(self, claim_id: str) -> RegionClaim:
        return {claim.id: claim for claim in self.claims}[claim_id]

    def __iter__(self) -> Iterator[RegionClaim]:
        return iter(self.claims)

    def __len__(self) -> int:
        return len(self.claims)

    def summary(self, everything: bool = False) -> str:
        judged = [claim.text(everything) for claim in self if claim.verdict != NEEDS_POINT]
        others = ", ".join(claim.id for claim in self if claim.verdict == NEEDS_POINT)
        rest = textwrap.fill(f"These need a single point: {others}.", 100, break_on_hyphens=False)
        return "\n\n".join(filter(None, [str(self.region), "\n".join(judged), others and rest]))

    def explanations(self) -> str:
        return "\n\n".join([str(self.region), *map(str, self)])

    def to_dict(self) -> dict[str, object]:
        return {
            "family": str(self.region.family),
            "delta": plain(self.region.delta),
            "box": self.region.box.to_dict(),
            "counts": dict(Counter(claim.verdict for claim in self)),
            "claims": [claim.to_dict() for claim in self],
        }

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"

    def __repr__(self) -> str:
        return f"<Audit of {self.region}>"


def verify_region(
    region: Region, claims: list[Claim], at_point: PointAudit, workers: Judge
) -> RegionAudit:
    region.require_no_spare_name()
    survey = Survey(region, workers)
    return RegionAudit(region, tuple(_judged(claim, survey, at_point) for claim in claims))


def _judged(claim: Claim, survey: Survey, at_point: PointAudit) -> RegionClaim:
    region = survey.region
    statement = as_plain(renumbered(claim.wording, region.family.first_index))
    name = claim.id, claim.section, claim.origin.value, statement
    if claim.id not in RULES:
        return RegionClaim(*name, NEEDS_POINT)
    sample = at_point(claim, region.code_at(region.samples[0]))
    try:
        ruling = RULES[claim.id](survey)
    except UndecidedError as error:
        ruling = Ruling(None, f"No proof: {error}.")
    if ruling.verdict is not None:
        if sample.verdict not in (ruling.verdict, Verdict.UNDECIDED):
            raise DisagreementError(
                f"a box and one of its points disagree on {claim.id}: please report it"
            )
        return RegionClaim(*name, ruling.verdict.value, ruling.reason)
    met: dict[Verdict, tuple[str, Box, str]] = {}
    for point in dict.fromkeys((*ruling.points, *region.samples)):
        found = at_point(claim, region.code_at(point))
        if found.verdict != Verdict.UNDECIDED:
            met.setdefault(found.verdict, (found.verdict.value, point, as_plain(found.witness)))
        if len({*met, ruling.unplaced} - {None}) > 1:
            return RegionClaim(
                *name, MIXED, ruling.reason * bool(ruling.unplaced), tuple(met.values())
            )
    seen = "".join(f"The verdict at the points tried is '{verdict}'. " for verdict in met)
    return RegionClaim(
        *name, Verdict.UNDECIDED.value, seen + (ruling.reason or "No proof covers the box.")
    )
