import pickle
import random
from contextlib import suppress
from fractions import Fraction

import pytest

import smoothint_sym as si
from smoothint_sym.language.functions import FUNCTIONS


@pytest.mark.parametrize(
    ("statement", "conditions"),
    [
        ("sum(x^k, k=0..N) = (x^(N+1)-1)/(x-1)", ["x ≠ 1"]),
        ("(x-1)*sum(x^k, k=0..N) = x^(N+1)-1", []),
        ("sum(k*x^(k-1), k=1..N) = (1-(N+1)*x^N+N*x^(N+1))/(1-x)^2", ["x ≠ 1"]),
        ("sum(sin((2k-1)*x), k=1..N) = sin(N*x)^2/sin(x)", ["sin(x) ≠ 0"]),
        ("sum(a+k*d, k=0..N) = (N+1)*(2a+N*d)/2", []),
        ("sum(log(k+c+1) - log(k+c), k=1..N) = log((N+c+1)/(c+1))", None),
        ("sum(1/((k+c)(k+c+1)), k=1..N) = N/((c+1)(N+c+1))", None),
        ("prod(1+x^(2^k), k=0..N) = (1-x^(2^(N+1)))/(1-x)", ["x ≠ 1"]),
        ("prod(x^k, k=1..N) = x^(N(N+1)/2)", []),
        ("sum(x^k/k!, k=0..inf) = exp(x)", []),
        ("sum(x^k, k=N..inf) = x^N/(1-x)", ["x ≠ 1", "|x| < 1"]),
        ("sum(binomial(N,k)*x^k*y^(N-k), k=0..N) = (x+y)^N", []),
        ("N*x/x = N", ["x ≠ 0"]),
        ("N*x*sinc(x) = N*sin(x)", []),
        ("sum(1/k^s, k=1..N) = zeta(s) - zeta(s, N+1)", None),
        ("sum(sum(x^j, j=0..k), k=0..N) = (N+1)/(1-x) - x*(1-x^(N+1))/(1-x)^2", ["x ≠ 1"]),
        ("sum(tan(x/2^k)/2^k, k=1..N) = cot(x/2^N)/2^N - cot(x)", None),
        ("sum(x^k, k=-N..N) = (x^(N+1) - x^(-N))/(x-1)", None),
        ("sum(x^k, k=N..2N) = x^N*(1 - x^(N+1))/(1-x)", ["x ≠ 1"]),
        ("prod(k+x, k=1..N) = Gamma(N+x+1)/Gamma(x+1)", None),
        ("cosh(acosh(N+x)) = N+x", None),
        ("fibonacci(N+m+2) = fibonacci(N+m+1) + fibonacci(N+m)", ["m whole"]),
    ],
)
def test_an_identity_is_proved_where_both_sides_have_a_value(statement, conditions):
    found = si.check(statement)
    assert found.verdict == "proved"
    assert conditions is None or found.conditions == conditions
    assert pickle.loads(pickle.dumps(found)).to_dict() == found.to_dict()


@pytest.mark.parametrize(
    "statement",
    [
        "sqrt(x^2)*N = x*N",
        "(x^2)^(N/2) = x^N",
        "(x^2)^p*N = x^(2p)*N",
        "sum(x^k, k=0..N) = (x^N-1)/(x-1)",
        "1 + N*x <= (1+x)^N",
        "sum(abs(k-x), k=1..N) = abs(N*(N+1)/2 - N*x)",
    ],
)
def test_a_false_statement_is_refuted_at_a_point_that_confirms_it(statement):
    found = si.check(statement)
    assert found.verdict == "refuted"
    there = si.family("paper", **{name: (x, x) for name, x in found.parameters.items()})
    assert si.check(statement, there, stop=found.counterexample).verdict == "refuted"


@pytest.mark.parametrize(
    "statement",
    [
        "N*sinc(x) < N",
        "sum(sinc(x), k=1..N) < N",
        "N*sinc(x)*y^2 < N*y^2 + x^2",
        "N*acot(x) < N*pi/2",
        "N*x*acot(N*x) > 0",
        "N*acot(x) = -N*acot(-x)",
        "x^(2N-2) > 0",
        "sum(x^(2k)/(N+k), k=1..N) > 0",
    ],
)
def test_a_gap_that_only_our_formula_has_is_not_left_out(statement):
    found = si.check(statement)
    assert found.verdict == "refuted" and found.parameters["x"] == "0"


@pytest.mark.parametrize("statement", ["N*sinc(x) <= N", "sum(k*x^(2k-2), k=1..N) >= 1"])
def test_such_a_gap_does_not_stop_a_proof(statement):
    found = si.check(statement)
    assert found and not found.left_out


@pytest.mark.parametrize(
    "statement",
    [
        "N*zeta(s) > 0",
        "N*eta(s) > 0",
        "N*zeta(s, 2) > 0",
        "sum(1/k^s, k=1..N) < zeta(s)",
        "abs(sum((-1)^k*x^(2k+1)/(2k+1), k=0..N) - atan(x)) <= 1/(2N+3)",
    ],
)
def test_a_function_is_claimed_also_where_its_series_diverges(statement):
    assert si.check(statement).verdict == "refuted"


def test_an_induction_does_not_cross_an_n_at_which_its_step_has_no_value():
    # The left side is 0 up to N = 30, and x·(N - 30) from there on.
    statement = "(N-30)*sum(x*0^abs(k-30), k=1..N) = 0"
    assert si.check(statement, time_limit=2).verdict != "proved"


def test_sums_of_polynomials_times_powers_against_exact_arithmetic():
    draw = random.Random(21)
    for _ in range(8):
        a, b, c = (draw.randint(-4, 4) or 1 for _ in range(3))
        whole = f"({a}*{{0}}^2 + {b}*{{0}} + {c})*x^{{0}}"
        term = f"{whole.format('(k+1)')} - {whole.format('k')}"
        assert si.check(f"sum({term}, k=0..N) = {whole.format('(N+1)')} - ({c})")
        late = "*".join(f"(N-{j})" for j in range(1, 6))
        found = si.check(f"sum({term}, k=0..N) = {whole.format('(N+1)')} - ({c}) + x*{late}")
        assert found.counterexample == 6 and Fraction(found.parameters["x"]) != 0


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("2^x > x^2", "whole or real"),
        ("sinn(N) < 2", "sinn"),
        ("T(N) < 2", "'T'"),
        ("harmonic(N, x/N) > 0", "must not depend on the index"),
        ("sum(1/k, k=1..x) < N", "not whole"),
        ("H_n - log(n) > gamma", "EulerGamma"),
    ],
)
def test_refusals(cli, statement, named):
    assert cli("check", statement).is_refusal(named)


@pytest.mark.slow
def test_no_point_at_which_a_function_has_a_value_is_left_out():
    """Each statement fails at one point only, so a proof would have skipped that point."""
    draw, held = random.Random(21), 0
    calls = [f"{name}({{}})" for name, function in FUNCTIONS.items() if function.arity[0] == 1]
    for call in [*calls, "({})^(N-1)", "({})^(N/2)", "binomial({}, N)", "rising({}, N-1)"]:
        argument = draw.choice(("{}", "N*{}", "{}/N"))
        positive = f"N*(({call.format(argument)})^2 + 1)"
        with suppress(si.SmoothintError):
            if si.check(positive.format("0") + " > 0", stop=4):
                found = si.check(positive.format("x") + "*x^2 > 0", time_limit=1)
                assert found.verdict != "proved", positive
                held += 1
    assert held >= 20
