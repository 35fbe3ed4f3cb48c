"""Claims on a range of n, the facts that prove them, and the ways in which a search fails."""

from dataclasses import dataclass

from smoothint_sym.errors import SmoothintError
from smoothint_sym.prover.certificate.replay.syntax import ZERO, Expr, shift

_WEAKER = {"Lt": ("Le", "Ne"), "Gt": ("Ge", "Ne"), "Eq": ("Le", "Ge")}


class NoCertificateError(SmoothintError):
    """No Coq certificate can be written. The message names what is not covered."""


class Inconclusive(Exception):
    """This attempt failed, and one that starts later or keeps more terms may succeed."""


class NeedsOrder(Inconclusive):
    """An error term is as large as the main term, so a later start alone cannot help."""


class NeedsConstant(NeedsOrder):
    """The main term has a constant factor that cannot be told from zero."""


class NeedsParity(Inconclusive):
    """A sign depends on whether n is even."""


class NeedsStirling(NeedsOrder):
    """Factorials must be compared by Stirling's series."""


@dataclass(frozen=True)
class Range:
    """The natural numbers from ``first`` to ``last``, or without end."""

    first: int
    last: int | None = None

    def within(self, other: "Range") -> bool:
        ends_inside = other.last is None or (self.last is not None and self.last <= other.last)
        return other.first <= self.first and ends_inside


EVERYWHERE = Range(0)


@dataclass(frozen=True)
class Claim:
    """``left op right`` for op in Lt, Le, Eq, Ne, Ge and Gt, or ``Within`` of (e, low, high)."""

    op: str
    parts: tuple[Expr, ...]

    @property
    def left(self) -> Expr:
        return self.parts[0]

    @property
    def right(self) -> Expr:
        return self.parts[-1]

    def shifted(self, m: int, k: int) -> "Claim":
        return Claim(self.op, tuple(shift(m, k, part) for part in self.parts))

    def implies(self, other: "Claim") -> bool:
        return self.parts == other.parts and weakens(self.op, other.op)


def weakens(op: str, other: str) -> bool:
    return op == other or other in _WEAKER.get(op, ())


def relation(left: Expr, op: str, right: Expr = ZERO) -> Claim:
    return Claim(op, (left, right))


def within(e: Expr, low: Expr, high: Expr) -> Claim:
    return Claim("Within", (e, low, high))


@dataclass(frozen=True, eq=False)
class Fact:
    """A claim with the lemma of the library that proves it from other facts."""

    range: Range
    claim: Claim
    lemma: str
    arguments: tuple[object, ...] = ()
    premises: tuple["Fact", ...] = ()
    seconds: float = 0.0  # an estimate of the time that Coq computes for

    @property
    def right(self) -> Expr:
        return self.claim.right
