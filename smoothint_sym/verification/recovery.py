"""What the claims about decoding share: the paper's figures, and witnesses for gaps."""

from collections.abc import Sequence

import sympy
from sympy import Expr

from smoothint_sym.encoding.decoding.gaps import smallest_gap
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.prover.estimate import Scale
from smoothint_sym.prover.expression import Series
from smoothint_sym.prover.runs import Run, sign_runs
from smoothint_sym.series.family import Family
from smoothint_sym.verification.case import Case

SMALL_TABLE, SMALL_EPSILON = 10, sympy.Rational(1, 1000)  # the example of §5.3
OBSERVED, TOLERANCE, ANSWER = sympy.Rational(28, 1000), sympy.Rational(5, 1000), 8  # that of §7.4


def shown(number: Real | Expr, digits: int = 6) -> str:
    return decimal_text(Real.of(number), digits)


def listed(numbers: Sequence[object], most: int = 8) -> str:
    """The numbers in a sentence, cut short after ``most``."""
    more = f" and {len(numbers) - most} more" if len(numbers) > most else ""
    return ", ".join(map(str, numbers[:most])) + more


def closest(case: Case, n_max: int) -> tuple[tuple[int, int], Real]:
    """The two N up to n_max with the closest integrals, and their distance by both routes."""
    pair, size = smallest_gap(case.family, n_max)
    return pair, Real.of(0) if size.sign() == 0 else abs(case.I(pair[0]) - case.I(pair[1]))


def lookup_advice(case: Case, n_max: int) -> str:
    (m, n), gap = closest(case, n_max)
    if gap.sign() == 0:
        return f"No `ε` can work, as `I({m}) = I({n})`."
    return f"For `N ≤ {n_max}`, look the observed value up with `ε` up to about {shown(gap)}."


def sum_runs(family: Family) -> list[Run]:
    """The signs of S(N) for all N >= 1."""
    return [run for parity in (0, 1) for run in sign_runs(Series("S", family), parity)]


def sum_scales(family: Family) -> list[Scale | None]:
    """The order of S(N) on each parity class for large N; None where it is zero."""
    return [run.reason.leader for run in sum_runs(family) if run.last is None and run.reason]
