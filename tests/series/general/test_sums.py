"""Sums of general terms, against values that do not come from the certified route."""

import json
from pathlib import Path

import mpmath
import pytest
from random_terms import check_against_added_terms, check_against_mpmath

import smoothint_sym as si
from smoothint_sym.deadline import time_budget
from smoothint_sym.errors import TimeLimitError

MP = mpmath.MPContext()
FAR = 10**1000
# Each value was computed by both PARI/GP and mpmath.
ROWS = json.loads((Path(__file__).parents[1] / "series-values.json").read_text())


def assert_digits(value, expected, digits):
    with MP.workdps(digits + 20):
        wanted = MP.mpf(expected(MP) if callable(expected) else expected)
        assert abs(MP.mpf(value.mpf) / wanted - 1) < MP.mpf(10) ** -digits


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['quantity']} {row['term']}")
def test_computed_values(row):
    quantity = si.tail if row["quantity"] == "tail" else si.partial_sum
    value = quantity(si.family(row["term"], first_index=row["first_index"]), row["n"], 40)
    assert_digits(value, row["value"], min(38, len(row["value"].partition("e")[0]) - 6))


def ramanujan(m, n):
    """The sum of binomial(2k, k)/4^k over 0 <= k <= n."""
    return (2 * n + 1) * m.exp(m.loggamma(n + m.mpf(0.5)) - m.loggamma(n + 1)) / m.sqrt(m.pi)


# The term, the first and the last index, and the sum by telescoping or by a classical formula.
KNOWN = [
    ("1/log(n) - 1/log(n+1)", 2, "inf", lambda m: 1 / m.log(2)),
    ("log(1+2/(2n+1))/(log(2n+1)*log(2n+3))", 1, "inf", lambda m: 1 / m.log(3)),
    ("log(log(n+1)/log(n))", 2, FAR, lambda m: m.log(m.log(FAR) / m.log(2))),
    ("(-1)^n*(1/log(2n) + 1/log(2n+2))", 1, "inf", lambda m: -1 / m.log(2)),
    ("(n+1)/log(n+1) - n/log(n)", 2, 10**40, lambda m: 10**40 / m.log(10**40) - 2 / m.log(2)),
    ("1/(n*log(n)^2)", FAR, "inf", lambda m: 1 / m.log(FAR)),
    ("1/log(n)", 2, FAR, lambda m: m.li(FAR)),
    ("sin(n/10^6)/n", 1, "inf", lambda m: (m.pi - m.mpf("1e-6")) / 2),
    ("0.999999^n*harmonic(n)", 1, "inf", lambda m: m.log(10**6) * 10**6),
    ("1.000001^n*(1.000001*log(n+1) - log(n))", 1, 10**7,
     lambda m: m.mpf("1.000001") ** (10**7 + 1) * m.log(10**7 + 1)),
    ("log(n+10^9)/(n+10^9)^2", 1, "inf", lambda m: (m.log(10**9) + 1) / 10**9
     - m.log(10**9) / (2 * 10**18) + (2 * m.log(10**9) - 1) / (12 * 10**27)),
    ("exp(-sqrt(n)) - exp(-sqrt(n+1))", 10**6, "inf", lambda m: m.exp(-1000)),
    ("exp(sqrt(n)) - exp(sqrt(n-1))", 1, 10**20, lambda m: m.exp(10**10)),
    ("exp(-(n-10^9)^2/10^6)", 1, "inf", lambda m: 1000 * m.sqrt(m.pi)),
    ("(-1)^n/(n+(-1)^n)", 2, "inf", lambda m: m.log(2) - 1),
    ("1/(n^2*(2+(-1)^n))", 1, "inf", lambda m: 5 * m.pi**2 / 36),
    ("sin(n+1/n) - sin(n+1+1/(n+1))", 1, 10**12, lambda m: m.sin(2)
     - m.sin(10**12 + 1 + m.mpf(1) / (10**12 + 1))),
    ("(-1000)^n/n!", 0, "inf", lambda m: m.exp(-1000)),
    ("10^(4n)/n!", 0, "inf", lambda m: m.exp(10**4)),
    ("1/(n+1000)! - 1/(n+1001)!", 0, "inf", lambda m: 1 / m.factorial(1000)),
    ("n!", 1, 10**40, lambda m: m.factorial(10**40)),
    ("binomial(2n,n)/4^n", 0, 10**9, lambda m: ramanujan(m, 10**9)),
    ("harmonic(n)/n^2", 1, "inf", lambda m: 2 * m.zeta(3)),
    ("n^50*log(n)", 1, 3000, lambda m: m.fsum(k**50 * m.log(k) for k in range(1, 3001))),
    ("log(n)", 10**6, 10**30, lambda m: m.loggamma(10**30 + 1) - m.loggamma(10**6)),
    ("(-1)^n*log(n)/n", 1, "inf", lambda m: m.euler * m.ln2 - m.ln2**2 / 2),
    ("(-1)^n*log(n)^2/sqrt(n)", 1, "inf", lambda m: -m.diff(m.altzeta, 0.5, 2)),
    ("cos(n)/n^2", 2, "inf", lambda m: m.pi**2 / 6 - m.pi / 2 + 0.25 - m.cos(1)),
    ("binomial(3,n) + 1/n^2", 1, "inf", lambda m: 7 + m.zeta(2)),
    ("Gamma(1/n)/(Gamma(1+1/n)*n^3)", 1, "inf", lambda m: m.zeta(2)),
    ("binomial(5,n)", 0, "inf", lambda m: 32),
]  # fmt: skip


@pytest.mark.parametrize(("term", "first", "last", "value"), KNOWN, ids=[row[0] for row in KNOWN])
def test_known_sums(term, first, last, value):
    assert_digits(si.partial_sum(si.family(term, first_index=first), last, 25), value, 24)


@pytest.mark.parametrize(
    ("term", "value"),
    [
        ("1/n - log(1+1/n)", lambda m: m.euler),
        ("binomial(2n,n)/(4^n*n)", lambda m: 2 * m.ln2),
        ("(-1)^n*log(1+1/n)", lambda m: m.log(2 / m.pi)),
    ],
)
def test_many_digits(term, value):
    assert_digits(si.total(term, 250), value, 249)


@pytest.mark.parametrize(
    ("term", "converges"),
    [
        ("1/(n*log(n)*log(log(n)))", False),
        ("1/(n*log(n)*log(log(n))^2)", True),
        ("n^(-1-1/n)", False),
        ("(-1)^n/(sqrt(n)+(-1)^n)", False),
        ("(-1)^n/log(2n)", True),
        ("(-1)^n*log(2n)/log(3n)", False),
        ("1/(n^10+sqrt(n))", True),
    ],
)
def test_convergence(term, converges):
    assert si.family(term, first_index=3).converges is converges


def test_terms_that_are_zero_sum_to_zero():
    assert str(si.tail("binomial(5,n)", 5)) == str(si.total("sin(pi*n)*log(n)")) == "0"


def test_repeated_tails_keep_every_digit():
    for n in range(5000, 8000, 499):
        with MP.workdps(50):
            assert_digits(si.tail("log(n)/n^3", n, 30), -MP.zeta(3, n + 1, 1), 29)
            wave = MP.expj(n + 1) / (1 - MP.expj(1) * 0.999) * MP.mpf(0.999) ** (n + 1)
            assert_digits(
                si.tail(f"({(0.999).as_integer_ratio()[0]}/2^53)^n*sin(n)", n), wave.imag, 19
            )


@pytest.mark.parametrize("seed", range(1, 16))
def test_remainders_differ_by_the_terms_between(seed):
    check_against_added_terms(seed)


@pytest.mark.parametrize("seed", range(1, 7))
def test_mpmath_agrees(seed):
    assert check_against_mpmath(seed)


def test_more_than_ten_thousand_digits():
    with MP.workdps(12_050):
        assert_digits(si.total(si.family("1/n!", first_index=0), 12_000), +MP.e, 11_999)
        assert_digits(si.total("1/(n*2^n)", places=12_000), +MP.ln2, 11_999)
        assert_digits(si.coefficient("1/sqrt(n)", 2, 12_000), MP.sqrt(0.5), 11_999)


@pytest.mark.parametrize("term", ["log(n)/n^2", "1/Gamma(n+1/3)", "zeta(5)/2^n", "2^-n + n^-1.5"])
def test_other_terms_are_refused_that_many(term):
    with pytest.raises(si.SmoothintError, match=r"out of reach for the term .* at most 10,000"):
        si.total(term, 10_001)


def test_a_sum_out_of_reach_is_refused_by_name():
    with pytest.raises(si.UndecidedError, match=r"log\(n \+ 1\).* known only by quadrature"):
        si.total("1/(n^2*log(n+1))", 5000)


def test_a_deadline_ends_a_quadrature():
    family = si.family("1/(n^3*log(n+1))")
    with pytest.raises(TimeLimitError), time_budget(0.1):
        si.total(family, 1500)
