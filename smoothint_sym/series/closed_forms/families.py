"""The closed forms of a family with parameters, or of one whose terms are c·zⁿ/nˢ."""

from functools import lru_cache

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.substitution import Substitution
from smoothint_sym.series.closed_forms.identities import Identity, Sums
from smoothint_sym.series.closed_forms.monomials import MonomialSums
from smoothint_sym.series.closed_forms.products import INDEX
from smoothint_sym.series.closed_forms.redundancy import merged
from smoothint_sym.series.closed_forms.special_cases import Quantity, finished, with_cases
from smoothint_sym.series.family import Family, monomials_of


def total_of(family: Family) -> Identity | None:
    """The sum of the series, where it is proved to converge; None if no closed form is found.

    Raises DivergentError if no values of the parameters are known to make it converge.

    >>> from smoothint_sym.series.family import family
    >>> found = total_of(family("x^n/(n+1)", first_index=0))
    >>> found.value, found.cases
    (-log(1 - x)/x, ((Eq(x, 0), 1),))
    """
    return identity_of(family, Sums.total)


def convergence_of(family: Family) -> tuple[Boolean, ...] | None:
    """Conditions under which the terms have values and the series converges, if some are known."""
    with LOCK:
        sums = _monomial_sums(family) or _general_sums(family)
        if sums.convergence is None or any(x is S.false or x.has(INDEX) for x in sums.domain):
            return None
        return merged((*sums.domain, *sums.convergence))


@lru_cache(maxsize=256)
def identity_of(family: Family, quantity: Quantity) -> Identity | None:
    """One of the quantities of ``Sums``. A formula in N holds from ``least_index`` on."""
    with LOCK:
        general, start = _general_sums(family), least_index(family)
        sums = _monomial_sums(family) or general
        if (found := getattr(sums, quantity.__name__)()) is None:
            return None
        if sums.first != family.first_index and quantity is not Sums.tail:
            found = found._replace(value=found.value + sympy.Add(*family.early_values))
        if (found := finished(found, start)) is None or general.first != family.first_index:
            return found
        return with_cases(found, general, quantity, start)


def least_index(family: Family) -> int:
    """The N of the empty sum, or 0 if that is negative."""
    return max(family.first_index - 1, 0)


def _monomial_sums(family: Family) -> MonomialSums | None:
    terms = monomials_of(family)
    return None if terms is None else MonomialSums(terms, max(family.first_index, 1))


@lru_cache(maxsize=64)
def _general_sums(family: Family) -> Sums:
    first = family.first_index if has_one_formula(family) else 1
    return Sums(family.expression(INDEX), first)


def has_one_formula(family: Family) -> bool:
    """Whether the terms up to n = 0 follow the formula too. With a part 0ⁿ they do not."""
    term = family.expression(INDEX)

    def differs(at: int, value: Expr) -> bool:
        gap = Substitution({INDEX: S(at)})(term) - Substitution({})(value)
        return bool(sympy.expand(gap) != 0 if gap.free_symbols else sign(gap))

    with suppress_undecided(SmoothintError):
        return not any(
            differs(*pair) for pair in enumerate(family.early_values, family.first_index)
        )
    return False
