"""A term given by any expression that has an expansion for large n."""

import sympy
from flint import arb, ctx
from sympy import Expr

from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.errors import SmoothintError, TimeLimitError, UndecidedError, suppress_undecided
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.expression import Expression
from smoothint_sym.series.block import Block
from smoothint_sym.series.general.asymptotics import TermAsymptotics, Unsummable
from smoothint_sym.series.general.block import block_of
from smoothint_sym.series.general.domain import require_defined
from smoothint_sym.series.general.exact_sums import written_sum
from smoothint_sym.series.general.remainder import Remainders
from smoothint_sym.series.general.summable import Summable
from smoothint_sym.series.term import MAX_WRITTEN_BITS, ClosedForm, RemainderConstant, Term

INDEX = sympy.Dummy("n")
_FIRST_CHECKED = 1000


class GeneralTerm(Term):
    """A term with a value at every n from ``first`` on. Equal terms are equal in SymPy."""

    def __init__(self, tree: Expression, first: int) -> None:
        self._tree, self.first = tree, first

    @cached_property
    def _key(self) -> tuple[object, ...]:
        return self.tree.symbolic(INDEX), self.first

    @cached_property
    def _hash(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GeneralTerm) and self._key == other._key

    def __hash__(self) -> int:
        return self._hash

    @property
    def tree(self) -> Expression:
        return self._tree

    @cached_property
    def asymptotics(self) -> TermAsymptotics:
        with suppress_undecided(SmoothintError) as expanding:
            found = TermAsymptotics(self.tree, self.first)
        # An index without a value is the plainer cause of a missing expansion.
        last = self.first + _FIRST_CHECKED if expanding.error else found.rough.start - 1
        with suppress_undecided() as checking:
            require_defined(self.tree, self.first, last)
        if error := expanding.error or checking.error:
            raise Unsummable(str(error))
        return found

    @cached_property
    def summable(self) -> Summable:
        return Summable(self.tree)

    @cached_property
    def _remainders(self) -> Remainders:
        return Remainders(self.asymptotics, self.summable)

    @property
    def converges(self) -> bool:
        return self.asymptotics.converges

    @property
    def converges_absolutely(self) -> bool:
        return self.asymptotics.converges_absolutely

    def ball_at(self, n: int) -> arb:
        if n < 2**32:
            return self.tree.ball_at(n)
        with working_precision(ctx.prec + (n.bit_length() | 63) + 1):
            return self.tree.ball_at(n)

    def finite_sum(self, first: int, stop: int) -> arb:
        return self.summable.added(first, stop)

    def block(self, scale: arb, span: range) -> Block:
        return block_of(self.summable, scale, span)

    def reaches(self, n: int | None, bits: int) -> bool:
        return self.summable.splits(self.first, bits)

    def remainder(self, n: int) -> arb:
        try:
            return self._remainders.at(n)
        except UndecidedError as error:
            if isinstance(error, TimeLimitError) or (tree := self._derived.tree) is None:
                raise
            return tree.ball_at(n)

    def remainder_expansion(self, truncation: Truncation) -> Expansion:
        whole = Truncation(truncation.order, truncation.start, exact=truncation.exact)
        return self._remainders.expansion(whole)

    @property
    def normalised(self) -> tuple[Expr, "GeneralTerm"]:
        return sympy.S.One, self

    @property
    def starts_at_zero(self) -> bool:
        """Whether R(first - 1) is 0, because the expansion's error grows and hides a constant."""
        return self.asymptotics.starts_at_zero

    @cached_property
    def _derived(self) -> ClosedForm:
        # Closed forms load at their first use: most numbers need none.
        from smoothint_sym.series.closed_forms.search import derived

        return derived(self.tree, self.first, self.starts_at_zero)

    @cached_property
    def closed_form(self) -> ClosedForm:
        from smoothint_sym.series.closed_forms.search import checked

        if self.tree.symbols:
            return ClosedForm(self.first)
        c, normalised = self.normalised
        if normalised is self:
            is_proved = self.starts_at_zero or (self._derived.tree is not None and self.converges)
            return self._derived if is_proved else checked(self._derived, self)
        return normalised.closed_form.times(c)

    def written_sum(self, first: int, stop: int, max_bits: int) -> Expr | None:
        if stop <= first:
            return sympy.S.Zero
        if (found := written_sum(self.tree, first, stop, max_bits)) is not None:
            return found
        if (tree := self.remainder_tree) is not None:
            return tree.exact_at(first - 1) - tree.exact_at(stop - 1)
        return super().written_sum(first, stop, max_bits)

    def exact_remainder(self, n: int) -> Expr:
        found, (c, normalised) = self.closed_form, self.normalised
        if found.tree is not None and n >= self.first:
            return found.tree.exact_at(n)
        head = self.written_sum(self.first, n + 1, MAX_WRITTEN_BITS)
        if head is None:
            return c * GeneralRemainder(_Held(normalised), n)
        if found.constant is None:
            return c * GeneralRemainder(_Held(normalised), self.first - 1) - head
        return found.constant - head


class _Held(sympy.AtomicExpr):
    """A term as an argument of a SymPy constant."""

    __slots__ = ("term",)
    is_commutative = True
    term: GeneralTerm

    def __new__(cls, term: GeneralTerm) -> "_Held":
        held = super().__new__(cls)
        held.term = term
        return held

    def __getnewargs__(self) -> tuple[GeneralTerm]:
        return (self.term,)

    def _hashable_content(self) -> tuple[object, ...]:
        return self.term.tree.symbolic(INDEX), self.term.first

    def _sympystr(self, _printer: object) -> str:
        return self.term.tree.text()


class GeneralRemainder(RemainderConstant):
    """GeneralRemainder(term, N): R(N) of a term whose sum has no closed form."""

    @property
    def term(self) -> GeneralTerm:
        return self.args[0].term

    def enclose(self) -> arb:
        return self.term.remainder(int(self.args[1]))

    def _sympystr(self, _printer: object) -> str:
        summand, first = self.term.tree.text(), self.args[1] + 1
        if not self.term.has_expansion:
            return f"(-sum({summand}, n={self.term.first}..{self.args[1]}))"
        return f"{'sum' if self.term.converges else 'regularised_sum'}({summand}, n={first}..inf)"
