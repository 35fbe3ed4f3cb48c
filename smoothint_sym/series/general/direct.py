"""Terms that are summed by adding their values: those without an expansion, and those that end."""

import math
from typing import NoReturn

from flint import arb
from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.functions import RECIPROCAL_GAMMA
from smoothint_sym.series.block import Block, block_of_balls
from smoothint_sym.series.general.asymptotics import Unsummable
from smoothint_sym.series.general.domain import has_regular_values, value_at
from smoothint_sym.series.general.term import GeneralTerm
from smoothint_sym.series.running_sums import RunningSums
from smoothint_sym.series.term import ClosedForm, Term


class IrregularTerm(GeneralTerm):
    """A term such as sin(n²)/n², of which only the values are known. R(first - 1) is 0.

    It is not known to have a value at every index: a sum finds that out as it goes.
    """

    has_expansion = False

    def __init__(self, tree: e.Expression, first: int, reason: str) -> None:
        super().__init__(tree, first)
        self._reason, self._sums = reason, RunningSums(tree, first)

    def _refuse(self) -> NoReturn:
        raise Unsummable(f"{self._reason}; only its finite sums can be computed")

    @property
    def converges(self) -> bool:
        self._refuse()

    @property
    def converges_absolutely(self) -> bool:
        self._refuse()

    @property
    def starts_at_zero(self) -> bool:
        return True

    @cached_property
    def closed_form(self) -> ClosedForm:
        return ClosedForm(self.first, S.Zero)

    def adds_terms_up_to(self, n: int) -> bool:
        return True

    def at(self, n: int) -> Expr:
        value_at(self.tree, n)
        return super().at(n)

    def ball_at(self, n: int) -> arb:
        return self._sums.values(range(n, n + 1))[0]

    def finite_sum(self, first: int, stop: int) -> arb:
        if first == self.first:
            return self._sums.of_first(stop - first)
        return RunningSums(self.tree, first).of_first(stop - first)

    def block(self, scale: arb, span: range) -> Block:
        return block_of_balls(scale * value for value in self._sums.values(span))

    def reaches(self, n: int | None, bits: int) -> bool:
        return False

    def remainder(self, n: int) -> arb:
        return -self.finite_sum(self.first, n + 1)

    def remainder_expansion(self, truncation: Truncation) -> Expansion:
        raise e.Unexpandable(self._reason)

    def written_sum(self, first: int, stop: int, max_bits: int) -> Expr | None:
        return Term.written_sum(self, first, stop, max_bits)


class TerminatingTerm(GeneralTerm):
    """A term such as binomial(5, n), which is zero after the index ``last``."""

    def __init__(self, tree: e.Expression, first: int, last: int) -> None:
        super().__init__(tree, first)
        self.last = last
        self._heads, self._tails = RunningSums(tree, first), RunningSums(tree, last, -1)

    @property
    def converges(self) -> bool:
        return True

    @property
    def converges_absolutely(self) -> bool:
        return True

    def adds_terms_up_to(self, n: int) -> bool:
        return min(n, self.last) - self.first < limits.MAX_ADDED_TERMS

    def finite_sum(self, first: int, stop: int) -> arb:
        stop = min(stop, self.last + 1)
        if first == self.first:
            return self._heads.of_first(stop - first)
        return super().finite_sum(first, stop) if first < stop else arb(0)

    def remainder(self, n: int) -> arb:
        if not self._tails.reaches(self.last - n):
            return super().remainder(n)
        if n < self.first:
            return self.finite_sum(self.first, self.last + 1)
        return self._tails.of_first(self.last - n)

    def written_sum(self, first: int, stop: int, max_bits: int) -> Expr | None:
        return super().written_sum(first, min(stop, self.last + 1), max_bits)

    @cached_property
    def _total(self) -> Expr | None:
        """The terms may cancel to 0, which only an exact sum can show."""
        return self.written_sum(self.first, self.last + 1, limits.MAX_EXACT_BITS)

    def exact_remainder(self, n: int) -> Expr:
        if n >= self.last:
            return S.Zero
        head = self.written_sum(self.first, n + 1, limits.MAX_EXACT_BITS)
        if head is None or self._total is None:
            return super().exact_remainder(n)
        return self._total - head


def general_terms(tree: e.Expression, first: int) -> tuple[Term, ...]:
    """Raises Unsummable for a term that has no expansion."""
    term = GeneralTerm(tree, first)
    if tree.symbols or (rough := term.asymptotics.rough).top_scale is not None:
        return (term,)
    # The expansion may hold only from far beyond the last term.
    end = _first_zero(tree)
    is_sooner = end < rough.start and has_regular_values(tree, int(end), rough.start)
    return (TerminatingTerm(tree, first, int(end if is_sooner else rough.start) - 1),)


def _first_zero(node: e.Expression) -> float:
    """An index from which poles of Γ make the node zero wherever it has a value, or infinity."""
    match node:
        case Call(function, (x,)) if function is RECIPROCAL_GAMMA and (line := e.line_of(x)):
            if all(part.is_Integer for part in line) and line[0] < 0:
                return -(int(line[1]) // int(line[0]))
        case e.Product() | e.Absolute() | Defined():
            return min(map(_first_zero, node.children), default=math.inf)
        case e.Sum(parts):
            return max(map(_first_zero, parts), default=math.inf)
        case e.Power(base, exponent) if exponent.is_Rational and exponent > 0:
            return _first_zero(base)
    return math.inf
