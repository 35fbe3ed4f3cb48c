import random
from fractions import Fraction

import pytest

import smoothint_sym as si

TRUE = [
    r"\lim_{N\to\infty} I(N) = 0",
    "abs(S(N)) ~ 1/(2N)",
    "Gamma(n+1/2) ~ n!/sqrt(n)",
    "limit(sqrt(n^2+n) - n, n, inf) = 1/2",
    "limit(n!^(1/n)/n, n, inf) = 1/e",
    "limit(sum(1/(n+k), k=1..n), n, inf) = log(2)",
    "limit(floor(pi*n)/n, n, inf) = pi",
    "2 < limit((1+1/n)^n, n, inf) < 3",
    "limit(H_n, n, inf) = inf",
    "limit(sin(n) - n, n, inf) = -inf",
    "sum(1/k, k=1..inf) = inf",
    "log(n) = o(n^0.001)",
    "sum(k, k=1..n) = n(n+1)/2 + o(2^-n)",
    "limit((1+x/n)^n, n, inf) = exp(x)",
    "limit(n*(x^(1/n) - 1), n, inf) = log(x)",
    "limit(n*erf(x/n), n, inf) = 2*x/sqrt(pi)",
]
FALSE = [
    ("I(N) = O(0.99^N)", "I(N) ~"),
    ("limit(H_n, n, inf) = 3", "= inf"),
    ("limit((1+1/n)^n, n, inf) = 2.718281828", "= e"),
    ("limit((-1)^n, n, inf) = 1", "along odd N to -1"),
    ("limit(sin(n) + 2, n, inf) = 2", "subsequence"),
    ("limit(n*sin(n), n, inf) = inf", "subsequence"),
    ("S(N) ~ 1/(2N)", "no limit"),
    ("H_n ~ 2 log(n)", "1/2"),
    ("sin(n)/n = o(1/n)", "not o(1/N)"),
    ("1/n = O((1 + (-1)^n)/n)", "odd"),
    ("n! = sqrt(2 pi n) (n/e)^n (1 + O(1/n^2))", "not bounded"),
    ("sum(1/k^2, k=1..inf) = inf", "pi^2/6"),
]


@pytest.mark.parametrize("statement", TRUE)
def test_proved(statement):
    assert si.check(statement).verdict == "proved"


@pytest.mark.parametrize(("statement", "witness"), FALSE)
def test_refuted_with_the_true_limit_or_order(statement, witness):
    found = si.check(statement)
    assert found.verdict == "refuted" and witness in " ".join(found.argument)


@pytest.mark.parametrize(
    "statement",
    [
        "H_n = log(n) + EulerGamma + O(1/n)",
        "n! = sqrt(2 pi n) (n/e)^n (1 + O(1/n))",
        "100*sin(n)/n + 10^6/n^2 = O(-1/n)",
        "sin(n^2) = O(1)",
        "S(N) = O(1/N)",
        "1/(n-7) = O(1/n)",
    ],
)
def test_a_proved_order_is_an_inequality_that_check_proves(statement):
    found = si.check(statement)
    assert found and found.constant in found.inequality + "1"
    assert si.check(found.inequality, start=found.settled_from)


def test_a_bound_alone_refutes_nothing():
    assert si.check("sin(n^2) = o(1)").verdict == "undecided"
    assert si.check("limit(n*pi - floor(n*pi), n, inf) = 1/2").verdict == "undecided"


def test_waves_that_cancel_on_each_class_do_not_oscillate():
    assert si.check("limit(cos((1+pi)*n) - (-1)^n*cos(n), n, inf) = 0").verdict != "refuted"


def test_limits_of_rational_functions_are_the_ratios_of_their_leading_coefficients():
    draw = random.Random(23)
    for _ in range(20):
        a, b, c, d = (draw.randint(1, 9) for _ in range(4))
        ratio = f"({a}n^2 - {b}n + (-1)^n)/({c}n^2 + {d})"
        assert si.check(f"limit({ratio}, n, inf) = {Fraction(a, c)}")
        assert si.check(f"{ratio} = {a}/{c} + O(1/n)")
        assert si.check(f"{ratio} = {a}/{c} + o(1/n)").verdict == "refuted"


def test_on_a_range_an_order_is_claimed_at_each_point():
    family = si.family("general", alpha="(-1,1)", beta=1, gamma="(0,inf)")
    assert si.check("tail(N) = O(1/N^gamma)", family)
    found = si.check("tail(N) = O(1/N)", family)
    assert found.verdict == "refuted" and Fraction(found.parameters["gamma"]) < 1


@pytest.mark.parametrize(
    ("statement", "side", "verdict"),
    [
        ("limit(erf(n*x), n, inf) = 1", "(0,inf)", "proved"),
        ("limit(erf(n*x), n, inf) = 1", "[0,2]", "refuted"),
        ("limit(acosh(n*x) - log(n), n, inf) = log(2*x)", "[1,2]", "proved"),
        ("limit(acosh(n*x) - log(n), n, inf) = log(x)", "[1,2]", "refuted"),
        ("limit(n*zeta(2, n+x), n, inf) = 1", "[0,inf)", "proved"),
        ("limit(n*(digamma(n+x) - log(n)), n, inf) = x - 1/2", "(0,inf)", "proved"),
        ("erfc(N*x) = o(1/N^3)", "[1,2]", "proved"),
    ],
)
def test_a_function_of_a_growing_argument_is_expanded_on_a_range(statement, side, verdict):
    assert si.check(statement, si.family("paper", x=side)).verdict == verdict


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("H_n <= log(n) + O(1)", "f = g + O(h)"),
        ("n = exp(O(1))", "added or multiplied"),
        ("N < inf", "only a limit"),
        ("H_n ≈ log(n)", "≈"),
    ],
)
def test_refusals(cli, statement, named):
    assert cli("check", statement).is_refusal(named)
