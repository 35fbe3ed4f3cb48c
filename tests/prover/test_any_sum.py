"""Whatever has values can be checked on a finite range, and "undecided" says what is known."""

import math
from fractions import Fraction

import mpmath
import pytest

import smoothint_sym as si

RAMANUJAN = "2*sqrt(2)/9801*sum((4k)!*(1103+26390k)/(k!^4*396^(4k)), k=0..inf) = 1/pi"


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("sum((k/n)^n, k=1..n)", lambda n: sum(Fraction(k, n) ** n for k in range(1, n + 1))),
        ("sum(n/N, N=1..n)", lambda n: sum(Fraction(n, k) for k in range(1, n + 1))),
        ("sum(k^2, k=-n..-1)", lambda n: sum(k * k for k in range(1, n + 1))),
        ("sum(k, k=1..n/2)", lambda n: sum(range(n // 2 + 1))),
        ("prod(k - 7/2, k=1..n)", lambda n: math.prod(k - Fraction(7, 2) for k in range(1, n + 1))),
        ("prod(k^2 - n, k=1..n)", lambda n: math.prod(k * k - n for k in range(1, n + 1))),
        (
            "sum(sum(1/(j+k+n), j=1..k), k=1..n)",
            lambda n: sum(Fraction(1, j + k + n) for k in range(1, n + 1) for j in range(1, k + 1)),
        ),
        (
            "sum(prod(j/(2j-1), j=1..k), k=1..n)",
            lambda n: sum(
                math.prod(Fraction(j, 2 * j - 1) for j in range(1, k + 1)) for k in range(1, n + 1)
            ),
        ),
    ],
)
def test_values_against_exact_arithmetic(cli, text, exact):
    for n in (1, 4, 7):
        assert Fraction(cli("eval --exact", text, n).out.strip()) == exact(n)


def test_the_index_of_a_sum_does_not_capture_the_variable():
    assert si.check(r"\sum_{N=1}^{n} n/N = n").counterexample == 2


def test_an_inner_sum_that_splits_gives_the_outer_one_a_term():
    assert si.check("sum(sum(1/2^(i+j), j=1..inf), i=1..inf) = 1")


def test_a_finite_range_is_decided():
    assert si.check("sum((k/n)^n, k=1..n) < 2", stop=60)
    sums = (sum(Fraction(k, n) ** n for k in range(1, n + 1)) for n in range(1, 61))
    least = next(n for n, total in enumerate(sums, 1) if total >= Fraction(155, 100))
    assert si.check("sum((k/n)^n, k=1..n) < 1.55").counterexample == least


def test_undecided_says_how_far_it_holds():
    found = si.check("floor(sqrt(N)+sqrt(N+1)) = floor(sqrt(4N+2))")
    assert found.verdict == "undecided" and found.to_dict()["checked_to"] >= 1000
    assert "not a proof" in str(found) and "not a proof" in found.summary()


def test_undecided_says_to_how_many_digits_the_sides_agree():
    found = si.check(RAMANUJAN)
    assert found.verdict == "undecided" and found.to_dict()["agreeing_digits"] >= 100
    assert si.check(f"{RAMANUJAN} + 10^-200").agreeing_digits in (None, *range(200))


def test_a_failure_after_an_open_tie_is_still_found():
    found = si.check(f"{RAMANUJAN} + floor(N/9)")
    assert found.counterexample == 9 and "smaller N" in found.reason


def test_a_statement_without_n_is_one_fact():
    assert "N" not in str(si.check("pi < 22/7")) + str(si.check("pi < 3"))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("sum(1/k^2, k=1..inf)", lambda: mpmath.pi**2 / 6),
        ("zeta(3)", lambda: +mpmath.apery),
        (r"\prod_{k=1}^{\infty} (1 + 1/k^2)", lambda: mpmath.sinh(mpmath.pi) / mpmath.pi),
        (r"\lim_{n\to\infty} (H_n - \ln n)", lambda: +mpmath.euler),
    ],
)
def test_eval_takes_any_constant(cli, text, value):
    with mpmath.workdps(50):
        expected = mpmath.nstr(value(), 30, strip_zeros=False)
    assert cli("eval --digits 30", text).out.strip() == expected
    assert str(si.evaluate(text, 30)) == expected


def test_eval_takes_each_name_of_a_quantity(cli):
    assert len({cli("eval", name, 5).out for name in ("S", "sum", "partial-sum", "S(N)")}) == 1
    assert cli("eval total --family 1/n^2").out == cli("eval S inf --family 1/n^2").out


@pytest.mark.parametrize(
    ("text", "named"),
    [("S", "needs N"), ("1/N", "holds N"), ("x+1", "value for 'x'"), ("limit(n, n, inf)", "inf")],
)
def test_eval_refusals(cli, text, named):
    assert cli("eval", text).is_refusal(named)
