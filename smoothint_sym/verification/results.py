"""The verdicts as data: one claim's result, and how results are counted and grouped."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.printing.markup import as_plain
from smoothint_sym.prover.texts import joined
from smoothint_sym.verification.records import BoundRow, Cause, Evidence, Finding, Origin, Verdict

_COUNTED = {
    Verdict.HOLDS: ("holds", "hold"),
    Verdict.CONDITIONAL: ("needs a condition", "need a condition"),
    Verdict.FAILS: ("fails", "fail"),
    Verdict.NOT_APPLICABLE: ("does not apply", "do not apply"),
    Verdict.UNDECIDED: ("is undecided", "are undecided"),
}
# Beside these verdicts, "proved for all N" would seem to say that the claim is true.
_PROOF_WORDS = {Verdict.FAILS: "refuted by proof", Verdict.CONDITIONAL: "proved with its condition"}


@with_default_settings
@dataclass(frozen=True, repr=False)
class Result:
    """One claim's verdict for one family. The texts are plain Unicode."""

    id: str
    section: str
    theorems: tuple[str, ...]  # the machine-checked theorems that back the verdict
    origin: Origin
    _statement: str
    _label: str
    _is_main: bool
    _finding: Finding
    _confirmations: tuple[int, ...]

    @property
    def verdict(self) -> Verdict:
        return self._finding.verdict

    @property
    def evidence(self) -> Evidence:
        return self._finding.evidence

    @property
    def cause(self) -> Cause | None:
        return self._finding.cause

    @property
    def place(self) -> str | None:
        """Where the paper makes the claim; None for a check of our own."""
        if self.origin == Origin.ADDED:
            return None
        return ", ".join(filter(None, [self._label, section_label(self.section)]))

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

    @property
    def note(self) -> str | None:
        return as_plain(self._finding.note) or None

    @property
    def mpmath_digits(self) -> int | None:
        """The digits to which mpmath reproduced all the claim's numbers; None if it did not."""
        return min(self._confirmations, default=0) or None

    @property
    def mpmath_confirmed(self) -> bool:
        return self.mpmath_digits is not None

    @property
    def table(self) -> tuple[BoundRow, ...]:
        return self._finding.table

    def to_dict(self) -> dict[str, object]:
        return {
            "id": self.id,
            "section": self.section,
            "origin": self.origin.value,
            "place": self.place,
            "statement": self.statement,
            "verdict": self.verdict.value,
            "evidence": self.evidence.value,
            "cause": self.cause.value if self.cause else None,
            "witness": self.witness,
            "correction": self.correction,
            "note": self.note,
            "argument": self.argument,
            "theorems": list(self.theorems),
            "mpmath_confirmed": self.mpmath_confirmed,
            "mpmath_digits": self.mpmath_digits,
            # As text, since 10^18 is beyond the whole numbers that every JSON reader keeps.
            "table": [vars(row) | {"n": str(row.n)} for row in self.table] or None,
        }


def section_label(section: str) -> str:
    return ", ".join("§" * part[0].isdigit() + part for part in section.split(", "))


def place_words(result: Result) -> str:
    return result.place or f"added, on {section_label(result.section)}"


def evidence_words(result: Result) -> str:
    """The evidence as it reads beside the verdict."""
    if result.evidence == Evidence.PROOF:
        return _PROOF_WORDS.get(result.verdict, result.evidence)
    return "" if result.evidence == Evidence.NONE else result.evidence


def mpmath_words(result: Result) -> str:
    if result.mpmath_digits:
        return f"confirmed the numbers to {result.mpmath_digits} digits"
    if result._confirmations:
        return "not confirmed: some numbers are beyond its route, and come from Arb alone"
    return "not used: no number here is computed in floating point"


def of_origin(results: Iterable[Result], origin: Origin) -> list[Result]:
    return [result for result in results if result.origin == origin]


def counts(results: Sequence[Result]) -> dict[Verdict, int]:
    return {verdict: sum(r.verdict == verdict for r in results) for verdict in _COUNTED}


def tally(results: Sequence[Result]) -> str:
    """Such as "26 hold, 4 need a condition and 16 fail"."""
    return joined(
        [f"{k} {_COUNTED[verdict][k > 1]}" for verdict, k in counts(results).items() if k]
    )


def by_cause(results: Iterable[Result]) -> dict[Cause | None, list[Result]]:
    """The claims that fail or need a condition. Those with a cause of their own come last."""
    groups: dict[Cause | None, list[Result]] = {cause: [] for cause in (*Cause, None)}
    for result in results:
        if result.verdict in (Verdict.FAILS, Verdict.CONDITIONAL):
            groups[result.cause].append(result)
    return {cause: group for cause, group in groups.items() if group}


def leading(group: Sequence[Result], cause: Cause | None) -> list[Result]:
    """The claims that stand for a group in a summary. A cause always has one."""
    return [result for result in group if result._is_main] or list(group[: bool(cause)])


def counted_apart(results: Sequence[Result]) -> list[str]:
    """Sentences on the paper's claims, on the causes of their failures, and on our checks."""
    claimed, added = (of_origin(results, origin) for origin in Origin)
    causes = [r.cause for r in claimed if r.verdict == Verdict.FAILS]
    shared = [cause for cause in causes if cause and causes.count(cause) > 1]
    sentences = [f"Claims of the paper: {tally(claimed)}."] if claimed else []
    if shared:
        kinds = "one cause" if len(set(shared)) == 1 else f"{len(set(shared))} causes"
        sentences.append(f"Of those that fail, {len(shared)} follow from {kinds}.")
    return sentences + ([f"Checks of our own, not in the paper: {tally(added)}."] if added else [])


def row_entries(row: BoundRow) -> list[tuple[str, str, str]]:
    """A row of the table of bounds as lines: a name, a decimal and a remark."""
    entries = [
        ("`I(N)`", row.integral, ""),
        ("paper's bound", row.paper_bound, "met" if row.within_paper_bound else "exceeded"),
        ("`|I(N) - I(∞)|`", row.distance, ""),
        ("corrected lower", row.lower, ""),
        ("corrected upper", row.upper, ""),
    ]
    return [(name, value, remark) for name, value, remark in entries if value]
