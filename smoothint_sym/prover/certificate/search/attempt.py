"""One attempt at a proof: its order and threshold, and the facts that all its ranges share."""

from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar

from smoothint_sym.deadline import Deadline
from smoothint_sym.prover.certificate.replay import function_rules, rules, series_rules
from smoothint_sym.prover.certificate.replay.claims import (
    EVERYWHERE,
    Fact,
    Inconclusive,
    NeedsOrder,
    NoCertificateError,
    Range,
    within,
)
from smoothint_sym.prover.certificate.replay.intervals import Intervals, ends
from smoothint_sym.prover.certificate.replay.syntax import Expr, following
from smoothint_sym.prover.certificate.search import functions, signs, sums, totals
from smoothint_sym.prover.certificate.search.context import Context, Hints
from smoothint_sym.prover.certificate.search.telescoping import telescope

T = TypeVar("T")

_LAWS = {
    "Power": functions.geometric,
    "Factorial": functions.factorial,
    "Ln": functions.logarithm,
    "Sqrt": functions.root,
    "Exp": functions.exponential,
    "Sum": sums.law,
}
_EARLY = 64  # expansions start no later than this if they can, so that constants stay cheap
_TELESCOPE_MARGIN = 3  # summing costs an order, and a factor such as n·log n another


class Attempt:
    """Expansions keep ``order`` terms and hold from ``threshold`` on.

    With ``stirling``, factorials are expanded too. A ``premise`` gives the value of one limit.
    """

    def __init__(
        self,
        order: int,
        threshold: int,
        deadline: Deadline,
        hints: Hints,
        bits: int = 128,
        stirling: bool = False,
        premise: Fact | None = None,
    ) -> None:
        self.order, self.threshold, self.stirling = order, threshold, stirling
        self.deadline, self.hints = deadline, hints
        self.intervals = Intervals(bits, deadline)
        self.general_sums: list[Expr] = []  # those that no other sum expresses
        self._decompositions: dict[tuple[Expr, int], Fact | None] = {}
        self._expansions: dict[tuple[Expr, int], tuple[Fact, Fact]] = {}
        self._limits: dict[Expr, Fact | None] = {}  # None for a constant with no known value
        self._convergences: dict[Expr, Fact] = {}
        self._limit_bounds: dict[Expr, Fact] = {}
        self._enclosures: dict[Expr, Fact] = {}
        self._falling: dict[tuple[Expr, int], Fact] = {}
        if premise:
            self._identify(premise)

    def law(self, context: Context, e: Expr) -> Fact | None:
        """What the algebra may use of a part that is not arithmetic; None if nothing."""
        match e.op:
            case "At":
                return function_rules.term_at(context.range, e)
            case "Abs":
                return function_rules.absolute(context.range, context.sign(e.args[0]))
            case "Hold":
                return None if e in context.errors or e.is_constant else rules.held(e.args[0])
            case "Lim":
                return self.limit(e)
            case "Floor":
                raise NoCertificateError("a floor is covered only as one whole side of an equation")
        return _LAWS[e.op](context, e) if e.op in _LAWS else None

    def sign(self, context: Context, e: Expr) -> Fact | None:
        return signs.sign(context, e)

    def _from_some_start(self, first: int, build: Callable[[Range], T]) -> T:
        """The result on the first range that is late enough."""
        start = max(first, min(self.threshold, _EARLY))
        while True:
            try:
                return build(Range(start))
            except Inconclusive as error:
                if isinstance(error, NeedsOrder) or start >= max(first, self.threshold):
                    raise
            start *= 2

    def decomposition(self, term: Expr, first: int) -> Fact | None:
        if (term, first) not in self._decompositions:
            self._decompositions[term, first] = sums.decomposition(self, term, first)
        return self._decompositions[term, first]

    def expansion(self, term: Expr, first: int) -> tuple[Fact, Fact]:
        """The expansion of a partial sum, and the bounds of the remainder in it."""
        if (term, first) not in self._expansions:
            order = self.order + _TELESCOPE_MARGIN
            found = self._from_some_start(
                first, lambda r: telescope(Context(self, r, order, term), term, first, self.order)
            )
            self._expansions[term, first] = found.equation, found.error
            if bounds := found.limit_bounds:
                self._limits[bounds.claim.left] = None
                self._limit_bounds[bounds.claim.left] = bounds
                if known := totals.known_limit(self, term, first):
                    self._identify(known)
        return self._expansions[term, first]

    def limit(self, e: Expr) -> Fact | None:
        if e not in self._limits:
            self._limits[e] = self.convergence(e)
        return self._limits[e]

    def convergence(self, e: Expr) -> Fact:
        """The value of a limit, by a fact that also shows that the sequence converges."""
        if e not in self._convergences:
            (sequence,) = e.args
            firsts = [part.data[0] for part in sequence.walk() if part.op == "Sum"]
            context = Context(self, Range(2 * max([self.threshold, *firsts])), self.order + 1)
            self._convergences[e] = totals.limit(context, sequence)
        return self._convergences[e]

    def _identify(self, known: Fact) -> None:
        found = self.limit(known.claim.left)
        if found and (value := totals.solved(self, found, known)):
            self._limits[value.claim.left] = value

    def enclosure(self, e: Expr) -> Fact:
        """Two numbers around a limit."""
        if e not in self._enclosures:
            if law := self.limit(e):
                facts = Context(self, EVERYWHERE, self.order).bounds_in(law.right)
                fact = rules.chained(EVERYWHERE, law, self._between_numbers(law.right, facts))
            else:
                bounds = self._limit_bounds[e]
                far = bounds.range.first + min(max(3 * self.threshold, 56), 8000)
                fact = self._between_numbers(e, [rules.instance(EVERYWHERE, 0, far, bounds)])
            self._enclosures[e] = fact
        return self._enclosures[e]

    def _between_numbers(self, e: Expr, facts: list[Fact]) -> Fact:
        low, high = ends(self.intervals.enclose(e, EVERYWHERE, facts))
        unit = max((high - low) / 10, max(abs(high), Fraction(1)) / 2 ** (self.intervals.bits - 8))
        return self.intervals.estimate(
            within(e, *signs.outward(low, high, unit)), EVERYWHERE, facts
        )

    def falling(self, e: Expr, first: int) -> Fact:
        """A positive monomial is at most its value at ``first``."""
        if (e, first) not in self._falling:
            context = Context(self, Range(first), 2)
            fact = series_rules.falling(first, context.sign(e), context.sign(e - following(e)))
            self._falling[e, first] = fact
        return self._falling[e, first]
