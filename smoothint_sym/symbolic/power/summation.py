"""The sums of a family of terms c·z^n/n^s, each found term by term."""

from dataclasses import dataclass, replace

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.series.family import constant_part, power_terms_of
from smoothint_sym.series.power.term import PowerTerm
from smoothint_sym.symbolic import bound_proofs
from smoothint_sym.symbolic.building_blocks import product
from smoothint_sym.symbolic.conditions import compare, known, size
from smoothint_sym.symbolic.general.summation import GeneralSummation
from smoothint_sym.symbolic.power import closed_forms, estimates, inverse, parameters
from smoothint_sym.symbolic.power.bounds import tail_bounds
from smoothint_sym.symbolic.power.convergence import convergence_conditions, persists
from smoothint_sym.symbolic.power.largest_term import leader
from smoothint_sym.symbolic.rewriting import replaced
from smoothint_sym.symbolic.statement import Derived
from smoothint_sym.symbolic.summation import Summation
from smoothint_sym.symbolic.symbols import M, N, reserve, unused_name

_MAX_JOINED_POWER = 3


@dataclass(frozen=True)
class PowerSummation(Summation):
    @property
    def terms(self) -> tuple[PowerTerm, ...]:
        terms = power_terms_of(self.family)
        assert terms is not None
        return terms

    @property
    def _start(self) -> int:
        """The least N of a formula for S(N): the closed forms are those of sums from n = 1."""
        return max(self.first - 1, 0)

    @cached_property
    def _offset(self) -> Expr:
        return closed_forms.offset(self.terms, self.first, self.family.early_values)

    def split_coefficient(self, index: Expr) -> tuple[Expr, Expr]:
        self.require_one_formula()
        if len({term.s for term in self.terms}) != 1:
            return super().split_coefficient(index)
        top = sympy.Add(*(term.c * term.z**index for term in self.terms))
        return top, index ** -self.terms[0].s

    @cached_property
    def cancels(self) -> bool:
        if self.family.free_parameters:
            return closed_forms.total(self.terms) + self._offset == 0 and all(
                t.z != 1 for t in self.terms
            )
        return self.family.converges and constant_part(self.family) == 0

    def convergence(self) -> tuple[Boolean, ...]:
        return convergence_conditions(self.terms)

    def grows_slower_than(self, ratio: Expr) -> tuple[Boolean, ...]:
        moduli = (size(term.z) for term in self.terms)
        return tuple(compare(r, "<", ratio) for r in moduli if not known(r, "<=", 1))

    def has_slow_tail(self) -> bool | None:
        # Remainders of unlike terms cannot cancel on both parities, so the largest decides.
        slow = [term for term in self.terms if known(size(term.z), ">=", 1)]
        return bool(slow) and (any(persists(term, self.terms) for term in slow) or None)

    def partial_sum(self) -> Derived:
        conditions = tuple(map(closed_forms.partial_sum_condition, self.terms))
        body = (
            -closed_forms.tail(self.terms)
            if self.cancels
            else closed_forms.partial_sum(self.terms) + self._offset
        )
        return Derived(body, conditions, self._start)

    def tail(self) -> Derived:
        conditions = self.convergence()
        return Derived(closed_forms.tail(self.terms), conditions, self._start)

    def total(self) -> Derived:
        conditions = self.convergence()
        if self.first > closed_forms.MAX_WRITTEN_TERMS and not self.cancels:
            return Derived(
                replaced(closed_forms.tail(self.terms), {N: S(self.first - 1)}), conditions, None
            )
        body = S.Zero if self.cancels else closed_forms.total(self.terms) + self._offset
        return Derived(body, conditions, None)

    def integral_representation(self) -> Derived:
        """Terms that have no such integral keep their closed form."""
        chosen = [term for term in self.terms if closed_forms.has_integral(term)]
        others = [term for term in self.terms if term not in chosen]
        if not chosen:
            raise SmoothintError(
                "an integral representation needs a term z^n/n^s with z < 1 and s > 0"
            )
        x = sympy.Symbol(unused_name(self.family, "x"))
        integrals = (product(term.c, closed_forms.remainder_integral(term, x)) for term in chosen)
        rest = closed_forms.total(chosen) + closed_forms.partial_sum(others) + self._offset
        body = (-closed_forms.tail(others) if self.cancels else rest) - sympy.Add(*integrals)
        conditions = (
            *(c for term in chosen for c in (compare(term.z, "<", 1), compare(term.s, ">", 0))),
            *map(closed_forms.partial_sum_condition, others),
        )
        return Derived(body, conditions, self._start)

    def gap(self) -> tuple[int, Expr, Expr]:
        self.require_one_formula()
        first = leader(self.terms) if self.terms else None
        if first and (first.is_tied or known(first.term.z, "<", 0)):
            return 2, *_two_terms(self.terms)
        return 1, *self.split_coefficient(N + 1)

    def _constant(self) -> Expr:
        return S.Zero if self.cancels else estimates.constant(self.terms) + self._offset

    def _abbreviation(self) -> dict[Expr, Expr]:
        if not any(term.z in (1, -1) for term in self.terms):
            return {}
        reserve(self.family, M)
        return {M: 2 * N + 1}

    def expansion(self, order: int) -> Derived:
        parts = estimates.Expanded.of(self.terms, order)
        body = self._constant() - parts.remainder()
        return Derived(body, parts.conditions(), None, self._abbreviation())

    def expansion_error(self, order: int) -> Derived:
        error = estimates.Expanded.of(self.terms, order).error()
        error = replace(error, start=max(error.start or 0, self._start), where=self._abbreviation())
        if self.family.free_parameters:
            return error
        series, bound = (replaced(x.body, x.where) for x in (self.expansion(order), error))
        return bound_proofs.confirmed(error, bound_proofs.error_margins(self.family, series, bound))

    def size_expansion(self, order: int) -> Derived:
        return replace(estimates.size_expansion(self.terms, order), where=self._abbreviation())

    def tail_bound(self, side: int) -> Derived:
        self.convergence()
        bounds = tail_bounds(self.terms)
        body = bounds.upper if side > 0 else bounds.lower
        found = Derived(body, bounds.conditions, max(bounds.start, self._start))
        if self.family.free_parameters:
            return found
        return bound_proofs.confirmed(found, bound_proofs.tail_margins(self.family, body, side))

    def asymptotic_inverse(self, order: int, scale: Expr) -> Derived:
        return inverse.asymptotic_inverse(self.terms, self._constant(), order, scale)

    def parameter_derivative(self, name: str, order: int) -> Derived:
        if self.first != 1:
            return GeneralSummation(self.family).parameter_derivative(name, order)
        return parameters.parameter_derivative(self.family, name, order)

    def balance(self) -> Derived:
        if self.first != 1:
            return GeneralSummation(self.family).balance()
        return parameters.balance(self.family)


def _two_terms(terms: tuple[PowerTerm, ...]) -> tuple[Expr, Expr]:
    """(-1)^(N+1)·(a_(N+1) + a_(N+2)) as two factors, the second positive."""
    s = terms[0].s
    if s.is_Integer and 0 <= s <= _MAX_JOINED_POWER and all(term.s == s for term in terms):
        tops = [sympy.expand((N + 2) ** s + term.z * (N + 1) ** s) for term in terms]
        tops, below = [sympy.factor_terms(top) for top in tops], ((N + 1) * (N + 2)) ** -s
    else:
        tops, below = [(N + 1) ** -term.s + term.z * (N + 2) ** -term.s for term in terms], S.One
    parts = (product(t.c, (-t.z) ** (N + 1), top) for t, top in zip(terms, tops, strict=True))
    return sympy.Add(*parts), below
