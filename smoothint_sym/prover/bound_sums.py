"""A sum or product that is kept as it was written, because it is no partial sum of a family.

Its terms may hold N, as in binomial(N, k), or another sum. A value is added up term by term, or
comes from the sum's recurrence if there are many. The sign prover gets its closed form.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING

import sympy
from flint import arb, ctx, fmpq
from sympy import Expr, S

from smoothint_sym import limits, printing
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, Truncation
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError, UndecidedError, suppress_undecided
from smoothint_sym.exact.balls import LOCK, rational, working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.language.expression import Expression, N, Span, Undefined
from smoothint_sym.language.functions.sequences import is_whole
from smoothint_sym.language.node import Node
from smoothint_sym.language.recurrences.definition import Recurrence
from smoothint_sym.numeric import quantities
from smoothint_sym.prover.rational_values import MAX_BITS, NotShort, rational_function
from smoothint_sym.series.family import family_of

if TYPE_CHECKING:  # the prover by recurrences is imported when a bound sum first needs it
    from smoothint_sym.prover.recurrences.closed_forms import ClosedSum
    from smoothint_sym.prover.recurrences.scope import SideReader

_FIRST_BITS = 160  # enough for the first try at a sign, which then needs no second pass
_MANY_TERMS = 3000  # from here a recurrence is sought
_MAX_DENOMINATOR_BITS = 4000
_MAX_FIRST_VALUE = 400  # finding it takes the values up to here, which are therefore added up


class BoundTerm(ABC):
    """The term of a bound sum: a function of the sum's own index and of N. It is hashable."""

    @property
    @abstractmethod
    def index(self) -> Expr:
        """The sum's own index, as a SymPy symbol that differs from every parameter."""

    @property
    @abstractmethod
    def written(self) -> tuple[Node, "SideReader"]:
        """The whole sum as it was typed, and its reader."""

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
    is_early: bool = False  # whether N is known to lie before the start of the closed form

    @cached_property
    def symbols(self) -> frozenset[Expr]:
        outer = sympy.Dummy("N", integer=True)
        return frozenset(self.symbolic(outer).free_symbols - {outer})

    @property
    def is_added_up(self) -> bool:
        return True

    @property
    def _is_plain(self) -> bool:
        """Whether it is a sum without parameters, in a side of a statement."""
        return self.term.written[1].index == "N" and not (self.is_product or self.symbols)

    @property
    def closed(self) -> tuple[Expression, int] | None:
        """A tree without bound sums, and the N from which it is proved equal to this one."""
        if not self._is_plain or (found := _closed_tree(self.term)) is None:
            return None
        tree, start = found[0], found[1].start
        is_moved = (self.step, self.shift) != (1, 0)
        tree = tree.reindexed(self.step, self.shift) if is_moved else tree
        return tree, -((self.shift - start) // self.step)

    @property
    def condition(self) -> Expression | None:
        closed = None if self.is_early else self.closed
        return closed and N - (closed[1] - S.Half)

    def branch(self, its_sign: int) -> Expression | None:
        return self.closed[0] if its_sign > 0 and self.closed else replace(self, is_early=True)

    def term_at(self, n: int) -> Expression:
        """The term at N = n, as a tree in the sum's own index."""
        return self.term.at(self.step * n + self.shift)

    def at(self, n: int) -> Real:
        term, lower = self.term_at(n), self.lower.exact_at(n)
        if not lower.is_Integer:
            raise Undefined("a lower limit that is not whole")
        last = floor_of(self.upper.exact_at(n)) if self.upper else self._last_term(n, int(lower))
        if last is None:
            return self._endless(term, int(lower))
        indices = range(int(lower), last + 1)
        if indices.stop < indices.start:
            raise Undefined("a sum or product whose lower limit passes its upper limit")
        if indices.stop - indices.start > _MANY_TERMS and (found := self._far_out(n)) is not None:
            return found
        if indices.stop - indices.start > limits.MAX_ADDED_TERMS:
            raise UndecidedError(f"a sum has over {limits.MAX_ADDED_TERMS} terms at N = {n}")
        arguments = term, indices, self.is_product
        if (
            indices.stop - indices.start <= _MANY_TERMS
            and (value := _short(*arguments)) is not None
        ):
            return Real.of(value)
        _enclosed(*arguments, _FIRST_BITS)  # raises Undefined now, if a term has no value
        return Real(
            lambda: _enclosed(*arguments, max(ctx.prec, _FIRST_BITS)), lambda: _exact(*arguments)
        )

    def _last_term(self, n: int, first: int) -> int | None:
        """An index after which the terms of an infinite sum vanish, if there is one."""
        from smoothint_sym.prover.recurrences.sums import last_term

        if self._is_plain:
            node, reader = self.term.written
            with LOCK, suppress_undecided(SmoothintError):
                last = last_term(reader, node, self.step * n + self.shift)
                return None if last is None else max(last, first)
        return None

    def _far_out(self, n: int) -> Real | None:
        """The value by the closed form or by the recurrence, past the first values of these."""
        if not self._is_plain or (index := self.step * n + self.shift) <= _MAX_FIRST_VALUE:
            return None
        if (closed := self.closed) is not None and n >= closed[1]:
            return closed[0].at(n)
        if (sequence := _sequence(self.term)) is not None and index >= sequence.first:
            with suppress_undecided():
                return Real.of(sequence.value(index))
        return None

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
        upper = sympy.oo if self.upper is None else self.upper.symbolic(n)
        if self.upper is not None and not is_whole(self.upper):
            upper = sympy.floor(upper)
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
        if (closed := self.closed) is None:
            raise NoExpansion("no closed form or expansion is known")
        return closed[0].expansion(truncation).valid_from(closed[1])


def closed_form_steps(tree: Expression) -> Iterator[tuple[str, str]]:
    """The closed forms that the sign prover puts in place of the tree's sums, with proofs."""
    for term in dict.fromkeys(x.term for x in tree.walk() if isinstance(x, BoundSum) and x.closed):
        found = _closed_tree(term)
        assert found is not None
        sides = map(printing.statement_text, (term.written[0], found[1].syntax))
        yield from found[1].steps
        yield f"So for `N ≥ {found[1].start}`,", " = ".join(sides)


@lru_cache(maxsize=128)
def _closed_tree(term: BoundTerm) -> tuple[Expression, "ClosedSum"] | None:
    from smoothint_sym.prover.recurrences.closed_forms import closed_form

    node, reader = term.written
    if (found := closed_form(node, reader, with_sums=True)) is None:
        return None
    tree = replace(reader, first=found.start).read(found.syntax)  # type: ignore[type-var]
    return None if any(part.is_added_up for part in tree.walk()) else (tree, found)


@lru_cache(maxsize=16)
def _sequence(term: BoundTerm) -> Recurrence | None:
    from smoothint_sym.prover.recurrences.closed_forms import sequence_of

    return sequence_of(*term.written)


@lru_cache(maxsize=4096)
def _short(term: Expression, indices: range, is_product: bool) -> Expr | None:
    """The value in exact arithmetic, if that stays with short fractions."""
    value, found = rational_function(term), fmpq(int(is_product))
    try:
        for k in indices:
            found = found * value(k) if is_product else found + value(k)
            if k % 16 == 0:
                checkpoint()
                if found.q.bit_length() > _MAX_DENOMINATOR_BITS or found.height_bits() > MAX_BITS:
                    return None
    except NotShort:
        return None
    return rational(found)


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
