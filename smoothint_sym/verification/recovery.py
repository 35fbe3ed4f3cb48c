"""What the claims on recovering N share: the paper's examples, gaps, and how S moves."""

import sympy

from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.encoding.decoding.gaps import smallest_gap
from smoothint_sym.exact.real import Real
from smoothint_sym.language.expression import Expression
from smoothint_sym.prover.rates import class_rates
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.records import Cause
from smoothint_sym.verification.twofold import Twofold

SMALL_TABLE, SMALL_EPSILON = 10, sympy.Rational(1, 1000)  # the example of §5.3
OBSERVED, TOLERANCE, ANSWER = sympy.Rational(28, 1000), sympy.Rational(5, 1000), 8  # that of §7.4


def closest(case: Case, n_max: int) -> tuple[tuple[int, int], Real]:
    """The two N up to n_max with the closest integrals, and their distance."""
    pair, size = smallest_gap(case.family, n_max)
    distance = abs(case.I(pair[0]) - case.I(pair[1]))
    assert isinstance(distance, Twofold)
    return pair, Twofold(size * case.code.scale, distance.in_mpmath)


def lookup_advice(case: Case, n_max: int) -> str:
    (m, n), gap = closest(case, n_max)
    if gap.sign() == 0:
        return f"No `ε` can work, as `I({m}) = I({n})`."
    return f"For `N ≤ {n_max}`, look the observed value up with `ε` up to about {case.text(gap)}."


def shrinking(family: Family) -> Expression:
    """|S(N)| - |S(N+1)|."""
    return abs(Series("S", family)) - abs(Series("S", family, 1))


def crossing(family: Family) -> Expression:
    """S(N)·S(N+1): negative exactly where the linear map crosses zero inside (N, N+1)."""
    return Series("S", family) * Series("S", family, 1)


def sum_scales(family: Family) -> list[Scale]:
    """The order of S(N) for large N, on each residue class where it is not zero."""
    return [rate.scale for rate in class_rates(Series("S", family))]


def turns(family: Family) -> tuple[int, int] | None:
    """The first row at which the table of I falls and the first at which it rises, if both do."""
    terms, second = Series("a", family), family.first_index + 1
    falls, rises = (first_exception(terms, signs, second) for signs in ((0, 1), (-1, 0)))
    return None if falls is None or rises is None else (falls, rises)


def limit_cause(case: Case) -> Cause | None:
    """Why I(N) does not tend to 0, if it does not."""
    if not case.family.converges:
        return Cause.DIVERGENCE
    return None if case.tends_to_zero else Cause.LIMIT
