"""What ``verify`` returns for a region."""

import html
import textwrap
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from smoothint_sym.encoding.regions.region import Region
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.printing.markup import as_plain
from smoothint_sym.printing.tables import latex_table
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.texts import joined
from smoothint_sym.verification.results import section_label

MIXED, NEEDS_POINT = "mixed", "needs-point"
VERDICT_WORDS = {
    "holds": "holds everywhere",
    "conditional": "conditional everywhere",
    "fails": "fails everywhere",
    "not-applicable": "applies nowhere",
    MIXED: MIXED,
    "undecided": "undecided",
    NEEDS_POINT: "needs a single point",
}
_COUNTED = {
    "holds": ("holds everywhere", "hold everywhere"),
    "conditional": ("needs a condition everywhere", "need a condition everywhere"),
    "fails": ("fails everywhere", "fail everywhere"),
    "not-applicable": ("applies nowhere", "apply nowhere"),
    MIXED: ("is mixed", "are mixed"),
    "undecided": ("is undecided", "are undecided"),
    NEEDS_POINT: ("needs a single point", "need a single point"),
}
_WIDTH = 100


class Example(NamedTuple):
    """A place at which a claim has one of its verdicts."""

    verdict: str
    point: Box | None  # None where only a short segment is known to hold the point
    place: str
    witness: str

    @property
    def sentence(self) -> str:
        return f"At {self.place}: {self.verdict}. {self.witness}".rstrip()


class ClaimTexts(NamedTuple):
    """The prose on a claim, with its mathematics between backticks."""

    statement: str
    witness: str = ""
    condition: str = ""
    sufficient_condition: str = ""
    correction: str = ""


@with_default_settings
@dataclass(frozen=True, repr=False)
class RegionClaim:
    """``verdict`` is one that every point has, or "mixed", "undecided" or "needs-point"."""

    id: str
    section: str
    origin: str
    verdict: str
    _texts: ClaimTexts
    _examples: tuple[Example, ...] = field(default=())

    @property
    def statement(self) -> str:
        return as_plain(self._texts.statement)

    @property
    def witness(self) -> str:
        """Why the verdict is the same everywhere, or why there is none."""
        return as_plain(self._texts.witness)

    @property
    def condition(self) -> str | None:
        """Exactly where each verdict holds."""
        return as_plain(self._texts.condition) or None

    @property
    def sufficient_condition(self) -> str | None:
        """A formula that settles the verdict at some points, but is not necessary for it."""
        return as_plain(self._texts.sufficient_condition) or None

    @property
    def correction(self) -> str | None:
        return as_plain(self._texts.correction) or None

    @property
    def examples(self) -> tuple[tuple[str, Box, str], ...]:
        """If it is mixed: for each verdict met at an exact point, that point and its witness."""
        return tuple((x.verdict, x.point, as_plain(x.witness)) for x in self._examples if x.point)

    @property
    def points(self) -> dict[str, dict[str, str]]:
        return {verdict: point.texts() for verdict, point, _ in self.examples}

    @property
    def places(self) -> dict[str, str]:
        """For each verdict met, the place in words. It is there also where no point is exact."""
        return {example.verdict: as_plain(example.place) for example in self._examples}

    def to_dict(self) -> dict[str, object]:
        keys = "id section origin statement verdict witness condition sufficient_condition"
        return {
            key: getattr(self, key) for key in (*keys.split(), "correction", "points", "places")
        }

    def paragraphs(self, in_full: bool = True) -> list[str]:
        """The prose, with its mathematics between backticks."""
        texts, is_mixed = self._texts, self.verdict == MIXED
        found = [texts.statement] * in_full + [texts.witness]
        found += [texts.condition] * (in_full or is_mixed)
        if in_full and texts.sufficient_condition:
            found.append(f"Only sufficient: {texts.sufficient_condition}")
        found += [example.sentence for example in self._examples]
        if texts.correction:
            found.append(f"Instead: {texts.correction}")
        return list(filter(None, found))

    def text(self, in_full: bool = True) -> str:
        body = (_filled(as_plain(x), " " * 9, " " * 11) for x in self.paragraphs(in_full))
        place = section_label(self.section.split(", ")[0]).replace("Appendix", "App.")
        return "\n".join([f"{place:<6} {self.id:<21} {VERDICT_WORDS[self.verdict]}", *body])

    def latex(self) -> str:
        return _table([self])

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"<{self.id}: {VERDICT_WORDS[self.verdict]}>"


@with_default_settings
@dataclass(frozen=True, repr=False)
class RegionAudit:
    """The verdicts for a region, in the paper's order. ``audit["total-zero"]`` picks one."""

    region: Region
    claims: tuple[RegionClaim, ...]
    _scope: str = ""  # what α, β and γ are, and where the conditions on them hold
    _facts: tuple[str, ...] = ()  # the main properties that every family of the region has

    def __getitem__(self, claim_id: str) -> RegionClaim:
        return {claim.id: claim for claim in self.claims}[claim_id]

    def __iter__(self) -> Iterator[RegionClaim]:
        return iter(self.claims)

    def __len__(self) -> int:
        return len(self.claims)

    def tally(self) -> str:
        """How many claims have each verdict, in words."""
        counts = Counter(claim.verdict for claim in self)
        return joined([f"{k} {words[k > 1]}" for x, words in _COUNTED.items() if (k := counts[x])])

    @property
    def _heading(self) -> str:
        return "\n".join(filter(None, [str(self.region), _filled(as_plain(self._scope))]))

    def summary(self, everything: bool = False) -> str:
        judged = [claim.text(everything) for claim in self if claim.verdict != NEEDS_POINT]
        others = ", ".join(claim.id for claim in self if claim.verdict == NEEDS_POINT)
        rest = others and _filled(f"These need a single point: {others}.")
        parts = [self._heading, _filled(f"Of the claims, {self.tally()}."), "\n".join(judged), rest]
        return "\n\n".join(filter(None, parts))

    def explanations(self) -> str:
        return "\n\n".join([self._heading, *map(str, self)])

    def latex(self) -> str:
        """A table of the verdicts and their conditions."""
        return _table(list(self))

    def to_dict(self) -> dict[str, object]:
        return {
            "family": str(self.region.family),
            "first_index": self.region.family.first_index,
            "delta": plain(self.region.delta),
            "box": self.region.box.to_dict(),
            "scope": as_plain(self._scope) or None,
            "counts": dict(Counter(claim.verdict for claim in self)),
            "claims": [claim.to_dict() for claim in self],
        }

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"

    def __repr__(self) -> str:
        return f"<Audit of {self.region}>"


def _table(claims: list[RegionClaim]) -> str:
    rows = (
        [
            x.id,
            VERDICT_WORDS[x.verdict],
            x._texts.condition if x.verdict == MIXED else x._texts.witness,
        ]
        for x in claims
    )
    return latex_table(["Claim", "Verdict", "Condition or reason"], rows)


def _filled(text: str, first: str = "", later: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False
    )
