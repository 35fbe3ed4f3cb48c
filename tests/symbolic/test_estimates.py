"""Expansions in powers of N, and expansions and bounds with parameters, against certified sums."""

import random
from fractions import Fraction

import pytest
import sympy
from sympy import EulerGamma, Rational, log, sqrt

import smoothint_sym as si

N = si.N
TERMS = [
    "x^n/n!",
    "(-1)^n/(n+a)",
    "1/(n+a)^2",
    "1/(n^2+a^2)",
    "1/(n+a)^p",
    "x^n/(n+a)^p",
    "binomial(a,n)*x^n",
    "(-1)^n*x^(2n+1)/(2n+1)!",
    "(n+a)*x^n/(n+2)",
    "(-1)^n*n/(n^2+a^2)",
    "(n+3)/((n+a)^2*(n+1))",
    "(x^n + a*(-1)^n)/n^p",
    "x^n*H_n",
    "cos(n*a)/n",
    "(-1)^n*rf(a,n)/(n+3)!",
    "1/(n*log(n)^p)",
]


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("1/n", log(N) + EulerGamma + 1 / (2 * N) - 1 / (12 * N**2)),
        (
            "1/sqrt(n)",
            2 * sqrt(N)
            + sympy.zeta(Rational(1, 2))
            + 1 / (2 * sqrt(N))
            - N ** -Rational(3, 2) / 24,
        ),
        ("n", N * (N + 1) / 2),
    ],
)
def test_expansions_in_powers_of_n(term, expected):
    assert si.formulas(term).get("asymptotic", powers_of="N").expression == expected


def test_the_exact_tail_replaces_a_longer_bound():
    assert si.formulas("n^2/2^n").remainder_bound == (N**2 + 4 * N + 6) / 2**N


def test_the_inverse_keeps_the_constant_of_log_n():
    family = si.family("1/(n*log(2*n)^2)")
    y = str(si.Encoding(family).integral(10**6, digits=30))
    assert float(si.evaluate(si.formulas(family)["asymptotic-inverse"], 10, y=y)) == pytest.approx(
        10**6, rel=1e-5
    )


@pytest.mark.parametrize(
    "term", [pytest.param(x, marks=[pytest.mark.slow] * (k > 1)) for k, x in enumerate(TERMS)]
)
def test_estimates_with_parameters_hold_where_they_say(term):
    first = 2 if "log" in term else 1
    family, draw, checked = si.family(term, first_index=first), random.Random(term).randint, 0
    found = {"asymptotic": si.formulas(family).get("asymptotic", powers_of="N")}
    for name in ("remainder-bound", "remainder-lower-bound", "asymptotic-error"):
        options = {"powers_of": "N"} if "error" in name else {}
        try:
            found[name] = si.formulas(family).get(name, **options)
        except si.SmoothintError as error:
            assert name != "remainder-bound", error
    for side in (1, -1, 1):
        pool = {
            "x": side * draw(2, 8),
            "a": side * draw(1, 9) if side < 0 else draw(1, 29),
            "p": draw(12, 35),
        }
        values = {key: Fraction(pool[key], 10) for key in family.free_parameters}
        member = si.family(family, **values)
        for n in (first, 4, 25):
            at = {}
            for name, formula in found.items():
                try:
                    at[name] = si.evaluate(formula, 50, N=n, **values).mpf
                except si.SmoothintError as error:
                    assert "holds only if" in str(error)
            size, checked = abs(si.tail(member, n, 50).mpf), checked + len(at)
            assert at.get("remainder-lower-bound", 0) <= size <= at.get("remainder-bound", size)
            if "asymptotic" in at:
                miss = abs(at["asymptotic"] - si.partial_sum(member, n, 50).mpf)
                assert miss <= at.get("asymptotic-error", miss) + 1e-15 * size + 1e-45
                assert n < 25 or miss <= 0.05 * size + 1e-45
    assert checked >= 9
