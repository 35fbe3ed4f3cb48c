"""The verdict on f = g + O(h), f = g + o(h) and f ~ g, when every name has a value."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from flint import arb

from smoothint_sym import printing
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import UndecidedError, suppress_undecided
from smoothint_sym.exact.balls import LOCK, integer_text, rational, working_precision
from smoothint_sym.exact.printing import plain
from smoothint_sym.language.expression import Expression
from smoothint_sym.language.node import Node
from smoothint_sym.language.syntax import parse
from smoothint_sym.prover.asymptotic.claims import OrderClaim, order_claims
from smoothint_sym.prover.asymptotic.limit import NoLimit, limit_of, limit_text
from smoothint_sym.prover.asymptotic.result import AsymptoticResult, blank_result
from smoothint_sym.prover.checker.argument import Step
from smoothint_sym.prover.checker.result import Outcome
from smoothint_sym.prover.checker.statement import Syntax
from smoothint_sym.prover.checker.verdict import verdict_on
from smoothint_sym.prover.eventual import Asymptote
from smoothint_sym.prover.leading_part import INDEX, LeadingPart, leading_parts
from smoothint_sym.prover.reasons import BITS
from smoothint_sym.prover.regions.box import fraction_of, simplest
from smoothint_sym.prover.runs import modulus_of
from smoothint_sym.prover.texts import class_text, exact_text

_MAX_SEARCHED_START = 2000


def order_verdict(syntax: Syntax, deadline: Deadline) -> AsymptoticResult:
    result, claims = blank_result(syntax), order_claims(syntax)
    steps: list[Step] = []
    try:
        for claim in claims:
            with deadline.enforced():
                found = _Comparison(claim, syntax).verdict(result, deadline)
            if not found:
                return found
            result, steps = found, [*steps, *found._steps]
    except UndecidedError as error:
        return blank_result(syntax).undecided(str(error))
    return replace(result, _steps=tuple(steps))


class _Comparison:
    """The gap between the two sides of a claim, held against its bound on each residue class."""

    def __init__(self, claim: OrderClaim, syntax: Syntax) -> None:
        self.claim, self.syntax = claim, syntax
        self.reader = syntax.reader().for_large_n()
        self.gap, self.bound = self.reader.read(claim.gap), self.reader.read(claim.bound)
        self.modulus = modulus_of(self.gap * self.bound)

    def verdict(self, blank: AsymptoticResult, deadline: Deadline) -> AsymptoticResult:
        pairs = []
        for residue in range(self.modulus):
            bound = next(x for x in self._leading_parts(self.bound, residue) if _is_steady(x))
            for gap in self._leading_parts(self.gap, residue):
                if (holds := self._holds(gap, bound)) is not None:
                    break
            if not holds:
                witness = self._refutation(gap, bound, residue)
                return replace(blank, verdict=Outcome.REFUTED, _steps=witness)
            pairs.append((gap, bound))
        proved = replace(blank, verdict=Outcome.PROVED)
        if self.claim.kind == "O":
            return self._with_inequality(proved, pairs, deadline)
        steps = [self._sizes(*pair, residue) for residue, pair in enumerate(pairs)]
        if len({self._sizes(*pair, None) for pair in pairs}) == 1:
            steps = [self._sizes(*pairs[0], None)]
        return replace(proved, _steps=(*steps, self._conclusion("tends to 0")))

    def _leading_parts(self, expression: Expression, residue: int) -> Iterator[LeadingPart]:
        return leading_parts(expression, residue, self.modulus)

    def _holds(self, gap: LeadingPart, bound: LeadingPart) -> bool | None:
        """Whether the claim holds on a class; None if a sharper expansion must tell."""
        if gap.scale is None:
            return True
        excess = 1 if bound.scale is None else gap.scale.compare(bound.scale)
        if excess < 0 or (excess == 0 and self.claim.kind == "O"):
            return True
        return False if gap.signs else None

    def _sizes(self, gap: LeadingPart, bound: LeadingPart, residue: int | None) -> Step:
        """A sentence with the order of the gap and of the bound."""
        place = "For large `N`"
        if residue is not None and self.modulus > 1:
            place = f"Along {class_text((residue,), self.modulus)}"
        facts = [_order_text(self.claim.gap, gap)]
        if bound.main != self.bound.symbolic(INDEX):
            facts.append(_order_text(self.claim.bound, bound))
        return Step(f"{place}, an expansion with an explicit error gives {' and '.join(facts)}.")

    def _conclusion(self, ending: str) -> Step:
        return Step(f"So its ratio to `{printing.statement_text(self.claim.bound)}` {ending}.")

    def _refutation(self, gap: LeadingPart, bound: LeadingPart, residue: int) -> tuple[Step, ...]:
        claim = self.claim
        if claim.kind == "~":
            ratio = printing.statement_text(
                Node("*", (claim.left, Node("inverse", (claim.main,), "")), "")
            )
            try:
                with suppress_undecided():
                    found = limit_of(self.reader.read(claim.left) / self.bound)
                    left = next(
                        x for x in self._leading_parts(self.gap + self.bound, residue) if x.signs
                    )
                    true = f" In fact {_order_text(claim.left, left)}." * (self.modulus == 1)
                    return (Step(f"The ratio `{ratio}` tends to `{limit_text(found)}`.{true}"),)
            except NoLimit as error:
                return (Step(f"The ratio `{ratio}` has no limit: {error.witness}."),)
        ending = "is not bounded" if claim.kind == "O" else "does not tend to 0"
        return self._sizes(gap, bound, residue), self._conclusion(ending)

    def _with_inequality(
        self,
        proved: AsymptoticResult,
        pairs: list[tuple[LeadingPart, LeadingPart]],
        deadline: Deadline,
    ) -> AsymptoticResult:
        """The proof of an O(…): an inequality with a simple constant, and its start."""
        is_positive = all(bound.signs == {1} or bound.scale is None for _, bound in pairs)
        size = self.claim.bound if is_positive else Node("abs", (self.claim.bound,), "")
        constant = plain(rational(_simple_constant(pairs)))
        sides = [Node("abs", (self.claim.gap,), ""), _multiple(parse(constant), size)]
        syntax = replace(self.syntax, sides=sides, relations=["<="])
        if (start := self._late_start(syntax, deadline)) is not None:
            syntax = replace(syntax, first=start)
        found = verdict_on(syntax.statement(), deadline, find_start=True)
        if not found and start is None:  # a sum may have no value at the first N
            syntax = replace(syntax, first=self.reader.first)
            found = verdict_on(syntax.statement(), deadline, find_start=True)
        if not found:
            raise UndecidedError(f"the inequality {found.statement} is open: {found.reason}")
        opening = Step(f"For all `N ≥ {found.start}`,", found.statement)
        return replace(
            proved,
            _steps=(opening, *found._steps),
            constant=constant,
            inequality=found.statement,
            settled_from=found.start,
        )

    def _late_start(self, syntax: Syntax, deadline: Deadline) -> int | None:
        """A round N from which the inequality holds, if its least start would be slow to find."""
        margin = replace(syntax, first=self.reader.first).statement().links[0].margin
        with suppress_undecided(), LOCK, deadline.enforced():
            classes = (Asymptote(margin, r, self.modulus, {}) for r in range(self.modulus))
            start = max(asymptote.eventually(1).start for asymptote in classes)
            return 10 ** len(integer_text(start - 1)) if start > _MAX_SEARCHED_START else None
        return None


def _is_steady(part: LeadingPart) -> bool:
    """Whether it can serve as a bound: it is zero, or stays within multiples of its scale."""
    return part.scale is None or part.least is not None


def _order_text(node: Node, part: LeadingPart) -> str:
    name = printing.statement_text(node)
    if part.scale is None:
        return f"`{name} = 0`"
    scale = exact_text(part.scale.expression(INDEX))
    if part.main is not None and part.least is not None:
        return f"`{name} ~ {exact_text(part.main)}`"
    if part.signs:
        return f"`{name} = O({scale})`, but not `o({scale})`"
    return f"`{name} = O({scale})`"


def _simple_constant(pairs: list[tuple[LeadingPart, LeadingPart]]) -> Fraction:
    """A short fraction above the upper limit of |gap/bound|, and at most twice as large."""
    with working_precision(BITS):
        ratio = arb(0)
        for gap, bound in pairs:
            if gap.scale is not None and gap.scale == bound.scale and bound.least is not None:
                ratio = ratio.max(gap.largest / bound.least)
        least = fraction_of(ratio.upper())
    return simplest(least * Fraction(9, 8), least * Fraction(17, 8)) if least else Fraction(1)


def _multiple(factor: Node, node: Node) -> Node:
    if factor.text == "1" or node.text == "1":
        return node if factor.text == "1" else factor
    parts = node.args if node.op == "*" else (node,)
    return Node("*", (factor, *(part for part in parts if part.text != "1")), node.source)
