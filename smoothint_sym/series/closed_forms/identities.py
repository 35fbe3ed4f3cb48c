"""The total, the partial sums and the tail of a term with parameters, with their conditions."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.errors import DivergentError, SmoothintError, quoted, suppress_undecided
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.series.closed_forms.constant_terms import constant_term
from smoothint_sym.series.closed_forms.convergence import converges_if, has_limit_if
from smoothint_sym.series.closed_forms.derivation import Derivation, derive
from smoothint_sym.series.closed_forms.induction import falls_by
from smoothint_sym.series.closed_forms.parts import Known, NoClosedForm, value_at
from smoothint_sym.series.closed_forms.products import INDEX, products_of
from smoothint_sym.series.closed_forms.restrictions import restrictions
from smoothint_sym.series.closed_forms.shapes import plain_powers
from smoothint_sym.series.closed_forms.telescoping import shifted


class Identity(NamedTuple):
    """A sum equals ``value`` where the ``conditions`` hold. In a formula, ``INDEX`` stands for N.

    Each of the ``cases`` pairs a condition that those leave out, such as x = 0, with the value
    there.
    """

    value: Expr
    conditions: tuple[Boolean, ...] = ()
    cases: tuple[tuple[Boolean, Expr], ...] = ()


@dataclass(frozen=True)
class Sums:
    """The sums of a term in ``INDEX`` from ``first`` on. One that is not found is None."""

    term: Expr
    first: int

    @cached_property
    def domain(self) -> tuple[Boolean, ...]:
        """The conditions under which every term has a value, as far as they can be stated."""
        return tuple(restrictions(sympy.powsimp(plain_powers(self.term)), self.first))

    @cached_property
    def _derivation(self) -> Derivation | None:
        with suppress_undecided(SmoothintError):
            if not any(x is S.false or x.has(INDEX) for x in self.domain):
                return derive(self.term, self.first)
        return None

    @cached_property
    def convergence(self) -> tuple[Boolean, ...] | None:
        """Conditions that are enough for the series to converge; None if none is known."""
        if self._derivation and self._derivation.rest is None:
            products = products_of(whole := self._derivation.antidifference)
            limits = [has_limit_if(product) for product in products]
            if S.false not in limits:
                with suppress_undecided(SmoothintError):
                    return (*(x for x in limits if x is not None), *constant_term(whole).conditions)
        conditions = [converges_if(product) for product in products_of(self.term)]
        if conditions.count(S.false) == 1 and None not in conditions:
            term = products_of(self.term)[conditions.index(S.false)].term
            raise divergence(term.xreplace({INDEX: sympy.Symbol("n")}))
        return None if None in conditions or S.false in conditions else tuple(conditions)

    def total(self) -> Identity | None:
        if (convergence := self.convergence) is None:
            return None
        return self._identity(self._constant, convergence)

    def constant(self) -> Identity | None:
        """L in S(N) = L - R(N), where the expansion of R has no constant term."""
        return self._identity(self._constant, ())

    def tail(self) -> Identity | None:
        if (convergence := self.convergence) is None:
            return None
        return self._identity(self._tail, convergence)

    def partial_sum(self) -> Identity | None:
        return self._identity(self._partial_sum, ())

    def _identity(
        self, write: Callable[[Expr, Known], Identity], needed: Iterable[Boolean]
    ) -> Identity | None:
        if self._derivation is not None:
            whole, rest = self._derivation
            with suppress_undecided(SmoothintError):
                value, conditions, _ = write(whole, rest or Known(S.Zero, lambda _: S.Zero))
                if not value.has(sympy.zoo, sympy.nan):
                    return Identity(value, (*self.domain, *needed, *conditions))
        return None

    def _constant(self, whole: Expr, rest: Known) -> Identity:
        limit = constant_term(whole)
        start = Identity(rest.constant, rest.constant_if)
        if rest.constant is None:
            start = Identity(self._remainder(whole, rest, S(self.first - 1)), rest.remainder_if)
        value = value_at(whole, self.first) - limit.value + start.value
        return Identity(value, (*limit.conditions, *start.conditions))

    def _tail(self, whole: Expr, rest: Known) -> Identity:
        limit = constant_term(whole)
        value = shifted(whole, 1) - limit.value + self._remainder(whole, rest, INDEX)
        return Identity(value, (*limit.conditions, *rest.remainder_if))

    def _partial_sum(self, whole: Expr, rest: Known) -> Identity:
        start = rest.constant
        if start is None or set(rest.constant_if) - {S.true, *rest.remainder_if}:
            start = self._remainder(whole, rest, S(self.first - 1))
        value = value_at(whole, self.first) - shifted(whole, 1) + start
        return Identity(value - self._remainder(whole, rest, INDEX), rest.remainder_if)

    def _remainder(self, whole: Expr, rest: Known, n: Expr) -> Expr:
        """The rest's remainder at n, once the step of the induction is proved for it."""
        now, before = rest.remainder(INDEX), rest.remainder(INDEX - 1)
        if now is None or before is None:
            raise NoClosedForm
        step = self.term - whole + shifted(whole, 1)
        if now != 0 and not falls_by(now, before, step, self.first, INDEX):
            raise NoClosedForm
        return rest.remainder(n)


def divergence(term: Expr, is_certain: bool = False) -> DivergentError:
    """The error for a term whose series diverges, unless its parameters remove it."""
    shown = quoted(plain(term))
    if is_certain:
        return DivergentError(f"the series diverges, because of its term {shown}")
    return DivergentError(
        f"the series diverges unless its term {shown} vanishes or cancels: "
        "give the parameters those values"
    )
