"""aₙ, S(N), the tail and the total of a family, as lazy real numbers."""

from smoothint_sym.exact.real import Real
from smoothint_sym.numeric import exact
from smoothint_sym.numeric.sums import sums_of
from smoothint_sym.series.family import Family, constant_part, require_convergent


def coefficient(family: Family, n: int) -> Real:
    sums = sums_of(family)
    return Real(lambda: sums.coefficient(n), lambda: exact.coefficient(family, n))


def partial_sum(family: Family, n: int) -> Real:
    sums = sums_of(family)
    return Real(lambda: sums.partial_sum(n), lambda: exact.partial_sum(family, n))


def has_total(family: Family) -> bool:
    """Whether the series converges, for a caller that can do without knowing.

    It is False for a term without an expansion, of which only finite sums are known.
    """
    return all(term.has_expansion for term in family.terms) and family.converges


def total(family: Family) -> Real:
    require_convergent(family)
    return Real(sums_of(family).constant, lambda: constant_part(family))


def tail(family: Family, n: int) -> Real:
    """The sum over indices above n, accurate relative to itself however small it is."""
    require_convergent(family)
    sums = sums_of(family)
    return Real(lambda: sums.remainder(n), lambda: exact.tail(family, n))


BY_NAME = {"a": coefficient, "S": partial_sum, "tail": tail}
