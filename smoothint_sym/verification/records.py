"""What a claim is, and what checking one returns.

Prose in these records puts its mathematics between backticks, in plain Unicode such as
`|a_n| ≤ C·ρ^(n+1)`, so that the same text serves a terminal and LaTeX.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from typing import NamedTuple

from smoothint_sym.verification.case import Case
from smoothint_sym.verification.numbering import renumbered
from smoothint_sym.verification.properties import Literal, Property, as_literal


class Verdict(StrEnum):
    """What became of a claim for one family."""

    HOLDS = "holds"
    FAILS = "fails"
    CONDITIONAL = "conditional"
    NOT_APPLICABLE = "not-applicable"
    UNDECIDED = "undecided"


class Evidence(StrEnum):
    """The kind of argument on which a verdict rests."""

    IDENTITY = "symbolic identity"
    PROOF = "proved for all N"
    RANGE = "checked on a stated range"
    COUNTEREXAMPLE = "counterexample"
    NONE = "none"


class Origin(StrEnum):
    """Whether a claim is the paper's or a check of our own."""

    PAPER = "paper"  # the paper says it
    ADDED = "added"  # a check of our own, on a subject of the paper


class Cause(StrEnum):
    """A fact about the family that several claims fail by, or need a condition for."""

    DIVERGENCE = "divergence"
    LIMIT = "nonzero-limit"
    RATE = "slow-decay"
    THRESHOLD = "threshold"
    TURNS = "not-monotone"
    COLLISION = "collision"

    @property
    def sentence(self) -> str:
        return _CAUSES[self]


_CAUSES = {
    Cause.DIVERGENCE: "The series diverges",
    Cause.LIMIT: "The total is not zero",
    Cause.RATE: "The decay is not geometric",
    Cause.THRESHOLD: "A small `|I|` does not identify `N`",
    Cause.TURNS: "`I` is not monotone",
    Cause.COLLISION: "Two `N` have the same integral",
}


@dataclass(frozen=True)
class BoundRow:
    """I(N) beside its bounds, as correctly rounded decimals."""

    n: int
    integral: str
    paper_bound: str
    within_paper_bound: bool
    distance: str | None = None  # |I(N) - I(∞)|, where the limit is not zero
    lower: str | None = None  # the corrected bounds on that distance, from the N they are proved
    upper: str | None = None


@dataclass(frozen=True)
class Finding:
    """The outcome of one check, for one family."""

    verdict: Verdict
    evidence: Evidence
    witness: str  # one short sentence: the numbers, the range, or why there is no verdict
    correction: str = ""  # what is true instead, where the claim fails or needs a condition
    argument: str = ""  # the reasoning in a few sentences, for ``verify ID`` and the report
    cause: Cause | None = None
    note: str = ""  # how the paper's words are read, or what they should not be taken to say
    table: tuple[BoundRow, ...] = ()


class Clause(NamedTuple):
    """A verdict, with the properties that together lead to it."""

    verdict: Verdict
    literals: tuple[Literal, ...]

    def applies(self, case: Case) -> bool:
        return all(subject.holds(case) == is_true for subject, is_true in self.literals)


def when(verdict: Verdict, *conditions: Property | Literal) -> Clause:
    return Clause(verdict, tuple(map(as_literal, conditions)))


class Rule:
    """How the verdict on a claim follows from the family: the first clause that applies gives it.

    The same rule serves a single point and a region.
    """

    def __init__(self, *clauses: Clause, otherwise: Verdict = Verdict.FAILS) -> None:
        self.clauses, self.otherwise = clauses, otherwise

    @property
    def subjects(self) -> list[Property]:
        """The properties that it asks about."""
        return list(dict.fromkeys(x.subject for clause in self.clauses for x in clause.literals))

    def verdict(self, case: Case) -> Verdict:
        for clause in self.clauses:
            applies = partial(clause.applies, case)
            softens = (clause.verdict, self.otherwise) == (Verdict.CONDITIONAL, Verdict.FAILS)
            if case.if_proved(applies) if softens else applies():
                return clause.verdict
        return self.otherwise

    def possible_verdicts(self, has: Callable[[Property], bool | None]) -> set[Verdict]:
        """The verdicts that remain when ``has`` gives None for the properties that vary."""
        found = set()
        for verdict, literals in self.clauses:
            if any(has(subject) == (not is_true) for subject, is_true in literals):
                continue
            found.add(verdict)
            if all(has(subject) == is_true for subject, is_true in literals):
                return found
        return found | {self.otherwise}


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, or one of ours, read as one about the family given.

    On a region it is judged by its ``rule``. One whose verdict is the same for every family and
    width says why in ``for_every_family``. A claim with neither needs a single point.
    """

    id: str
    section: str  # such as "4.1", "5.2, 5.3" or "Appendix D"; the first one orders the claims
    wording: str  # where #k stands for the k-th index of the series
    check: Callable[[Case], Finding]
    origin: Origin = Origin.PAPER
    label: str = ""  # the paper's name for it, such as "Theorem 8.1"
    is_main: bool = False  # whether a summary leads with it
    rule: Rule | None = None
    for_every_family: str = ""

    @property
    def statement(self) -> str:
        """In the paper's own numbering, from n = 1."""
        return renumbered(self.wording, 1)


def holds(evidence: Evidence, witness: str, argument: str = "", note: str = "") -> Finding:
    return Finding(Verdict.HOLDS, evidence, witness, argument=argument, note=note)


def not_applicable(reason: str) -> Finding:
    return Finding(Verdict.NOT_APPLICABLE, Evidence.NONE, reason)


def undecided(reason: str) -> Finding:
    return Finding(Verdict.UNDECIDED, Evidence.NONE, reason)


INDEPENDENT = "It does not depend on the family."
NOT_DERIVED = undecided("SymPy did not confirm the identity.")
DIVERGES = not_applicable("The series diverges.")
ALL_ZERO = not_applicable("Every `a_n` is zero.")
NOT_PRINTED = not_applicable("The paper prints it for its own family and `δ = 0.2` only.")
