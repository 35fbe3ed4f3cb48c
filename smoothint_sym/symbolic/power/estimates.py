"""A family's expansion for large N, put together from those of its terms."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.series.power.term import PowerTerm
from smoothint_sym.symbolic.building_blocks import product
from smoothint_sym.symbolic.conditions import known, size
from smoothint_sym.symbolic.power import closed_forms
from smoothint_sym.symbolic.power.bounds import term_bounds
from smoothint_sym.symbolic.power.convergence import convergence, convergence_conditions, persists
from smoothint_sym.symbolic.power.expansion import TermExpansion, expansion, is_finite
from smoothint_sym.symbolic.power.largest_term import leader
from smoothint_sym.symbolic.statement import Derived
from smoothint_sym.symbolic.symbols import N


@dataclass(frozen=True)
class Expanded:
    """Convergent terms that are exponentially smaller than another are only bounded."""

    kept: list[TermExpansion]
    dropped: list[PowerTerm]

    @staticmethod
    def of(terms: Sequence[PowerTerm], order: int) -> "Expanded":
        lasting = [term for term in terms if persists(term, terms)]
        dropped = [
            term
            for term in terms
            if convergence(term) is S.true
            and any(known(size(term.z), "<", size(other.z)) for other in lasting)
            and not _may_cancel_on_a_parity(terms)
        ]
        return Expanded([expansion(term, order) for term in terms if term not in dropped], dropped)

    def conditions(self) -> tuple[Boolean, ...]:
        return tuple(condition for part in self.kept for condition in part.conditions)

    def remainder(self) -> Expr:
        return sympy.Add(*(part.value() for part in self.kept))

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


def _may_cancel_on_a_parity(terms: Sequence[PowerTerm]) -> bool:
    """Polynomials times z^N and (-z)^N can cancel to nothing at every other N."""
    first = leader(terms)
    return first.is_tied and is_finite(first.term)


def constant(terms: Sequence[PowerTerm]) -> Expr:
    """The constant term of the expansion.

    A growing term has one only if its expansion ends; otherwise the error bound covers it.
    """
    return closed_forms.total(t for t in terms if is_finite(t) or not known(size(t.z), ">", 1))


def size_expansion(terms: Sequence[PowerTerm], order: int) -> Derived:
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
        body = product(size(c), front, size(z) ** N, part.series())
    else:
        body = sympy.Abs(Expanded(kept, []).remainder(), evaluate=not kept)
    return Derived(body, conditions + Expanded(kept, []).conditions(), None)
