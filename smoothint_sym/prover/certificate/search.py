"""The search for a proof: attempts with more terms and later starts, until one succeeds."""

import math
from collections.abc import Callable
from fractions import Fraction

from smoothint_sym.deadline import Deadline
from smoothint_sym.prover.certificate import ranges, rules
from smoothint_sym.prover.certificate.attempt import Attempt
from smoothint_sym.prover.certificate.claims import (
    Claim,
    Fact,
    Inconclusive,
    NeedsConstant,
    NeedsOrder,
    NeedsStirling,
    NoCertificateError,
    Range,
    relation,
)
from smoothint_sym.prover.certificate.intervals import Intervals, Unbounded, ends
from smoothint_sym.prover.certificate.script import coq_seconds
from smoothint_sym.prover.certificate.syntax import Expr

_MOST_COQ_SECONDS = 60  # by the estimate of the facts
_ORDERS = (2, 4, 6, 9, 12, 16)
# Every order is tried with one group of thresholds before any is tried with the next.
_THRESHOLDS = ((8, 16), (32, 64), (128, 256), (512, 1024), (2048, 4096), (2**16, 2**32, 2**64))
_SURE_ORDER = 6  # constants that agree at this order are taken to need the premise
_LEAST_BITS, _MOST_BITS = 128, 2048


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
        plans = [(k, start) for group in _THRESHOLDS for k in _ORDERS for start in group]
        for order, threshold in (plan for plan in plans if plan[0] not in too_low):
            try:
                fact = ranges.proof(self._attempt(claim, r, order, threshold), claim, r)
            except (Inconclusive, OverflowError) as error:
                if self._learns_from(error, order):
                    return self.prove(claim, r)
                if isinstance(error, NeedsOrder | OverflowError):
                    too_low.add(order)
                reason = str(error)
                continue
            if coq_seconds([fact]) > _MOST_COQ_SECONDS:
                raise NoCertificateError("Coq would take too long over the proof found")
            return fact
        raise NoCertificateError(f"no proof was found, as {reason}")

    def _attempt(self, claim: Claim, r: Range, order: int, threshold: int) -> Attempt:
        lost = self._bits_lost(claim.left - claim.right, threshold)
        lost += max(3 * (r.last or r.first).bit_length() - 64, 0)
        bits = min(_LEAST_BITS + 32 * math.ceil(lost / 32), _MOST_BITS)
        key = order, threshold, bits, self._stirling, self._premise
        if key not in self._attempts:
            self._attempts[key] = Attempt(order, threshold, self._deadline, *key[2:])
        return self._attempts[key]

    def _bits_lost(self, e: Expr, n: int) -> float:
        """About how far a geometric or factorial part may lie below 1 at n."""
        if e.op in ("At", "Sum", "Power", "Factorial"):
            n = max(e.index[0] * n + e.index[1], 1)
        own = n * math.log2(n) if e.op == "Factorial" else 0
        if e.op == "Power" and e.args[0].is_constant:
            try:
                base, _ = ends(Intervals(32, self._deadline).enclose(e.args[0], Range(0)))
            except Unbounded:
                base = Fraction(1)
            own = n * abs(math.log2(abs(base.numerator) or 1) - math.log2(base.denominator))
        return max([round(own), *(self._bits_lost(arg, n) for arg in e.args)])

    def _learns_from(self, error: Exception, order: int) -> bool:
        if isinstance(error, NeedsStirling) and not self._stirling:
            self._stirling = True
            return True
        if isinstance(error, NeedsConstant) and order >= _SURE_ORDER and not self._premise:
            self._premise = self._find_premise()
            return self._premise is not None
        return False
