"""``check`` on a box."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
from boxes import hold_against_points

import smoothint_sym as si

BOX = si.family("general", alpha="[0,1/2]", beta=(1, 2), gamma="[1,2]")
FALLING = "abs(a(N+1)) < abs(a(N))"
THIN = "abs(S(4) - S(2)) > 10^-9"


@pytest.mark.parametrize(
    ("statement", "family"),
    [
        ("(-1)^N*a(N) > 0", BOX),
        ("abs(tail(N)) < beta/N^gamma", BOX),
        ("abs(a(N)) < abs(a(N-1)) for N >= 3", BOX),  # α^(N-1), where α may be 0
        ("tail(N) < 1/((p-1)*N^(p-1))", si.family("1/n^p", p="[3/2,3]")),
        ("1/(N+h+1) < tail(N) < 1/(N+h+1/2)", si.family("1/(n+h)^2", h="[0,1]")),
        # With equality on a face:
        ("abs(S(N)) <= C/N", si.family("paper", C="[1/2,1]")),
        ("(1+x)^N >= 1 + N*x", si.family("paper", x="[0,1]")),
        ("S(N) <= harmonic(N)", si.family("1/n^p", p="[1,3]")),
        ("a(N) <= 1/N", si.family("1/n^p", p="[1,2]")),
        ("0 <= exp(x) - S(N) <= 3*x^(N+1)/(N+1)!", si.family("x^n/n!", first_index=0, x=(0, 1))),
        # Where the series change from divergent to convergent:
        ("S(N) <= 1 + log(N)", si.family("1/n^p", p="[1,2]")),
        ("S(N+1) - S(N) = a(N+1)", si.family("1/n^p", p="[1/2,2]")),
        ("S(N) < zeta(p)", si.family("1/n^p", p="[2,3]")),
        ("tail(N) = x^(N+1)/(1-x)", si.family("x^n", x="[0,1/e]")),
    ],
)
def test_true_statements_are_proved(statement, family):
    found = si.check(statement, family, time_limit=40)
    assert (found.verdict, found.proved_share, found.parameters) == ("proved", 1, None)


@pytest.mark.parametrize(
    ("statement", "family", "n", "point"),
    [
        (FALLING, BOX, 1, {"alpha": "1/2", "beta": "1", "gamma": "1"}),
        (THIN, si.family("general", alpha="1/2", beta="[1/2,1]", gamma=1), 1, {"beta": "11/16"}),
        ("a(N) < 36.6", si.family("n*x^n", x="[1/2,0.99]"), 99, {"x": "99/100"}),
        ("a(N) > 10^-30", si.family("1/n^p", p="[1,2]"), 10**15, {"p": "2"}),
        ("a(N) < 1/N", si.family("1/n^p", p="[1,2]"), 1, {"p": "1"}),
        ("S(3) != 0", si.family("(b - n)/e^n", b="[1,2]"), 1, None),
    ],
)
def test_a_counterexample_is_an_exact_point(statement, family, n, point):
    found = si.check(statement, family, time_limit=40)
    assert (found.verdict, found.counterexample) == ("refuted", n)
    assert point in (None, found.parameters)
    assert si.check(statement, si.family(family, **found.parameters)).counterexample == n


def test_a_thin_failure_at_no_simple_point_is_found_on_an_executor():
    box, calls = si.family("general", alpha="1/e", beta="[0.1,1]", gamma="1.1"), []
    with ThreadPoolExecutor(2) as pool:
        found = si.check(THIN, box, executor=pool, progress=lambda *x: calls.append(x))
    # a(3) + a(4) is linear in β.
    root = (2.718281828459045**-3 / 3**1.1 + 2.718281828459045**-4 / 4**1.1) / (3**-1.1 - 4**-1.1)
    assert float(Fraction(found.parameters["beta"])) == pytest.approx(root, abs=2e-8)
    assert calls == sorted(calls) and len(calls) > 10


def test_the_least_start_is_that_of_the_worst_point():
    assert si.check(FALLING, BOX, find_start=True).start == 2
    wide = si.family(BOX, alpha="[0,0.9]")
    worst = si.check(FALLING, si.family(BOX, alpha=0.9, beta=1, gamma=1), find_start=True)
    assert si.check(FALLING, wide, find_start=True).start == worst.start == 42
    assert si.check("a(N) > 0", BOX, find_start=True).verdict == "refuted"


def test_delta_may_have_a_range():
    assert si.check("abs(I(N)) <= 2*delta/N", delta="[0.1,0.3]")
    width = si.check("abs(I(N)) <= 0.3/N", delta=(0.1, 0.3)).parameters["delta"]
    assert 0.3 / (0.5 * 2.5066283) < Fraction(width) <= Fraction(3, 10)


def test_a_hole_that_algebra_would_cancel_is_left_open():
    found = si.check("a(N)*(p - sqrt(2))/(p - sqrt(2)) > 0", si.family("1/n^p", p="[1,2]"))
    (left,) = json.loads(json.dumps(found.to_dict()))["open_boxes"]
    low, high = map(Fraction, left["p"])
    assert found.verdict == "undecided" and low**2 < 2 < high**2
    assert found.proved_share == 1 - (high - low) > 0.999


def test_without_time_nothing_is_proved():
    found = si.check("abs(tail(N)) < beta/N^gamma", BOX, time_limit=1e-9)
    assert (found.verdict, found.proved_share, found.open_boxes) == ("undecided", 0, (found.box,))


@pytest.mark.parametrize(
    ("statement", "family", "message"),
    [
        ("tail(N) > 0", si.family("1/n^p", p="[1,2]"), "at p = 1: the series diverges"),
        ("1/(N - c) != 0", si.family("paper", c="[1.5,2.7]"), "at c = 2: .* no value at N = 2"),
        ("a(N) < 1", si.family("paper", q="[1,2]"), "nor the statement has a parameter 'q'"),
        ("a(N+k) < 1", si.family("paper", k="[1,3]"), "its index holds k, which is not whole"),
        ("a(N) < 1 for N >= k", si.family("paper", k="[1,3]"), "range of N cannot depend"),
    ],
)
def test_bad_input_is_named(statement, family, message):
    with pytest.raises(si.SmoothintError, match=message):
        si.check(statement, family)


@pytest.mark.parametrize(
    "text", ["[2,1]", "(1,1)", "[1,1)", "[0,1,2]", "[inf,inf]", "[0,x]", "[,1]"]
)
def test_a_range_is_an_interval_of_numbers(text):
    with pytest.raises(si.SmoothintError):
        si.family("1/n^p", p=text)


def test_a_box_is_a_family_of_its_own():
    assert pickle.loads(pickle.dumps(BOX)) == BOX != si.family(BOX, beta="[1,3]")
    assert si.family("1/n^p", p="[2, 4/2]") == si.family("1/n^2")
    assert si.family("1/n^p", p="[Li(2, 1/3), 2]").ranges[0].ends == ("Li(2, 1/3)", "2")
    with pytest.raises(si.SmoothintError, match="needs a single point"):
        si.partial_sum(BOX, 3)


@pytest.mark.parametrize("seed", (2, 3, 4, 5))
def test_a_box_agrees_with_its_points(seed):
    assert hold_against_points(seed, points=3, seconds=60) != "undecided"


def test_the_command(cli):
    found = cli("check", FALLING, "--alpha", "[0,1/2]", "--beta", "[1,2]", "--format", "json")
    record = json.loads(found.out)
    assert (found.status, record["counterexample"]) == (1, 1)
    point = [x for name, value in record["parameters"].items() for x in (f"--{name}", value)]
    assert cli("check", FALLING, *point).status == 1
    assert [cli("check", "abs(S(N)) <= C/N", "--param", f"C={x}").status for x in (0.5, 0.4)] == [
        0,
        1,
    ]


@pytest.mark.parametrize(
    "command", ["eval S 3", "formula", "table 1..3", "decode 0.1", "plot integral"]
)
@pytest.mark.parametrize("option", ["--alpha", "--delta"])
def test_other_commands_ask_for_a_single_point(cli, command, option):
    found = cli(command, option, "[1/4,1/2]")
    assert (found.status, found.out, found.err.count("\n")) == (2, "", 1)
    assert "needs a single point" in found.err
