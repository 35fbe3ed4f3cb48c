"""What the claims on recovering N share: the paper's examples, gaps, and how S moves."""

import sympy

from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.encoding.decoding.gaps import smallest_gap
from smoothint_sym.exact.real import Real
from smoothint_sym.prover.rates import class_rates
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.cross_checked import CrossChecked
from smoothint_sym.verification.records import Cause

SMALL_TABLE, SMALL_EPSILON = 10, sympy.Rational(1, 1000)  # the example of §5.3
OBSERVED, TOLERANCE, ANSWER = sympy.Rational(28, 1000), sympy.Rational(5, 1000), 8  # that of §7.4


def closest(case: Case, n_max: int) -> tuple[tuple[int, int], Real]:
    """The two N up to n_max with the closest integrals, and their distance."""
    pair, size = smallest_gap(case.family, n_max)
    distance = abs(case.I(pair[0]) - case.I(pair[1]))
    assert isinstance(distance, CrossChecked)
    return pair, CrossChecked(size * case.code.scale, distance.in_mpmath)


def lookup_advice(case: Case, n_max: int) -> str:
    (m, n), gap = closest(case, n_max)
    if gap.sign() == 0:
        return f"No `ε` can work, as `I({m}) = I({n})`."
    return f"For `N ≤ {n_max}`, look the observed value up with `ε` up to about {case.text(gap)}."


def sum_scales(family: Family) -> list[Scale]:
    """The order of S(N) for large N, on each residue class where it is not zero."""
    return [rate.scale for rate in class_rates(Series("S", family))]


def limit_cause(case: Case) -> Cause | None:
    """Why I(N) does not tend to 0, if it does not."""
    if not case.family.converges:
        return Cause.DIVERGENCE
    return None if case.tends_to_zero else Cause.LIMIT
