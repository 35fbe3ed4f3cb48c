"""A family's sums as formulas in N: in closed form where one is found, and else as they stand."""

from dataclasses import dataclass, replace

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.series.closed_forms import families
from smoothint_sym.series.closed_forms.identities import Identity, Sums
from smoothint_sym.series.closed_forms.products import INDEX
from smoothint_sym.series.closed_forms.rewriting import replaced
from smoothint_sym.series.closed_forms.special_cases import Quantity, shortened
from smoothint_sym.series.family import Family, constant_part, monomials_of, require_convergent
from smoothint_sym.symbolic import bound_proofs, closed_forms
from smoothint_sym.symbolic.building_blocks import summed
from smoothint_sym.symbolic.statement import Derived, Prose
from smoothint_sym.symbolic.symbols import N, n

_NOT_FOUND: Prose = ("No closed form was found, so this is the sum itself.",)
_UNCHECKED: Prose = ("It holds for the values of the parameters at which the series converges.",)


@dataclass(frozen=True)
class Summation:
    """A formula that does not exist, such as the tail of a divergent series, raises an error."""

    family: Family
    seeks_closed_forms: bool = True

    @property
    def first(self) -> int:
        """The first index of the sum."""
        return self.family.first_index

    @property
    def least(self) -> int:
        """The least N for which sums are stated: that of the empty sum, unless it is negative."""
        return self.first - (self.first > 0)

    @property
    def start(self) -> int:
        """The least N for which closed forms are stated."""
        return families.least_index(self.family)

    @cached_property
    def _has_one_formula(self) -> bool:
        return families.has_one_formula(self.family)

    def coefficient(self, index: Expr) -> Expr:
        if not self._has_one_formula:
            raise SmoothintError("the terms before n = 1 do not follow the formula of the others")
        return self.family.expression(n).xreplace({n: index})

    def split_coefficient(self, index: Expr) -> tuple[Expr, Expr]:
        """The coefficient as two factors, of which the second is positive."""
        factors = sympy.Mul.make_args(self.coefficient(N))
        positive = [f for f in factors if f.has(N) and self._is_positive(f)]
        parts = [f for f in factors if f not in positive], positive
        top, weight = (sympy.Mul(*part).xreplace({N: index}) for part in parts)
        return top, weight

    def _is_positive(self, factor: Expr) -> bool:
        if self.first > 0 and factor.as_base_exp()[0] == N:
            return True
        return not factor.is_Add and bound_proofs.has_signs(factor, (1,), self.first)

    @cached_property
    def cancels(self) -> bool:
        """Whether the series is proved to sum to zero."""
        if not self.family.free_parameters:
            return self.family.converges and constant_part(self.family) == 0
        terms = monomials_of(self.family)
        found = self.constant() if terms is not None and all(x.z != 1 for x in terms) else None
        return found is not None and found.body == 0

    def convergence(self) -> tuple[Boolean, ...]:
        """Conditions under which the series converges, as far as any are known."""
        if self.family.free_parameters:
            return families.convergence_of(self.family) or ()
        require_convergent(self.family)
        return ()

    def _closed(self, quantity: Quantity, start: int | None) -> Derived | None:
        if (found := closed_forms.identity(self.family, quantity, self.seeks_closed_forms)) is None:
            return None
        value, conditions, cases = Identity(*(_in_n(part) for part in found))
        return Derived(value, conditions, start, cases=cases)

    def written(self, last: Expr) -> Expr:
        """The sum itself, from the first index to ``last``."""
        term = self.family.expression(n)
        if self._has_one_formula:
            return summed(term, self.first, last)
        return sympy.Add(*self.family.early_values, summed(term, 1, last))

    def _endless(self, body: Expr, start: int | None) -> Derived:
        conditions = self.convergence()
        is_open = self.family.free_parameters and families.convergence_of(self.family) is None
        note = (*_NOT_FOUND, " ", *_UNCHECKED) if is_open else _NOT_FOUND
        return Derived(body, conditions, start, note=note)

    @property
    def _written_start(self) -> int:
        return self.least if self._has_one_formula else 0

    def constant(self) -> Derived | None:
        """L in S(N) = L - R(N), where the expansion of R has no constant term."""
        return self._closed(Sums.constant, None)

    def partial_sum(self) -> Derived:
        if (found := self._closed(Sums.partial_sum, self.start)) is None:
            return Derived(self.written(N), start=self._written_start, note=_NOT_FOUND)
        if self.cancels and (tail := self._closed(Sums.tail, self.start)):
            return replace(found, body=-tail.body)
        return found

    def tail(self) -> Derived:
        self.convergence()
        return self._closed(Sums.tail, self.start) or self._endless(
            summed(self.family.expression(n), N + 1, S.Infinity), self._written_start
        )

    def total(self) -> Derived:
        conditions = self.convergence()
        if self.cancels:
            return Derived(S.Zero, conditions, None)
        return self._closed(Sums.total, None) or self._endless(self.written(S.Infinity), None)


def _in_n(part: Expr | tuple[object, ...]) -> Expr:
    if isinstance(part, tuple):
        return tuple(map(_in_n, part))
    return replaced(part, {INDEX: N})


def shortened_in_n(formula: Expr, start: int) -> Expr:
    """The shortest shape of a formula in a whole N >= start."""
    return _in_n(shortened(replaced(formula, {N: INDEX}), start))
