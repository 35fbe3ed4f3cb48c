"""What a claim is, and what checking one returns.

Prose in these records puts its mathematics between backticks, in plain Unicode such as
`|a_n| ≤ C·ρ^(n+1)`, so that the same text serves a terminal and LaTeX.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from smoothint_sym.verification.case import Case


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


@dataclass(frozen=True)
class Finding:
    """The outcome of one check, for one family."""

    verdict: Verdict
    evidence: Evidence
    witness: str  # one short sentence: the numbers, the range, or why there is no verdict
    correction: str = ""  # what is true instead, where the claim fails or needs a condition
    argument: str = ""  # the reasoning in a few sentences, for ``verify ID`` and the report


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, read as one about the family given."""

    id: str
    section: str  # such as "4.1", "5.2, 5.3" or "Appendix D"; the first one orders the claims
    statement: str
    check: Callable[[Case], Finding]


def not_applicable(reason: str) -> Finding:
    return Finding(Verdict.NOT_APPLICABLE, Evidence.NONE, reason)


def undecided(reason: str) -> Finding:
    return Finding(Verdict.UNDECIDED, Evidence.NONE, reason)
