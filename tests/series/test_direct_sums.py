"""Sums that are found by adding values: of terms without an expansion, and of those that end."""

import math
from contextlib import contextmanager
from fractions import Fraction
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest

import smoothint_sym as si
from smoothint_sym import progress

IRREGULAR = {
    "sin(n^2)/n^2": lambda n: mpmath.sin(n**2) / n**2,
    "tan(n)": mpmath.tan,
    "sin(2^n)": lambda n: mpmath.sin(2**n),
    "sin(n!)/n": lambda n: mpmath.sin(math.factorial(n)) / n,
    "(-1)^floor(sqrt(n))/n": lambda n: mpmath.mpf((-1) ** math.isqrt(n)) / n,
}


def agrees(value, true):
    lower, upper = value.enclosure
    return lower <= true <= upper and upper - lower < abs(true) * 1e-20


@pytest.mark.parametrize("formula", IRREGULAR)
@mpmath.workdps(60)
def test_a_term_without_an_expansion_is_added_up(formula):
    for last in (600, 10, 256, 257):  # in any order, and on both sides of a remembered sum
        true = mpmath.fsum(map(IRREGULAR[formula], range(1, last + 1)))
        assert agrees(si.partial_sum(formula, last), true)


def test_mpmath_adds_such_a_term_too():
    assert si.partial_sum("sin(n^2)", 500, engine="mpmath") == si.partial_sum("sin(n^2)", 500)


def test_a_table_of_such_a_term():
    rows = list(si.table("sin(n^2)/n^2", range(1, 700), columns=["S"], digits=20))
    assert rows[-1][1] == str(si.partial_sum("sin(n^2)/n^2", 699))


@pytest.mark.parametrize("quantity", [si.total, lambda family: si.tail(family, 10)])
def test_its_total_is_refused_with_the_cause(quantity):
    with pytest.raises(si.UndecidedError, match=r"'sin\(n\^2\)'.*only its finite sums"):
        quantity("sin(n^2)/n^2")


def test_too_many_terms_are_refused_at_once():
    with pytest.raises(si.UndecidedError, match="at most 10,000,000"):
        si.partial_sum("sin(n^2)/n^2", 10**7 + 1)


def test_a_late_index_without_a_value_is_named_and_nothing_is_proved_past_it():
    formula = "sqrt(sin(n^2)+0.9999999)"
    assert si.partial_sum(formula, 13602) > 0
    with pytest.raises(si.SmoothintError, match="no value at n = 13603"):
        si.partial_sum(formula, 13603)
    assert si.check("S(N+1) - S(N+1) = 0", family=formula, time_limit=1).verdict != "proved"


def test_a_long_sum_reports_its_progress():
    seen = []

    @contextmanager
    def bar(total, unit):
        seen.append((total, unit))
        yield SimpleNamespace(update=seen.append)

    with progress.shown_by(bar):
        si.partial_sum("cos(n^3)", 1024)
    assert seen == [(1024, "terms"), 256, 256, 256, 256]


@pytest.mark.slow
def test_a_million_terms():
    true = math.fsum(math.sin(n * n) / (n * n) for n in range(1, 10**6 + 1))
    assert float(si.partial_sum("sin(n^2)/n^2", 10**6)) == pytest.approx(true, rel=1e-14)


@pytest.mark.parametrize(("top", "last"), [(10**4, 1000), (10**6, 1000), (10**9, 300), (700, 650)])
def test_the_first_terms_of_a_long_row_of_binomials(top, last):
    true = sum(math.comb(top, n) for n in range(1, last + 1))
    assert abs(si.partial_sum(f"binomial({top},n)", last) / true - 1) < 1e-19


def test_the_last_terms_of_a_row_of_binomials():
    true = sum(math.comb(2000, n) for n in range(1401, 2001))
    assert abs(si.tail("binomial(2000,n)", 1400) / true - 1) < 1e-19
    assert si.tail("binomial(2000,n)", 2000) == 0


@pytest.mark.parametrize("top", [5, 1000])
def test_a_terminating_series_that_cancels_is_exactly_zero(top):
    assert str(si.total(si.family(f"(-1)^n*binomial({top},n)", first_index=0))) == "0"


def test_a_terminating_series_of_rising_factorials():
    family = si.family("rf(253,n)*rf(-248,n)/(rf(254,n)*n!*2^n)", first_index=0)
    terms = (Fraction(253 * math.comb(248, n), (253 + n) * (-2) ** n) for n in range(249))
    assert si.exact_value(family, "S", "inf") == (true := sum(terms))
    assert abs(si.total(family) / true - 1) < 1e-19


def test_a_sum_far_below_its_total():
    true = sum(Fraction(3000**n, math.factorial(n)) for n in range(1, 201))
    assert abs(si.partial_sum("3000^n/n!", 200) / true - 1) < 1e-19


def test_many_indices_at_once():
    singly = [si.partial_sum("1/n^2", n, 8) for n in (1, 2, 3, 4)]
    assert si.partial_sum("1/n^2", range(1, 5), 8) == singly
    assert si.partial_sum("1/n^2", np.array([[1, 2], [3, 4]]), 8).tolist() == [
        singly[:2],
        singly[2:],
    ]
    assert si.partial_sum("1/n^2", np.int64(4), 8) == singly[3]
    assert si.tail("2^-n", [1, "inf"]) == [Fraction(1, 2), 0]
    with pytest.raises(si.SmoothintError, match="at most 1,000,000 values"):
        si.coefficient("1/n", range(10**18))
