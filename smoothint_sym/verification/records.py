"""What a claim is, and what checking one returns.

Prose in these records puts its mathematics between backticks, in plain Unicode such as
`|a_n| ≤ C·ρ^(n+1)`, so that the same text serves a terminal and LaTeX.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum

from smoothint_sym.errors import TimeLimitError, UndecidedError
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.numbering import renumbered


class Verdict(StrEnum):
    HOLDS = "holds"
    FAILS = "fails"
    CONDITIONAL = "conditional"
    NOT_APPLICABLE = "not-applicable"
    UNDECIDED = "undecided"


class Evidence(StrEnum):
    IDENTITY = "symbolic identity"
    PROOF = "proved for all N"
    RANGE = "checked on a stated range"
    COUNTEREXAMPLE = "counterexample"
    NONE = "none"


class Origin(StrEnum):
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


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, or one of ours, read as one about the family given."""

    id: str
    section: str  # such as "4.1", "5.2, 5.3" or "Appendix D"; the first one orders the claims
    wording: str  # where #k stands for the k-th index of the series
    check: Callable[[Case], Finding]
    origin: Origin = Origin.PAPER
    label: str = ""  # the paper's name for it, such as "Theorem 8.1"
    is_main: bool = False  # whether a summary leads with it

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


@contextmanager
def needing(what: str) -> Iterator[None]:
    """Names what a verdict rests on, in the reason why there is none."""
    try:
        yield
    except TimeLimitError:
        raise
    except UndecidedError as error:
        raise UndecidedError(f"it needs {what}, and {error}") from error


NOT_DERIVED = undecided("SymPy did not confirm the identity.")
ALL_ZERO = not_applicable("Every `a_n` is zero.")
NOT_PRINTED = not_applicable("The paper prints it for its own family and `δ = 0.2` only.")
