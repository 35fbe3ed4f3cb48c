"""The search for a proof: attempts with more terms and later starts, until one succeeds."""

import itertools
import math
from collections.abc import Callable
from fractions import Fraction

from smoothint_sym.deadline import Deadline
from smoothint_sym.prover.certificate.replay import function_rules, rules
from smoothint_sym.prover.certificate.replay.claims import (
    EVERYWHERE,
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
from smoothint_sym.prover.certificate.replay.intervals import Intervals, Unbounded, ends
from smoothint_sym.prover.certificate.replay.syntax import Expr
from smoothint_sym.prover.certificate.script import PREMISE, coq_seconds, reachable
from smoothint_sym.prover.certificate.search import ranges
from smoothint_sym.prover.certificate.search.attempt import Attempt
from smoothint_sym.prover.certificate.search.context import Hints

_MOST_COQ_SECONDS = 60  # by the estimate of the facts
_ORDERS = (2, 4, 6, 9, 12, 16)
_THRESHOLDS = (8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 2**16, 2**32, 2**64)
_SURE_ORDER = 6  # constants that agree at this order are taken to need the premise
_TOO_DEEP = "the expressions are nested too deeply"
_LEAST_BITS, _MOST_BITS = 128, 2048


def _effort(plan: tuple[int, int]) -> float:
    """Polynomials grow with the square of the order, and single cases with the threshold."""
    order, threshold = plan
    return order**2 + min(threshold / 6, 300 + threshold.bit_length())


class ProofSearch:
    """Tries orders and thresholds in turn. The premise is used only where a proof needs it."""

    def __init__(self, deadline: Deadline, hints: Hints) -> None:
        self._deadline, self._hints = deadline, hints
        self.premise: Fact | None = None
        self._stirling = False
        self._attempts: dict[tuple[object, ...], Attempt] = {}

    def prove(self, claim: Claim, r: Range) -> Fact:
        for floor, other in (claim.parts, claim.parts[::-1]):
            if claim.op == "Eq" and floor.op == "Floor" and function_rules.is_whole(other):
                (x,) = floor.args
                below = self.prove(relation(other, "Le", x), r)
                above = self.prove(relation(x, "Lt", other + 1), r)
                fact = function_rules.floor_is(r, x, other, below, above)
                return fact if floor is claim.left else rules.mirrored(fact)
        return self._first_proof(claim, r, lambda attempt: ranges.proof(attempt, claim, r))

    def convergence(self, total: Expr, goals: list[Fact]) -> Fact:
        """A fact of the lemma ``limit_is`` for this total: one that the goals use, if they do."""
        for fact in reachable(goals):
            if fact.lemma == "limit_is" and fact.claim.left == total:
                return fact
        claim = relation(total, "Eq")  # it only sets the precision
        return self._first_proof(claim, EVERYWHERE, lambda attempt: attempt.convergence(total))

    def _first_proof(self, claim: Claim, r: Range, prove: Callable[[Attempt], Fact]) -> Fact:
        too_low, reasons = set[int](), dict[int, str]()
        plans = sorted(itertools.product(_ORDERS, _THRESHOLDS), key=_effort)
        for order, threshold in (plan for plan in plans if plan[0] not in too_low):
            try:
                fact = prove(self._attempt(claim, r, order, threshold))
            except (Inconclusive, OverflowError, RecursionError) as error:
                if self._learns_from(error, order):
                    return self._first_proof(claim, r, prove)
                if isinstance(error, NeedsOrder) or not isinstance(error, Inconclusive):
                    too_low.add(order)
                reasons.setdefault(
                    order, _TOO_DEEP if isinstance(error, RecursionError) else str(error)
                )
                continue
            if coq_seconds([fact]) > _MOST_COQ_SECONDS:
                raise NoCertificateError("Coq would take too long over the proof found")
            return fact
        raise NoCertificateError(f"no proof was found, as {reasons[max(reasons)]}")

    def _attempt(self, claim: Claim, r: Range, order: int, threshold: int) -> Attempt:
        lost = self._bits_lost(claim.left - claim.right, threshold)
        lost += max(3 * (r.last or r.first).bit_length() - 64, 0)
        bits = min(_LEAST_BITS + 32 * math.ceil(lost / 32), _MOST_BITS)
        key = order, threshold, bits, self._stirling, self.premise
        if key not in self._attempts:
            self._attempts[key] = Attempt(order, threshold, self._deadline, self._hints, *key[2:])
        return self._attempts[key]

    def _bits_lost(self, e: Expr, n: int) -> float:
        """About how many bits a long number holds, or a geometric part at n lies below 1."""
        if e.op == "Num":
            return max(e.data[0].bit_length() - 48, 0)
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
        if isinstance(error, NeedsConstant) and order >= _SURE_ORDER and not self.premise:
            claim = self._hints.named_total()
            self.premise = Fact(EVERYWHERE, claim, PREMISE) if claim else None
            return claim is not None
        return False
