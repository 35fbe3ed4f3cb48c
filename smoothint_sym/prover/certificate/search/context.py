"""Expressions as rational functions on one range of n, with the facts that justify each step."""

from fractions import Fraction
from typing import Protocol

from smoothint_sym.deadline import Deadline
from smoothint_sym.prover.certificate.replay import function_rules, rules
from smoothint_sym.prover.certificate.replay.algebra import (
    MOST_EXPONENT,
    identity,
    is_arithmetic,
    unknowns,
)
from smoothint_sym.prover.certificate.replay.claims import (
    Claim,
    Fact,
    Inconclusive,
    NeedsOrder,
    Range,
)
from smoothint_sym.prover.certificate.replay.intervals import Intervals
from smoothint_sym.prover.certificate.replay.syntax import ONE, VAR, Expr, call
from smoothint_sym.prover.certificate.search.ring import Growth, Ratio, Ring


class Hints:
    """What a search may ask about its series. This one knows nothing."""

    def remainder(self, term: Expr) -> Expr | None:
        """An R with R(n − 1) − R(n) equal to the term, where the sum telescopes."""
        return None

    def named_total(self) -> Claim | None:
        """The closed form of a total, which the theorem may take as its premise."""
        return None


class Laws(Protocol):
    """What the ranges of one attempt share: its settings, and the laws that it has proved."""

    order: int
    threshold: int
    stirling: bool
    deadline: Deadline
    hints: Hints
    intervals: Intervals
    general_sums: list[Expr]

    def law(self, context: "Context", e: Expr) -> Fact | None: ...
    def sign(self, context: "Context", e: Expr) -> Fact | None: ...
    def decomposition(self, term: Expr, first: int) -> Fact | None: ...
    def expansion(self, term: Expr, first: int) -> tuple[Fact, Fact]: ...
    def enclosure(self, e: Expr) -> Fact: ...
    def falling(self, e: Expr, first: int) -> Fact: ...


class Context:
    """A range, and what is known on it.

    With an ``order``, every function and sum is replaced by that many terms of its expansion and
    a bounded unknown. Without one only exact laws are used, as an identity needs. The
    sums of the term ``studied`` are only related to their neighbours, since their other laws are
    what the context is there to prove.
    """

    def __init__(
        self, attempt: Laws, r: Range, order: int | None, studied: Expr | None = None
    ) -> None:
        self.attempt, self.range, self.order, self.studied = attempt, r, order, studied
        self.ring = Ring()
        self.ring.scales[VAR] = Growth(power=Fraction(1))
        self.laws: dict[Expr, Fact] = {}  # what the algebra may use of each unknown
        self.errors: dict[Expr, Fact] = {}  # the bounds of each unknown that is a remainder
        self.being_rewritten: set[Expr] = set()  # those whose law is being worked out
        self._values = {VAR: self.ring.unknown(VAR)}
        self._signs: dict[Expr, Fact] = {}
        self._expanding = self if order else Context(attempt, r, attempt.order, studied)

    def value(self, e: Expr) -> Ratio:
        if e not in self._values:
            self.attempt.deadline.check()
            self._values[e] = self._arithmetic(e) if is_arithmetic(e) else self._by_law(e)
        return self._values[e]

    def _arithmetic(self, e: Expr) -> Ratio:
        if e.op == "Num":
            return self.ring.number(e.data[0])
        x, y = self.value(e.args[0]), self.value(e.args[-1])
        match e.op:
            case "Add" | "Sub":
                return x + y if e.op == "Add" else x - y
            case "Mul":
                return x * y
            case "Div":
                if any(unknowns(e.args[1])):
                    self.laws[ONE / e.args[1]] = self.nonzero(e.args[1])
                return x / y
        if not 0 <= (exponent := e.data[-1] if e.data else 1) <= MOST_EXPONENT:
            raise Inconclusive("a power is too high to multiply out")
        return -x if e.op == "Neg" else x**exponent

    def _by_law(self, e: Expr) -> Ratio:
        if e in self.being_rewritten:
            raise NeedsOrder("the laws of its functions lead in a circle")
        law = self.laws.get(e) or self.attempt.law(self, e)
        if law is None:
            return self.ring.unknown(e)
        self.laws[e] = law
        self.being_rewritten.add(e)
        try:
            value = self.value(law.right)
        finally:
            self.being_rewritten.remove(e)
        return value if law.claim.left == e else self.ring.unknown(e, square=value)

    def equal(self, left: Expr, right: Expr, using: dict[Expr, Fact] | None = None) -> Fact:
        """The fact left = right. The laws in ``using`` take the place of the context's own."""
        using = using or {}
        for unknown in unknowns(left - right):
            self.value(using[unknown].right if unknown in using else unknown)
        return identity(self.range, left, right, self.laws | using)

    def sign(self, e: Expr) -> Fact:
        """The fact that e is positive, negative or zero on the whole range."""
        if e not in self._signs:
            self._signs[e] = self.attempt.sign(self, e) or self._expanding.sign(e)
        return self._signs[e]

    def nonzero(self, e: Expr) -> Fact:
        for factor in e.args if e.op in ("Mul", "Pow") else ():
            self.nonzero(factor)  # a pole shows sooner in a factor than in the product
        if (sign := self.sign(e)).claim.op == "Eq":
            raise Inconclusive("a division by zero")
        return sign

    def prove(self, claim: Claim) -> Fact:
        return rules.difference(self.range, claim, self.sign(claim.left - claim.right))

    def add_error(self, bounds: Fact) -> None:
        """Treat a held expression as an unknown between these bounds."""
        self.errors[bounds.claim.left] = bounds

    def hold(self, bounds: Fact) -> None:
        """Treat an expression as an unknown between these bounds, by marking it as held."""
        self.add_error(rules.chained(self.range, rules.held(bounds.claim.left), bounds))

    def bounds_in(self, e: Expr) -> list[Fact]:
        """The bounds that interval arithmetic needs for the remainders and limits in e."""
        found: dict[Expr, Fact] = {}
        pending = [e]
        while pending:
            part = pending.pop()
            if part in self.errors:
                found[part] = self.errors[part]
            elif part.op == "Lim":
                found[part] = self.attempt.enclosure(part)
            else:
                pending += part.open_args
        return list(found.values())

    def root_law(self, radicand: Expr) -> dict[Expr, Fact]:
        return {
            call("Sqrt", radicand): function_rules.root_squared(self.range, self.sign(radicand))
        }
