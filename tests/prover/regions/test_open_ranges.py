"""``check`` on open and endless ranges, and with a parameter that does no harm."""

import json
import pickle
import re
from pathlib import Path

import pytest
import sympy
from boxes import hold_endless_against_points

import smoothint_sym as si
from smoothint_sym.series.ranges import Range, read_range

REAL = "(-inf,inf)"
ROWS = json.loads((Path(__file__).parents[1] / "statements.json").read_text(encoding="utf-8"))


def slow(*case):
    return pytest.param(*case, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("statement", "term", "sides", "method"),
    [
        ("1 + N*x <= (1+x)^N", "paper", {"x": "[-1,inf)"}, "induction"),
        ("S(N) <= 1/(1-x)", "x^n", {"x": "[0,1)", "first_index": 0}, "closed form"),
        ("tail(N) < 1/((p-1)*N^(p-1))", "1/n^p", {"p": "(1,inf)"}, "integral test"),
        ("abs(tail(N)) < 1/(N+c+1)", "(-1)^n/(n+c)", {"c": "(-1,inf)"}, "Leibniz"),
        ("(1+x/N)^N <= exp(x)", "paper", {"x": "[0,inf)"}, ""),
        ("sqrt(N*x) <= (N+x)/2", "paper", {"x": "[0,inf)"}, "squaring"),
        ("x^2 + N*x*y + N^2*y^2 >= 0", "paper", {"x": REAL, "y": REAL}, "minimum"),
        ("S(N) <= -log(1-x)", "x^n/n", {"x": "[0,1)"}, ""),
        ("1/(p-1) < zeta(p) < p/(p-1)", "paper", {"p": "(1,inf)"}, "integral test"),
        ("tail(N) < 1/((p-1)*(N+1/2)^(p-1))", "1/n^p", {"p": "(1,inf)"}, "midpoint"),
        ("abs(tail(N)) < 1/(2*N^p)", "(-1)^n/n^p", {"p": "(0,inf)"}, "Leibniz"),
        ("sum(1/(k+N), k=1..N) < x", "paper", {"x": "[1,2]"}, ""),
        ("p*Gamma(N+1) = p*N*Gamma(N)", "paper", {"p": "[1,2]"}, "exact algebra"),
        ("p^2*S(N) >= p^2*log(N)", "1/n", {"p": REAL}, "that point decides"),
        ("N*x - 1 < floor(N*x) <= N*x", "paper", {"x": REAL}, "floor"),
        ("acosh(N+x) > 0", "paper", {"x": "(0,1]"}, ""),
        ("abs(tail(N)) <= 3*x^(N+1)", "x^n*sin(n)", {"x": "[0,1/2]"}, ""),
        ("sum(p*binomial(N,k)^2, k=0..N) <= p*4^N", "paper", {"p": "[1,2]"}, ""),
        ("S(N) < pi^2/6", "1/n^p", {"p": "[2,inf)"}, "monotonicity in p"),
        ("S(N) < 1", "1/(n*(n+c))", {"c": "(1,inf)"}, "monotonicity in c"),
        ("abs(S(N)) <= 1/sin(t/2)", "sin(n*t)", {"t": "(0,2*pi)"}, "Dirichlet"),
        ("abs(tail(N)) <= 1/((N+1)*sin(t/2))", "sin(n*t)/n", {"t": "(0,pi)"}, "Dirichlet"),
        ("S(N) <= 1/(1-x)^2", "n*x^(n-1)", {"x": "[0,1)"}, ""),
        ("S(N) <= 1", "p*(1-p)^(n-1)", {"p": "[0,1]"}, ""),
        ("a(N) <= 1", "x^(n-1)*y^(n-1)", {"x": "[0,1]", "y": "[0,1]"}, ""),
        ("N*sinc(x) < N", "paper", {"x": "(0,1]"}, ""),
        slow("abs(tail(N)) <= 2*abs(a(N+1))", "x^n/n!", {"x": "[-1,1]"}, ""),
        (
            "abs(tail(N)) < beta/N^gamma for N >= 12",
            "general",
            {"alpha": "[-2/3,4/5]", "beta": "[1,4]", "gamma": "[1/3,2]"},
            "geometric series",
        ),
        slow(
            "abs(tail(N)) <= (abs(alpha)^(N+1)/(1-abs(alpha)) + abs(beta))/(N+1)^gamma",
            "general",
            {"alpha": "(-1,1)", "beta": REAL, "gamma": "(0,inf)"},
            "geometric series",
        ),
        slow("erf(x/N) <= 2*x/N", "paper", {"x": "[0,inf)"}, "monotonicity"),
        slow("1 + N*x <= (1+x)^N", "paper", {"x": "[-2,inf)"}, "induction"),
        slow("sum(binomial(N,k)*x^k/(k^2+N), k=0..N) > 0 for N <= 5", "paper", {"x": (1, 2)}, ""),
    ],
)
def test_true_statements_are_proved_and_name_their_argument(statement, term, sides, method):
    found = si.check(statement, si.family(term, **sides), time_limit=60)
    assert found.verdict == "proved" and method in " ".join(found.argument)


@pytest.mark.parametrize(
    ("statement", "term", "sides"),
    [
        slow("S(N) < 1000", "x^n", {"x": "[0,1)"}),
        ("1 + N*x <= (1+x)^N", "paper", {"x": REAL}),
        slow("tail(N) < 10^6/N^(p-1)", "1/n^p", {"p": "(1,inf)"}),
        slow("x^N < 10^30*N!", "paper", {"x": "[0,inf)"}),
    ],
)
def test_a_counterexample_lies_inside_the_range(statement, term, sides):
    found = si.check(statement, si.family(term, **sides), time_limit=60)
    ((name, value),), n = found.parameters.items(), found.counterexample
    assert read_range(name, sides[name]).holds(sympy.Rational(value))
    assert si.check(statement, si.family(term, **{name: (value, value)}), n, n).verdict == "refuted"


def test_a_power_that_is_zero_to_the_zero_at_one_point_is_judged_there():
    found = si.check("S(N) > 1 for N >= 2", si.family("x^(n-1)", x="[0,1]"))
    assert found.parameters == {"x": "0"}
    with pytest.raises(si.SmoothintError, match="x = 0"):
        si.check("S(N) >= 1", si.family("x^n/x", x="[0,1]"))


def test_a_term_with_a_gap_in_its_formula_is_judged_there():
    assert si.check("abs(S(N)) < N", si.family("sinc(n*x)/n", x="(-1,0]")).parameters == {"x": "0"}


def test_equality_on_an_edge_counts_only_if_the_edge_belongs():
    assert si.check("x^N < 1", si.family("paper", x="[0,1)"))
    assert si.check("x^N < 1", si.family("paper", x="[0,1]")).parameters == {"x": "1"}


@pytest.mark.parametrize(
    ("statement", "term", "left_out"),
    [
        ("log(1+x/N) <= x/N", "paper", [{"x": "(-inf, -1]"}]),
        ("N/x^2 > 0", "paper", [{"x": ["0", "0"]}]),
        ("tail(N) < 1/((p-1)*N^(p-1))", "1/n^p", [{"p": "(-inf, 1]"}]),
    ],
)
def test_a_name_without_a_value_leaves_out_what_has_none(statement, term, left_out):
    found = si.check(statement, term, time_limit=60)
    assert found and found.to_dict()["left_out"] == left_out


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("(-1, 1]", Range("x", -1, 1, True, False)),
        ("[1,inf)", Range("x", 1, sympy.oo, False, True)),
        ((float("-inf"), 0), Range("x", -sympy.oo, 0, True, False)),
        (sympy.Interval.Ropen(0, sympy.pi), Range("x", 0, sympy.pi, False, True)),
        ((0, 1), Range("x", 0, 1)),
    ],
)
def test_a_range_is_read_and_stored(value, expected):
    family = si.family("x^n", x=value)
    assert family.ranges == pickle.loads(pickle.dumps(family)).ranges == (expected,)


def test_a_pole_of_gamma_that_cancels_is_not_left_out():
    assert si.check("sqrt(x) + rf(x, N) > 0", time_limit=60).parameters == {"x": "0"}


def test_an_n_at_which_no_point_has_a_value_is_an_error():
    with pytest.raises(si.SmoothintError, match="no value at N = 3"):
        si.check("1/(N-3) < x^2 + 5")


def test_parameters_that_change_places_make_another_problem():
    families = (si.family("1/((n+p)(n+q))", c="[1,2]", p=p, q=4 - p) for p in (1, 3))
    assert [si.check("tail(N) < c/(N+p)", x).verdict for x in families] == ["proved", "refuted"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_an_endless_range_agrees_with_its_points(seed):
    assert hold_endless_against_points(seed, points=3, seconds=60) != "undecided"


@pytest.mark.slow
@pytest.mark.parametrize(("form", "side"), [("p*({})", "[1,2]"), ("({}) + p", REAL)])
def test_what_is_proved_at_a_point_is_proved_with_a_harmless_parameter(form, side):
    proved = 0
    for row in (row for row in ROWS if row["counterexample"] is None and "N" not in row["term"]):
        family = si.family(row["term"], first_index=row["first_index"])
        if si.check(row["statement"], family, row["start"], time_limit=10):
            parts = re.split("([<>]=?|=)", row["statement"])
            text = "".join(x if k % 2 else form.format(x) for k, x in enumerate(parts))
            assert si.check(text, si.family(family, p=side), row["start"], time_limit=60), text
            proved += 1
    assert proved >= 35
