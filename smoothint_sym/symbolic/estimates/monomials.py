"""Estimates for a sum of terms c·zⁿ/nˢ, with or without parameters, from theorems on each term."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.series.closed_forms import monomials
from smoothint_sym.series.closed_forms.conditions import compare, known, size
from smoothint_sym.series.closed_forms.convergence import monomial_converges
from smoothint_sym.series.closed_forms.monomials import convergence_conditions, persists
from smoothint_sym.series.closed_forms.rewriting import replaced
from smoothint_sym.series.closed_forms.shapes import product
from smoothint_sym.series.monomial import Monomial
from smoothint_sym.symbolic import bound_proofs
from smoothint_sym.symbolic.estimates import monomial_inverse
from smoothint_sym.symbolic.estimates.largest_term import leader
from smoothint_sym.symbolic.estimates.method import Estimates
from smoothint_sym.symbolic.estimates.monomial_bounds import tail_bounds, term_bounds
from smoothint_sym.symbolic.estimates.monomial_expansion import TermExpansion, expansion, is_finite
from smoothint_sym.symbolic.statement import Derived
from smoothint_sym.symbolic.summation import shortened_in_n
from smoothint_sym.symbolic.symbols import M, N, reserve


@dataclass(frozen=True)
class MonomialEstimates(Estimates):
    """The estimates for a sum of terms c·zⁿ/nˢ."""

    terms: tuple[Monomial, ...]

    def _constant(self) -> Expr:
        """A growing term has one only if its expansion ends; otherwise the error covers it."""
        if self.sums.cancels:
            return S.Zero
        kept = (t for t in self.terms if is_finite(t) or not known(size(t.z), ">", 1))
        return monomials.total(kept) + monomials.offset(self.family)

    def _abbreviation(self) -> dict[Expr, Expr]:
        if not any(term.z in (1, -1) for term in self.terms):
            return {}
        reserve(self.family, M)
        return {M: 2 * N + 1}

    def expansion(self, order: int) -> Derived:
        parts, where = Expanded.of(self.terms, order), self._abbreviation()
        body = self._constant() + parts.remainder(-1)
        if all(is_finite(part.term) for part in parts.kept):  # it ends, so it is a closed form
            body = shortened_in_n(replaced(body, where), self.sums.start)
        return Derived(body, parts.conditions(), None, where)

    def expansion_error(self, order: int) -> Derived:
        error = Expanded.of(self.terms, order).error()
        start = max(error.start or 0, self.sums.start)
        error = replace(error, start=start, where=self._abbreviation())
        if self.family.free_parameters:
            return error
        series, bound = (replaced(x.body, x.where) for x in (self.expansion(order), error))
        return bound_proofs.confirmed(error, bound_proofs.error_margins(self.family, series, bound))

    def size_expansion(self, order: int) -> Derived:
        return replace(_size_expansion(self.terms, order), where=self._abbreviation())

    def tail_bound(self, side: int) -> Derived:
        bounds = tail_bounds(self.terms)
        body = bounds.upper if side > 0 else bounds.lower
        found = Derived(body, bounds.conditions, max(bounds.start, self.sums.start))
        if self.family.free_parameters:
            return found
        return bound_proofs.confirmed(found, bound_proofs.tail_margins(self.family, body, side))

    def asymptotic_inverse(self, order: int, scale: Expr) -> Derived:
        return monomial_inverse.asymptotic_inverse(self.terms, self._constant(), order, scale)

    def grows_slower_than(self, ratio: Expr) -> tuple[Boolean, ...]:
        moduli = (size(term.z) for term in self.terms)
        return tuple(compare(r, "<", ratio) for r in moduli if not known(r, "<=", 1))

    def has_slow_tail(self) -> bool | None:
        # Remainders of unlike terms cannot cancel on both parities, so the largest decides.
        slow = [term for term in self.terms if known(size(term.z), ">=", 1)]
        return bool(slow) and (any(persists(term, self.terms) for term in slow) or None)

    def period(self) -> int:
        first = leader(self.terms) if self.terms else None
        return 2 if first and (first.is_tied or known(first.term.z, "<", 0)) else 1


@dataclass(frozen=True)
class Expanded:
    """Convergent terms that are exponentially smaller than another are only bounded."""

    kept: list[TermExpansion]
    dropped: list[Monomial]

    @staticmethod
    def of(terms: Sequence[Monomial], order: int) -> "Expanded":
        lasting = [term for term in terms if persists(term, terms)]
        dropped = [
            term
            for term in terms
            if monomial_converges(term.z, term.s) is S.true
            and any(known(size(term.z), "<", size(other.z)) for other in lasting)
            and not _may_cancel_on_a_parity(terms)
        ]
        return Expanded([expansion(term, order) for term in terms if term not in dropped], dropped)

    def conditions(self) -> tuple[Boolean, ...]:
        return tuple(condition for part in self.kept for condition in part.conditions)

    def remainder(self, side: int = 1) -> Expr:
        return sympy.Add(*(part.value(side) for part in self.kept))

    def error(self) -> Derived:
        bounds = [term_bounds(term) for term in self.dropped]
        body = sympy.Add(
            *(part.error() for part in self.kept),
            *(product(size(t.c), b.upper) for t, b in zip(self.dropped, bounds, strict=True)),
        )
        conditions = (
            *self.conditions(),
            *(part.error_condition for part in self.kept),
            *(condition for b in bounds for condition in b.conditions),
        )
        starts = (*(part.start for part in self.kept), *(b.start for b in bounds))
        return Derived(body, conditions, max(starts, default=0))


def _may_cancel_on_a_parity(terms: Sequence[Monomial]) -> bool:
    """Polynomials times z^N and (-z)^N can cancel to nothing at every other N."""
    first = leader(terms)
    return first.is_tied and is_finite(first.term)


def _size_expansion(terms: Sequence[Monomial], order: int) -> Derived:
    conditions = convergence_conditions(terms)
    kept = Expanded.of(terms, order).kept
    if kept and not _may_cancel_on_a_parity(terms):
        first = leader(terms)
        kept = [part for part in kept if known(size(part.term.z), "==", size(first.term.z))]
        conditions += first.conditions if len(kept) < len(terms) else ()
    if len(kept) == 1:  # for large N the series has the sign of its first coefficient
        part = kept[0]
        c, z, s = part.term.c, part.term.z, part.term.s
        front = 2 ** (s - 1) if part.is_unit else sympy.sign(z) if z.free_symbols else z / size(z)
        body = part.times(size(c) * front, size(z) ** N)
    else:
        body = sympy.Abs(Expanded(kept, []).remainder(), evaluate=not kept)
    return Derived(body, conditions + Expanded(kept, []).conditions(), None)
