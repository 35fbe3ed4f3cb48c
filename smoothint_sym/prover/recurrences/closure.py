"""A recurrence for a formula in sums, sequences and Γ: from where its first zeros give all others.

Shifts of such a formula lie in a space of finite dimension over the rational functions of N, so
enough of them are linearly dependent.
"""

from typing import NamedTuple

from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.algebra import NormalForm
from smoothint_sym.prover.recurrences.domains import is_analytic, require_nonzero
from smoothint_sym.prover.recurrences.scope import Knowledge
from smoothint_sym.prover.recurrences.sectors import Sector
from smoothint_sym.summation.binet import is_zero_by_roots
from smoothint_sym.summation.dependence import content, dependence, numerators
from smoothint_sym.summation.relations import N, Unsupported


class Closure(NamedTuple):
    """Σ coefficients[i]·W(N + i) = 0, where W is D or, for a D with fractions, a numerator.

    That is the numerator of D itself, or with ``of_difference`` that of D(N + 1) - D(N).
    """

    coefficients: list[NormalForm]
    is_numerator: bool = False
    of_difference: bool = False

    @property
    def zeros_needed(self) -> int:
        """D vanishes from the start on if it does at this many N in a row there."""
        return len(self.coefficients) - 1 + self.of_difference


def closure_of(form: NormalForm, sector: Sector, knowledge: Knowledge) -> Closure:
    """The recurrence holds, with a last coefficient that is not zero, from the sector's start."""
    if (found := _recurrence(form, sector, knowledge)) is not None:
        return Closure(found)
    (now,) = knowledge.reduced([form], sector)
    (change,) = knowledge.reduced([form.shifted(N) - form], sector)
    for part, of_difference in ((now, False), (change, True)):
        is_new = of_difference or not part.denominator.is_polynomial_in(N)
        if is_new and (found := _recurrence(part.numerator, sector, knowledge)) is not None:
            return Closure(found, not part.is_zero, of_difference)
    raise Unsupported("no common recurrence was found")


def _recurrence(form: NormalForm, sector: Sector, knowledge: Knowledge) -> list[NormalForm] | None:
    if form.is_zero or is_zero_by_roots(knowledge.reduced([form], sector)[0], knowledge.relations):
        return [form**0]
    patience = 3 + max((x.order for x in knowledge.relations.by_name.values()), default=0)
    shifts, count = [form], 0
    for order in range(1, limits.MAX_CLOSURE_ORDER + 1):
        shifts.append(form.shifted(N, order))
        forms = knowledge.reduced(shifts, sector)
        generators = _generators(forms)
        is_growing, count = len(generators) > count, len(generators)
        has_fractions = any(len(x.denominator.collected(generators)) > 1 for x in forms)
        if (is_growing and order > patience) or (has_fractions and order > 1):
            return None
        ring, tops = numerators(forms)
        if (found := dependence(tops, ring, generators)) is not None and not found[order].is_zero:
            coefficients = [found.get(i, form * 0) for i in range(order + 1)]
            common = content(coefficients)
            coefficients = [c / common for c in coefficients]
            require_nonzero(coefficients[-1], sector)
            return coefficients
    return None


def _generators(forms: list[NormalForm]) -> list[Expr]:
    """The atoms that may not stand in a coefficient of the recurrence."""
    atoms = dict.fromkeys(atom for form in forms for atom in form.atoms)
    return [atom for atom in atoms if atom != N and not is_analytic(atom)]
