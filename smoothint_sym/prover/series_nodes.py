"""A family's term, partial sum and tail as nodes of the expression tree."""

from dataclasses import dataclass, replace
from typing import Literal

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.asymptotics.reindexing import at_index, reindexed
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.expression import (
    Constant,
    Expression,
    Span,
    Sum,
    Undefined,
    period_of,
)
from smoothint_sym.language.periodic import cycle
from smoothint_sym.numeric import quantities
from smoothint_sym.numeric.sums import sums_of
from smoothint_sym.series.family import Family, constant_part, numeric_terms, require_convergent
from smoothint_sym.series.term import Term

Kind = Literal["a", "S", "tail"]
SUMMATION_INDEX = sympy.Dummy("k", dummy_index=1, integer=True)  # of a Series written in SymPy


@dataclass(frozen=True, eq=False)
class Series(Expression):
    """a, S or tail of a family at the index step·N + shift.

    The step is at least 1, unless the family has free parameters: a sum at a fixed index is then
    no number, and has the step 0. Such a node has values only once the parameters do.
    """

    kind: Kind
    family: Family
    shift: int = 0
    step: int = 1

    def __post_init__(self) -> None:
        if self.family.free_parameters:
            return
        numeric_terms(self.family)
        if self.kind == "tail":
            require_convergent(self.family)

    @cached_property
    def symbols(self) -> frozenset[Expr]:
        return _symbols_of(self.family)

    @property
    def least_index(self) -> int:
        return self.family.first_index - (self.kind != "a")

    @property
    def regular_from(self) -> int:
        """The least N from which the index is past the first one, and past the early values."""
        return -((self.shift - max(self.family.first_index, 1)) // self.step)

    @property
    def period(self) -> int:
        return period_of(self.family.formula)

    @property
    def body(self) -> Expression:
        """The same from ``regular_from`` on, written with the family's terms."""
        if self.kind == "a":
            return self.family.formula.reindexed(self.step, self.shift)
        units = (term.normalised for term in self.family.terms)
        tail = Sum(tuple(Remainder(unit, self.shift, self.step) * c for c, unit in units))
        return tail if self.kind == "tail" else Constant(constant_part(self.family)) - tail

    def at(self, n: int) -> Real:
        index = self.step * n + self.shift
        if index < self.least_index:
            raise Undefined(f"{self.kind}({index})")
        return quantities.BY_NAME[self.kind](self.family, index)

    def over(self, span: Span) -> arb:
        if span.low < self.regular_from:
            return arb.nan()
        indices = _indices(span, self.step, self.shift)
        if self.kind == "a":
            return self.family.formula.over(indices)
        tail = sum((term.remainder_over(indices) for term in self.family.terms), arb(0))
        return tail if self.kind == "tail" else sums_of(self.family).constant() - tail

    def symbolic(self, n: Expr) -> Expr:
        index, formula = self.step * n + self.shift, self.family.formula
        if self.kind == "a":
            return formula.symbolic(index)
        first = self.family.first_index
        limits = (first, index) if self.kind == "S" else (index + 1, sympy.oo)
        return sympy.Sum(formula.symbolic(SUMMATION_INDEX), (SUMMATION_INDEX, *limits))

    def reindexed(self, step: int, shift: int) -> Expression:
        return replace(self, shift=self.shift + self.step * shift, step=self.step * step)

    def _expand(self, truncation: Truncation) -> Expansion:
        return self.body.expansion(truncation).valid_from(self.regular_from)


@dataclass(frozen=True, eq=False)
class Total(Expression):
    """The total of a family that has free parameters. Without any, a total is a Constant."""

    family: Family

    @cached_property
    def symbols(self) -> frozenset[Expr]:
        return _symbols_of(self.family)

    def symbolic(self, n: Expr) -> Expr:
        return Series("tail", self.family, self.family.first_index - 1, 0).symbolic(n)


def _symbols_of(family: Family) -> frozenset[Expr]:
    return frozenset(map(sympy.Symbol, family.free_parameters))


@dataclass(frozen=True, eq=False)
class Subsequence(Expression):
    """A Series at a whole index that is not linear in N, as in S(N^2) or S(2^N)."""

    series: Series
    index: Expression

    @property
    def children(self) -> tuple[Expression, ...]:
        return (self.index,)

    @property
    def _residues(self) -> tuple[Expr, ...] | None:
        """The index over one period, if it repeats modulo the period of the series' waves."""
        period = self.series.period
        return cycle(self.index, sympy.Integer(period)) if period > 1 else None

    @property
    def period(self) -> int:
        return len(self._residues) if self._residues else 1

    def rebuilt(self, children: tuple[Expression, ...]) -> Expression:
        return Subsequence(self.series, children[0])

    def at(self, n: int) -> Real:
        if abs(self.index.at(n)) > limits.MAX_INDEX:
            raise UndecidedError(f"an index is beyond 10^{limits.MAX_INDEX_EXPONENT} at N = {n}")
        index = self.index.exact_at(n)
        if not index.is_Integer:
            raise Undefined("an index that is not whole")
        return self.series.at(int(index))

    def over(self, span: Span) -> arb:
        index = self.index.over(span)
        if span.low < 0 or not 0 < index < limits.MAX_INDEX:
            return arb.nan()
        ends = index.lower().floor(), index.upper().ceil()
        low, high = (end.unique_fmpz() for end in ends)
        return (
            arb.nan()
            if low is None or high is None
            else self.series.over(Span(int(low), int(high)))
        )

    def symbolic(self, n: Expr) -> Expr:
        return self.series.symbolic(self.index.symbolic(n))

    def _expand(self, truncation: Truncation) -> Expansion:
        at_index_class = Truncation(truncation.order, exact=truncation.exact)
        if self._residues and truncation.modulus % self.period == 0:
            residue, modulus = self._residues[truncation.residue % self.period], self.series.period
            if residue.is_Integer:
                at_index_class = replace(
                    at_index_class, residue=int(residue) % modulus, modulus=modulus
                )
        whole = self.series.expansion(at_index_class)
        return at_index(whole, self.index.expansion(truncation), truncation)


@dataclass(frozen=True, eq=False)
class Remainder(Expression):
    """R(step·N + shift) of one term. It stands only inside a Series, which guards its domain."""

    term: Term
    shift: int = 0
    step: int = 1

    def symbolic(self, n: Expr) -> Expr:
        return sympy.Function("R")(self.step * n + self.shift)

    def _expand(self, truncation: Truncation) -> Expansion:
        least = max(3, self.step * truncation.start + self.shift)
        whole = self.term.remainder_expansion(replace(truncation, start=least))
        return reindexed(whole, self.step, self.shift, truncation)


def _indices(span: Span, step: int, shift: int) -> Span:
    return Span(step * span.low + shift, step * span.high + shift, step * span.step)
