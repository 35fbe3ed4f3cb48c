"""Inequalities from the literature, and others of their kind. The labels are model-labelled."""

import json
from pathlib import Path

import pytest

import smoothint_sym as si

ROWS = json.loads(Path(__file__).with_name("statements.json").read_text())


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["statement"][:40])
def test_a_published_statement(row):
    try:
        family = si.family(row["term"], first_index=row["first_index"])
        seconds = 2 if row.get("optional") else 120
        result = si.check(row["statement"], family, row["start"], time_limit=seconds)
    except si.SmoothintError as refusal:
        assert row.get("optional") and "N is" in str(refusal)
        return
    if row.get("optional") and result.verdict == "undecided":
        return
    verdict = "proved" if row["counterexample"] is None else "refuted"
    assert (result.verdict, result.counterexample) == (verdict, row["counterexample"])


@pytest.mark.parametrize(
    ("statement", "counterexample"),
    [
        ("log(1+1/N) < 1/N", None),
        ("log(1+1/(N+10^9)) < 1/(N+10^9)", None),
        ("sqrt(N^2+1) > N", None),
        ("(1-1/N)^N < 1/e", None),
        ("(1+1/N)^N < e < (1+1/N)^(N+1)", None),
        ("sqrt(2 pi N) (N/e)^N exp(1/(12N+1)) < N! < sqrt(2 pi N) (N/e)^N exp(1/(12N))", None),
        ("binomial(2N,N) = 4^N rising(1/2,N)/N!", None),
        ("(2N-1)!!/(2N)!! < 1/sqrt(2N+1)", None),
        ("N sin(1/N) < 1 < N tan(1/N)", None),
        ("min(N,100) <= max(50, N/2)", 51),
        ("floor(sqrt(N^2+N)) = N", None),
        ("floor(N/2) + ceiling(N/2) = N", None),
        ("N < 10^1000", 10**1000),
        ("(N - 10^30)^2 > 0", 10**30),
        ("sin(N) < 0.99999", 366),
        ("sin(N)^2 < 1", None),
        ("cos(pi N/3) != 0", None),
        ("|a_n| <= 2/N", None),
        ("abs(S(N) - S(inf)) < 1/(2N) for all N >= 4", None),
        ("S(N-100) < 1 for N >= 100", None),
        (r"\sum_{k=1}^{n} \frac{1}{\sqrt{k}} < 2\sqrt{n}", None),
        (r"\sum_{k=n+1}^{2n} 1/k < \ln 2", None),
        (r"\sum_{k=1}^n k \cdot k! = (n+1)! - 1", None),
        (r"\sum_{k=1}^n k^3 = (\sum_{k=1}^n k)^2", None),
        (r"H_{2N} - H_N = \sum_{k=1}^{2N} (-1)^{k+1}/k", None),
        (r"\sum_{k=N}^\infty 1/k^2 < 1/N", 1),
        (r"\sum_{k=1}^{n} \frac{1}{n+k} > \frac{13}{24}, n \ge 2", None),
        (r"\sum_{k=1}^{n} \frac{k}{n^2} = (n+1)/(2n)", None),
        (r"\sum_{k=1}^{n} (1/n + 1/k^2) < 2.6", 22),
        (r"2n - 2 < \sum_{k=1}^{n^2} 1/\sqrt{k} <= 2n - 1", None),
        (r"\sum_{k=1}^{n^2} 1/k < 20", 16505),
        (r"\sum_{k=1}^{\lfloor n/2 \rfloor} 1/k^2 < pi^2/6 - 1/n", None),
        ("harmonic(2^N) >= (N+2)/2", None),
    ],
    ids=lambda x: str(x)[:40],
)
def test_a_statement_that_needs_no_family(statement, counterexample):
    result = si.check(statement)
    verdict = "proved" if counterexample is None else "refuted"
    assert (result.verdict, result.counterexample) == (verdict, counterexample)


@pytest.mark.parametrize(
    ("family", "statement", "counterexample"),
    [
        ("sin(n)/n", "abs(a(N)) <= 1/N", None),
        ("sin(n)/n", "abs(tail(N)) < 1.05/N", None),  # the amplitude is 1/(2·sin(1/2)) = 1.0429
        ("sin(n)/n", "abs(tail(N)) < 1/N", 28),
        ("cos(2*pi*n/3)", "S(3N) = S(3N+3)", None),
        ("2^(-n^2)", "tail(N) < 2*a(N+1)", None),
        ("1/n^n", "tail(N) > a(N+1) + a(N+2)", None),
        ("n!", "S(N) < 2*a(N)", None),
        ("log(n)", "S(N) = log(N!)", None),
        ("1/n^3", "floor(1/tail(N)) = 2N(N+1)", None),
    ],
)
def test_a_statement_on_a_general_term(family, statement, counterexample):
    result = si.check(statement, family)
    verdict = "proved" if counterexample is None else "refuted"
    assert (result.verdict, result.counterexample) == (verdict, counterexample)


def test_the_least_start_of_a_slow_inequality():
    # log N = N^(1/100) at N = exp(-100·W₋₁(-1/100)).
    import mpmath

    with mpmath.workdps(320):
        root = mpmath.exp(-100 * mpmath.lambertw(-mpmath.mpf(1) / 100, -1).real)
        assert si.check("log(N) < N^(1/100)", find_start=True).start == int(root) + 1


@pytest.mark.parametrize(
    ("statement", "start", "named"),
    [("sqrt(N/N) = 1", 0, "N = 0"), ("log(50-N) > -1", 1, "N = 50"), ("(N-7)! > 0", 1, "N = 1")],
)
def test_a_statement_must_have_a_value_wherever_it_is_proved(statement, start, named):
    with pytest.raises(si.SmoothintError, match=named):
        si.check(statement, start=start)


def test_a_verdict_shows_what_its_names_stand_for(cli):
    shown = cli("check --gamma 1 --to 5", "S(N) - ln(N) <= γ").out
    assert "gamma = 1" in shown and "a_n = " in shown
    assert si.check("I(N) < 1", delta="0.3").to_dict()["values"] == {"delta": "3/10"}


def test_classes_with_one_argument_share_it():
    argument = str(si.check("abs(tail(N)) < 1/(2N)", "(-1)^n/n"))
    assert argument.count("outweighs") == 1 and "even" not in argument


def test_a_tower_of_factorials_is_refused_by_name():
    with pytest.raises(si.SmoothintError, match="grows too fast"):
        si.total("(n!)!")
