"""A sum or product that is kept as it was written, because it is no partial sum of a family.

Its terms may hold N, as in binomial(N, k), or another sum. It is evaluated term by term.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy
from flint import arb, ctx
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, Truncation
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.language.expression import Expression, Span, Undefined
from smoothint_sym.numeric import quantities
from smoothint_sym.series.family import family_of

_FIRST_BITS = 160  # enough for the first try at a sign, which then needs no second pass


class BoundTerm(ABC):
    """The term of a bound sum: a function of the sum's own index and of N. It is hashable."""

    @property
    @abstractmethod
    def index(self) -> Expr:
        """The sum's own index, as a SymPy symbol that differs from every parameter."""

    @abstractmethod
    def at(self, n: int) -> Expression:
        """The term at N = n, as a tree in the sum's own index."""

    @abstractmethod
    def symbolic(self, n: Expr) -> Expr:
        """The term in SymPy, with ``index`` for the sum's own index and n for N."""


@dataclass(frozen=True, eq=False)
class BoundSum(Expression):
    """The terms at step·N + shift, added or multiplied from ``lower`` up to ``upper``.

    ``upper`` is None for infinity, and need not be whole. If it is lower - 1 there are no terms.
    Below that the node has no value, since conventions differ there.
    """

    term: BoundTerm
    lower: Expression
    upper: Expression | None
    is_product: bool = False
    step: int = 1
    shift: int = 0

    @cached_property
    def symbols(self) -> frozenset[Expr]:
        outer = sympy.Dummy("N", integer=True)
        return frozenset(self.symbolic(outer).free_symbols - {outer})

    def term_at(self, n: int) -> Expression:
        """The term at N = n, as a tree in the sum's own index."""
        return self.term.at(self.step * n + self.shift)

    def at(self, n: int) -> Real:
        term, lower = self.term_at(n), self.lower.exact_at(n)
        if not lower.is_Integer:
            raise Undefined("a lower limit that is not whole")
        if self.upper is None:
            return self._endless(term, int(lower))
        indices = range(int(lower), floor_of(self.upper.exact_at(n)) + 1)
        if indices.stop < indices.start:
            raise Undefined("a sum or product whose lower limit passes its upper limit")
        if indices.stop - indices.start > limits.MAX_ADDED_TERMS:
            raise UndecidedError(f"a sum has over {limits.MAX_ADDED_TERMS} terms at N = {n}")
        arguments = term, indices, self.is_product
        _enclosed(*arguments, _FIRST_BITS)  # raises Undefined now, if a term has no value
        return Real(
            lambda: _enclosed(*arguments, max(ctx.prec, _FIRST_BITS)), lambda: _exact(*arguments)
        )

    def _endless(self, term: Expression, first: int) -> Real:
        if self.is_product:
            raise UndecidedError("an infinite product needs positive factors that do not hold N")
        if any(isinstance(part, BoundSum) for part in term.walk()):
            raise UndecidedError("the inner sum of an infinite sum has no closed form")
        return quantities.total(family_of(term, term.text(), first))

    def over(self, span: Span) -> arb:
        if span.low < span.high:
            return arb.nan()
        try:
            return self.at(span.low).enclose()
        except Undefined:
            return arb.nan()

    def symbolic(self, n: Expr) -> Expr:
        term = self.term.symbolic(self.step * n + self.shift)
        upper = sympy.oo if self.upper is None else sympy.floor(self.upper.symbolic(n))
        kind = sympy.Product if self.is_product else sympy.Sum
        return kind(term, (self.term.index, self.lower.symbolic(n), upper))

    def reindexed(self, step: int, shift: int) -> Expression:
        return replace(
            self,
            lower=self.lower.reindexed(step, shift),
            upper=self.upper and self.upper.reindexed(step, shift),
            step=self.step * step,
            shift=self.shift + self.step * shift,
        )

    def _expand(self, truncation: Truncation) -> Expansion:
        raise NoExpansion("no closed form or expansion is known")


@lru_cache(maxsize=512)
def _enclosed(term: Expression, indices: range, is_product: bool, bits: int) -> arb:
    with working_precision(bits):
        found = arb(int(is_product))
        for k in indices:
            if k % 16 == 0:
                checkpoint()
            found = found * term.ball_at(k) if is_product else found + term.ball_at(k)
        return found


@lru_cache(maxsize=512)
def _exact(term: Expression, indices: range, is_product: bool) -> Expr:
    values = []
    for k in indices:
        checkpoint()
        values.append(term.exact_at(k))
    return math.prod(values, start=sympy.S.One) if is_product else sympy.Add(*values)
