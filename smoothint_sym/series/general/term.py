"""A term given by any expression that has an expansion for large n."""

import sympy
from flint import arb, ctx
from sympy import Expr

from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import Inert, working_precision
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.expression import Expression
from smoothint_sym.series.general.behaviour import Behaviour
from smoothint_sym.series.general.domain import require_defined
from smoothint_sym.series.general.remainder import Remainders
from smoothint_sym.series.term import Term

_INDEX = sympy.Dummy("n")
_FIRST_LOOK = 1000


class GeneralTerm(Term):
    """A term with a value at every n from ``first`` on. Equal terms are equal in SymPy."""

    def __init__(self, tree: Expression, first: int) -> None:
        self._tree, self.first = tree, first
        self._key = (tree.symbolic(_INDEX), first)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GeneralTerm) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @property
    def tree(self) -> Expression:
        return self._tree

    @cached_property
    def behaviour(self) -> Behaviour:
        try:
            found = Behaviour(self.tree, self.first)
        except SmoothintError:  # an index without a value is the plainer cause
            require_defined(self.tree, self.first, self.first + _FIRST_LOOK)
            raise
        require_defined(self.tree, self.first, found.rough.start - 1)
        return found

    @cached_property
    def _remainders(self) -> Remainders:
        return Remainders(self.behaviour, self.finite_sum)

    @property
    def converges(self) -> bool:
        return self.behaviour.converges

    @property
    def converges_absolutely(self) -> bool:
        return self.behaviour.converges_absolutely

    def ball_at(self, n: int) -> arb:
        if n < 2**32:
            return self.tree.ball_at(n)
        with working_precision(ctx.prec + (n.bit_length() | 63) + 1):
            return self.tree.ball_at(n)

    def remainder(self, n: int) -> arb:
        return self._remainders.at(n)

    def remainder_expansion(self, truncation: Truncation) -> Expansion:
        whole = Truncation(truncation.order, truncation.start, exact=truncation.exact)
        return self._remainders.expansion(whole)

    def exact_remainder(self, n: int) -> Expr:
        head = self.written_sum(self.first, n + 1, 0)
        if head is None:
            return GeneralRemainder(_Held(self), n)
        if self.behaviour.extra_order is None:
            return -head
        return GeneralRemainder(_Held(self), self.first - 1) - head


def general_terms(tree: Expression, first: int) -> tuple[Term, ...]:
    term = GeneralTerm(tree, first)
    if not tree.symbols:
        _ = term.behaviour  # refuses here, rather than at the first use, what has no sum
    return (term,)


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
        return self.term._key

    def _sympystr(self, _printer: object) -> str:
        return self.term.tree.text()


class GeneralRemainder(Inert):
    """GeneralRemainder(term, N): R(N) of a term whose sum has no closed form."""

    @property
    def term(self) -> GeneralTerm:
        return self.args[0].term

    def enclose(self) -> arb:
        return self.term.remainder(int(self.args[1]))

    def _sympystr(self, _printer: object) -> str:
        summand, first = self.term.tree.text(), self.args[1] + 1
        return f"{'sum' if self.term.converges else 'regularised_sum'}({summand}, n={first}..inf)"
