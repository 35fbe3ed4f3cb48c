"""Best constants, against exact arithmetic and mpmath."""

import random
from fractions import Fraction
from itertools import accumulate

import mpmath
import pytest
from mpmath import e, euler, log, mpf, pi, sin, sqrt

import smoothint_sym as si
from smoothint_sym.errors import DisagreementError
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.prover.best import supremum
from smoothint_sym.prover.best.exact_forms import rounded_towards

GAP = "S(N) - log(N) - EulerGamma"
STIRLING = "sqrt(N)*(N/e)^N"


def best(statement, family="paper", **options):
    return si.check(statement, family, best=options.pop("name", "C"), **options)


@pytest.mark.parametrize(
    ("statement", "family", "start", "value", "attained_at"),
    [
        ("abs(S(N)) <= C/N", "paper", 1, lambda: mpf(1) / 2, 1),
        ("abs(S(N)) <= C/N", "paper", 4, lambda: mpf(1) / 2, None),
        (f"{GAP} <= 1/(2N+C)", "1/n", 1, lambda: mpf(1) / 3, None),
        (f"{GAP} >= 1/(2N+C)", "1/n", 1, lambda: 1 / (1 - euler) - 2, 1),
        ("a(N) <= C", "n*0.9^n", 1, lambda: mpf("3.486784401"), 9),
        ("a(N) <= C", "n*0.999999^n", 1, lambda: 999999 * mpf("0.999999") ** 999999, 999999),
        ("a(N) <= C", "n/(n^2+10^24)", 1, lambda: mpf("5e-13"), 10**12),
        ("1/(N+1) < tail(N) < 1/(N+C)", "1/n^2", 1, lambda: mpf(1) / 2, None),
        ("a(N) < 1/sqrt(pi*(N+C))", "binomial(2n,n)/4^n", 1, lambda: mpf(1) / 4, None),
        ("a(N) >= 1/sqrt(pi*(N+C))", "binomial(2n,n)/4^n", 1, lambda: 4 / pi - 1, 1),
        (f"N! > C*{STIRLING}", "paper", 1, lambda: sqrt(2 * pi), None),
        ("(1+1/N)^(N+C) > e", "paper", 1, lambda: mpf(1) / 2, None),
        ("(1+1/N)^(N+C) <= e", "paper", 1, lambda: 1 / log(2) - 1, 1),
        ("(1+1/N)^N < e*(2N+C)/(2N+C+1)", "paper", 1, lambda: mpf(5) / 6, None),
        ("abs(S(N)) <= C^N", "paper", 1, lambda: mpf(1), None),
        ("S(N) - EulerGamma <= log(N+C)", "1/n", 1, lambda: e ** (1 - euler) - 1, 1),
        ("tail(N) <= C/N - C/N^2", "1/n^2", 2, lambda: 4 * (pi**2 / 6 - mpf(5) / 4), 2),
        ("tail(N) <= 1/N^C", "1/n^3", 1, lambda: mpf(2), None),
        ("S(N) <= C", "cos(2*pi*n/3)/n", 1, lambda: mpf(-5) / 12, 3),
        ("S(N) <= C", "sin(n)/n", 1, lambda: sin(1) + sin(2) / 2 + sin(3) / 3, 3),
        ("2*sin(N) < C", "paper", 1, lambda: mpf(2), None),
        ("a(N) >= 1/C", "paper", 1, lambda: mpf(-2), 1),
        ("a(N) <= C^3", "-1 - 1/n", 1, lambda: mpf(-1), None),
        ("S(N) = C*N/(N+1)", "2/(n*(n+1))", 1, lambda: mpf(2), 1),
    ],
)
def test_known_constants(statement, family, start, value, attained_at):
    result = best(statement, family, start=start, digits=40)
    assert result.verdict == "proved"
    assert result.best.attained_at == attained_at
    with mpmath.workdps(60):
        assert abs(mpf(str(result.best.value)) - value()) <= abs(value()) * mpf(10) ** -39


def test_the_record_and_its_ties():
    record = best("a(N) <= K", "n*0.9^n", name="K").to_dict()
    assert Fraction(record["best"].pop("exact")) == 9 * Fraction(9, 10) ** 9
    assert record["best"] == {
        "name": "K",
        "value": "3.4867844010000000000",
        "attained_at": 9,
        "equality": ["N = 9", "N = 10"],
        "kind": "least",
        "holds_as_typed": True,
        "scope": "the statement holds exactly for K ≥ 3.486784401",
    }


def test_the_resulting_statement_reads_back_and_is_proved():
    result = best(f"{GAP} >= 1/(2N+a)", "1/n", name="a")
    assert "a" not in result.statement.replace("EulerGamma", "")
    assert si.check(result.statement, "1/n")
    assert "a > -2" in result.best.scope
    assert "0.36527211862544155188" in result.latex()
    assert "0.36527211862544155188" in result._repr_html_()


def test_a_strict_inequality_that_is_attained_is_weakened_in_that_link_alone():
    result = best(f"0 < N! < C*{STIRLING}")
    assert (result.best.exact, result.best.holds_as_typed) == ("e", False)
    assert result.statement.startswith("0 < N! ≤ e")
    assert result.best.scope.endswith("C > e")


@pytest.mark.parametrize(
    ("statement", "family", "reason"),
    [
        ("abs(S(N)) <= C*0.9^N", "paper", "works: as N grows, C would have to lie above"),
        (f"{GAP} <= 1/(3N+C)", "1/n", "works: as N grows, C would have to lie below"),
        ("S(N) <= C*log(N)", "1/n", "fails at N = 1 whatever C is"),
        ("1/N < tail(N) < 1/(N+C)", "1/n^2", "a part without C fails at N = 1"),
        ("a(N) <= C*(-1)^N", "paper", "both C ≥ 5/8 (for N = 2) and C ≤ 0 (for large N)"),
        ("a(N) <= C^N", "n!", "among C > 0"),
        ("N*sin(N) <= C", "paper", "above every bound"),
    ],
)
def test_no_constant(statement, family, reason):
    result = best(statement, family)
    assert (result.verdict, result.best) == ("refuted", None)
    assert reason in result.reason


@pytest.mark.parametrize("statement", ["S(N) <= sin(C)", "S(N) <= C/N + C^2", "abs(C) >= a(N)"])
def test_what_is_not_shown_monotone_is_undecided(statement):
    result = best(statement)
    assert (result.verdict, result.best) == ("undecided", None)


@pytest.mark.parametrize(
    ("statement", "options", "message"),
    [
        ("abs(S(N) - C) <= 1", {}, "both sides.*-7/8 ≤ C ≤ 1/2"),
        ("1/(N+C) > 0", {}, "no N makes the statement tight"),
        ("S(N) < 1", {}, "no constant 'C'"),
        ("S(N) != C", {}, "not to !="),
        ("S(N) <= C/log(N)", {}, "no value at N = 1"),
        ("S(N) <= C/(N-70)^2", {}, "no value at N = 70"),
        ("S(N+C) <= 1", {}, "take C out of it"),
        ("a(N) <= a", {"name": "a"}, "another name"),
        ("I(N) <= delta", {"name": "delta"}, "another name"),
        ("S(N) <= pi", {"name": "pi"}, "cannot name"),
        ("S(N) <= C", {"find_start": True}, "not for both"),
    ],
)
def test_refusals(statement, options, message):
    with pytest.raises(si.SmoothintError, match=message):
        best(statement, **options)


@pytest.mark.parametrize(
    ("number", "up", "down"),
    [("1/3", "0.334", "0.333"), ("-2/3", "-0.666", "-0.667"), ("0.9999", "1.00", "0.999")],
)
def test_rounding_to_one_side(number, up, down):
    value = Real.of(Fraction(number))
    assert [rounded_towards(value, way, Precision(3)) for way in (1, -1)] == [up, down]


@pytest.mark.parametrize("seed", range(8))
def test_on_a_range_it_is_the_extreme_of_exact_values(seed):
    rng = random.Random(seed)
    z, c = Fraction(rng.randint(-19, 19) | 1, 20), rng.randint(-3, 3)
    first, last, pick = rng.randint(1, 9), rng.randint(40, 120), rng.choice([max, min])
    sums = accumulate(n * z**n + Fraction(c * (-1) ** n, n) for n in range(1, last + 1))
    values = {n: s * (n + 3) / n for n, s in enumerate(sums, 1) if n >= first}
    statement = f"S(N) {'<=' if pick is max else '>='} C*N/(N+3)"
    found = best(statement, f"n*({z})^n + ({c})*(-1)^n/n", start=first, stop=last).best
    n = pick(values, key=values.get)
    assert (Fraction(found.exact), found.attained_at) == (values[n], n)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_the_constant_is_proved_and_a_slightly_better_one_is_refuted(seed):
    rng = random.Random(seed)
    s, z = rng.randint(2, 4), Fraction(rng.randint(-9, 9) | 1, 10)
    family, start = f"{rng.randint(1, 4)}*({z})^n/n^{s} + 4/n^2", rng.randint(1, 6)
    side = ("C/N", "4/(N+C)", "4/N + C/N^2", "4/sqrt(N^2+C*N)")[seed % 4]
    statement = f"tail(N) {rng.choice(['<=', '>='])} {side}"
    found = best(statement, family, start=start).best
    better = f"({found.exact}) {'-' if found.kind == 'least' else '+'} 10^-4"
    verdicts = [
        si.check(statement.replace("C", f"({constant})"), family, start).verdict
        for constant in (found.exact, better)
    ]
    assert verdicts == ["proved", "refuted"]


def test_zero_to_the_n_is_one_at_zero_alone():
    found = best("4/(N+1) - 4*0^N + 1/(1+(N-3000)^2) <= C", start=0).best
    assert (Fraction(found.exact), found.attained_at) == (2 + Fraction(1, 1 + 2999**2), 1)
    found = best("0^N >= C", start=0).best
    assert (found.exact, found.attained_at) == ("0", 1)


def test_a_wrong_constant_is_caught_however_far_out_it_is_attained(monkeypatch):
    """With the slopes misread, the top at N = 3000 would pass for the highest."""
    monkeypatch.setattr(supremum, "_highest", lambda candidates: candidates[-1])
    with pytest.raises(DisagreementError):
        best("4/(N+1) + 1/(1+(N-3000)^2) <= C")


def test_the_constant_must_stand_outside_a_limit():
    with pytest.raises(si.SmoothintError, match="inside a limit"):
        best("limit((1+C/n)^n, n, inf) = e")
