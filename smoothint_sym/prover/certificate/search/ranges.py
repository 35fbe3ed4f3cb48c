"""One attempt at one relation on one range.

The far part of the range is settled by expansions, on each parity if need be. The near part is
settled by interval arithmetic, and by exact algebra at an n where the two sides are equal.
"""

from contextlib import suppress
from functools import reduce

from smoothint_sym.prover.certificate.replay import rules
from smoothint_sym.prover.certificate.replay.claims import (
    Claim,
    Fact,
    Inconclusive,
    NeedsConstant,
    NeedsOrder,
    NeedsParity,
    Range,
)
from smoothint_sym.prover.certificate.replay.intervals import MOST_PIECES
from smoothint_sym.prover.certificate.replay.syntax import ALTERNATING, SEQUENCES
from smoothint_sym.prover.certificate.search.attempt import Attempt
from smoothint_sym.prover.certificate.search.context import Context
from smoothint_sym.prover.certificate.search.sums import zero_by_induction

_MOST_TIES = 40
_SHORT_SUM = 2000  # up to this many terms, a single n is first evaluated directly
_LATE_ORDER = 9  # a longer sum is evaluated once expansions have failed below this order


def proof(attempt: Attempt, claim: Claim, r: Range) -> Fact:
    """The claim on the range, or on one that holds it."""
    sequences = [part for part in (claim.left - claim.right).walk() if part.op in SEQUENCES]
    delay = max([0, *(-part.index[1] for part in sequences)])
    first = max([0, *(part.data[0] for part in sequences if part.op == "Sum")])
    expands_from = max(attempt.threshold, first) + delay
    if r.last is not None and r.last <= expands_from + 1:
        return _from_parts(attempt, claim, r, [])
    is_cheap = r.first - first <= _SHORT_SUM or not sequences
    if r.first == r.last and (is_cheap or attempt.order >= _LATE_ORDER):
        with suppress(Inconclusive):
            return _from_parts(attempt, claim, r, [])
    if claim.op == "Eq":
        # An induction is cheapest where it starts early, and an identity seldom needs to wait.
        earliest = min(r.first, expands_from)
        for start in range(earliest, earliest + 3):
            with suppress(Inconclusive):
                return _from_parts(attempt, claim, r, [_far(attempt, claim, Range(start))])
    far = _far(attempt, claim, Range(max(r.first, expands_from), r.last))
    return _from_parts(attempt, claim, r, [far])


def _joined(claim: Claim, parts: list[Fact]) -> Fact:
    return reduce(lambda high, low: rules.joined(claim, low, high), reversed(parts))


def _from_parts(attempt: Attempt, claim: Claim, r: Range, parts: list[Fact]) -> Fact:
    """The claim on the range, from at most one far part and whatever it leaves."""
    last = parts[0].range.first - 1 if parts else r.last
    assert last is not None
    return _joined(claim, _near(attempt, claim, r.first, last) + parts)


def _near(attempt: Attempt, claim: Claim, first: int, last: int) -> list[Fact]:
    parts: list[Fact] = []
    if first > last:
        return parts
    margin, intervals = claim.left - claim.right, attempt.intervals
    if margin.has_sums and last - first > MOST_PIECES:
        raise Inconclusive("too many single cases come before the expansions hold")
    bounds = Context(attempt, Range(first), attempt.order).bounds_in(margin)
    while first <= last:
        attempt.deadline.check()
        *starts, end = intervals.pieces(claim, first, last, bounds, singly=margin.has_sums)
        if starts:
            parts.append(intervals.estimate(claim, Range(first, end - 1), bounds, starts[1:]))
        if end <= last:
            if len(parts) > _MOST_TIES:
                raise Inconclusive("too many single cases need exact arithmetic")
            exact = Context(attempt, Range(0, 0), None).prove(claim.shifted(0, end))
            parts.append(rules.point(claim, 0, end, 0, exact))
        first = end + 1
    return parts


def _far(attempt: Attempt, claim: Claim, r: Range) -> Fact:
    with suppress(NeedsParity):
        return _on_class(attempt, claim, r)
    half = Range((r.first + 1) // 2, None if r.last is None else (r.last - 1) // 2)

    def single(n: int) -> Fact:
        fact = _on_class(attempt, claim.shifted(2, n % 2), Range(n // 2, n // 2))
        return rules.point(claim, 2, n % 2, n // 2, fact)

    parts = [single(r.first)] if r.first % 2 and r.first > 2 * attempt.threshold else []
    if half.last is None or half.first <= half.last:
        even, odd = (_on_class(attempt, claim.shifted(2, k), half) for k in (0, 1))
        parts.append(rules.parities(claim, half, even, odd))
    if r.last is not None and r.last % 2 == 0:
        parts.append(single(r.last))
    return _joined(claim, parts or [single(r.first)])


def _on_class(attempt: Attempt, claim: Claim, r: Range) -> Fact:
    if claim.op != "Eq":
        try:
            return Context(attempt, r, attempt.order + 1).prove(claim)
        except NeedsOrder:
            with suppress(Inconclusive):
                return _identity(attempt, claim, r)
            raise
    return _identity(attempt, claim, r)


def _identity(attempt: Attempt, claim: Claim, r: Range) -> Fact:
    """Prove an identity by algebra, or else by induction."""
    margin, context = claim.left - claim.right, Context(attempt, r, None)
    if not (value := context.value(margin)):
        return rules.difference(r, claim, context.sign(margin))
    if value.is_constant:
        raise NeedsConstant("a constant cannot be told from zero")
    with suppress(Inconclusive):
        return rules.difference(r, claim, zero_by_induction(attempt, margin, r.first))
    if ALTERNATING in value.unknowns:
        raise NeedsParity("an identity does not follow by algebra or by induction")
    raise Inconclusive("an identity does not follow by algebra or by induction")
