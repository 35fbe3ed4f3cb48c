"""The search for a proof of one relation on one range.

The far part of the range is settled by expansions, on each parity if need be. The near part is
settled by interval arithmetic, and by exact algebra at an n where the two sides are equal.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import reduce

from smoothint_sym.deadline import Deadline
from smoothint_sym.prover.certificate import rules
from smoothint_sym.prover.certificate.attempt import Attempt
from smoothint_sym.prover.certificate.claims import (
    Claim,
    Fact,
    Inconclusive,
    NeedsConstant,
    NeedsOrder,
    NeedsParity,
    NeedsStirling,
    NoCertificateError,
    Range,
    relation,
)
from smoothint_sym.prover.certificate.context import Context
from smoothint_sym.prover.certificate.script import coq_seconds
from smoothint_sym.prover.certificate.sums import zero_by_induction
from smoothint_sym.prover.certificate.syntax import ALTERNATING, SEQUENCES

MOST_COQ_SECONDS = 60  # by the estimate of the facts
_ORDERS = (2, 4, 6, 9, 12, 16)
_THRESHOLDS = (
    (8, 16),
    (32, 64),
    (128, 256),
    (512, 1024),
    (2048, 4096, 2**16),
)  # cheap ones at every order first
_SURE_ORDER = 6  # constants that agree at this order are taken to need the premise
_MOST_TIES = 40
_SHORT_SUM = 2000  # up to this many terms, a single n is evaluated directly


class Search:
    """Tries orders and thresholds in turn. The premise is used only where a proof needs it."""

    def __init__(self, deadline: Deadline, premise: Callable[[], Fact | None]) -> None:
        self._deadline, self._find_premise = deadline, premise
        self._premise: Fact | None = None
        self._stirling = False
        self._attempts: dict[tuple[object, ...], Attempt] = {}

    def prove(self, claim: Claim, r: Range) -> Fact:
        for floor, other in (claim.parts, claim.parts[::-1]):
            if claim.op == "Eq" and floor.op == "Floor" and rules.is_whole(other):
                (x,) = floor.args
                below = self.prove(relation(other, "Le", x), r)
                above = self.prove(relation(x, "Lt", other + 1), r)
                fact = rules.floor_is(r, x, other, below, above)
                return fact if floor is claim.left else rules.mirrored(fact)
        too_low, reason = set[int](), ""
        for thresholds in _THRESHOLDS:
            for order in _ORDERS:
                for threshold in thresholds:
                    if order in too_low:
                        break
                    try:
                        fact = _proof(self._attempt(order, threshold), claim, r)
                    except (Inconclusive, OverflowError) as error:
                        if self._learns_from(error, order):
                            return self.prove(claim, r)
                        too_low |= (
                            {order} if isinstance(error, NeedsOrder | OverflowError) else set()
                        )
                        reason = str(error)
                        continue
                    if coq_seconds([fact]) > MOST_COQ_SECONDS:
                        raise NoCertificateError("Coq would take too long over the proof found")
                    return fact
        raise NoCertificateError(f"no proof was found, as {reason}")

    def _attempt(self, order: int, threshold: int) -> Attempt:
        key = order, threshold, self._stirling, self._premise
        if key not in self._attempts:
            self._attempts[key] = Attempt(order, threshold, self._deadline, *key[2:])
        return self._attempts[key]

    def _learns_from(self, error: Exception, order: int) -> bool:
        if isinstance(error, NeedsStirling) and not self._stirling:
            self._stirling = True
            return True
        if isinstance(error, NeedsConstant) and order >= _SURE_ORDER and not self._premise:
            self._premise = self._find_premise()
            return self._premise is not None
        return False


def _proof(attempt: Attempt, claim: Claim, r: Range) -> Fact:
    sequences = [part for side in claim.parts for part in side.walk() if part.op in SEQUENCES]
    delay = max([0, *(-part.index[1] for part in sequences)])
    first = max([0, *(part.data[0] for part in sequences if part.op == "Sum")])
    start = max(r.first, max(attempt.threshold, first) + delay)
    if claim.op == "Eq" and r.first != r.last:
        for early in range(r.first, min(r.first + 3, start, r.last or start)):
            with suppress(Inconclusive):
                return _from_parts(attempt, claim, r, [_far(attempt, claim, Range(early, r.last))])
    if (
        r.last is not None
        and r.last <= start + 1
        and (r.last - first <= _SHORT_SUM or r.last < start)
    ):
        return _from_parts(attempt, claim, r, [])
    try:
        far = _far(attempt, claim, Range(start, r.last))
    except Inconclusive:
        if r.first != r.last or attempt.order < _SURE_ORDER:
            raise
        return _from_parts(attempt, claim, r, [])
    return _from_parts(attempt, claim, r, [far])


def _from_parts(attempt: Attempt, claim: Claim, r: Range, parts: list[Fact]) -> Fact:
    """The claim on the range, from at most one far part and whatever it leaves."""
    last = parts[0].range.first - 1 if parts else r.last
    assert last is not None
    parts = _near(attempt, claim, r.first, last) + parts
    return reduce(lambda high, low: rules.joined(claim, low, high), reversed(parts))


def _near(attempt: Attempt, claim: Claim, first: int, last: int) -> list[Fact]:
    parts: list[Fact] = []
    if first > last:
        return parts
    margin, intervals = claim.left - claim.right, attempt.intervals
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
    return reduce(
        lambda high, low: rules.joined(claim, low, high), reversed(parts or [single(r.first)])
    )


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
    """By algebra, or else by induction."""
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
