import pytest
from tex import compile_tex

import smoothint_sym as si


@pytest.mark.parametrize(
    ("statement", "start", "counterexample"),
    [
        ("abs(S(N)) < 1/(2*N)", 4, None),
        ("abs(S(N)) < 1/(2*N)", 2, 3),
        ("abs(S(N)) <= 1/(2*N)", 1, None),
        ("1/(2N+2) < |S(N)| < 1/(2N)", 5, None),
        ("1/(2N+2) < |S(N)| < 1/(2N)", 4, 4),
        (r"\lvert S_N \rvert \le \frac{1}{2N+1} + \frac{2^{-N}}{N+1}", 1, None),
        ("abs(S(N)) <= 1000*0.999^N", 1, 17354),
        ("abs(S(N)) < 0.4999999/N", 10, 2_500_000),
        ("abs(S(N)) < 0.4" + "9" * 20 + "/N", 10, 25 * 10**19),
        ("S(N+1) - S(N) = a(N+1)", 0, None),
        ("S(N) + tail(N) == 0", 0, None),
        ("I(N) = delta*sqrt(2*pi)*S(N)", 1, None),
        ("|S(N)| = (-1)^N S(N)", 1, None),
        ("|S(N) - S(N+2)| = (1 - (-1)^N (3N+5)/2^(N+2))/((N+1)(N+2))", 1, None),
        ("S(N+1) - S(N) = (-1)^(N+1)/(N+1)", 5000, 5000),  # they differ by 2^-5001/5001
        ("a(N) > (-1)^N/N", 1, None),
        ("S(2N+1) < 0 < S(2N)", 1, None),
        ("S(N) != S(N+2)", 1, None),
        ("(N - 10^9)^2 > 0", 1, 10**9),
        ("abs(S(N) - 10^-9) > 10^-10", 1, 454545456),
        ("|S(N)| <= |S(3)|", 2, None),
        ("|a(n)| < 1/sqrt(n+1)", 3, None),
    ],
)
def test_statements_about_the_papers_family(statement, start, counterexample):
    result = si.check(statement, start=start)
    verdict = "proved" if counterexample is None else "refuted"
    assert (result.verdict, result.counterexample) == (verdict, counterexample)
    assert bool(result) == (counterexample is None)


@pytest.mark.parametrize(
    ("statement", "least"),
    [
        ("abs(S(N)) > (2*N+1)/((2*N+1)^2+1)", 21),
        ("abs(S(N+1)) < abs(S(N))", 3),
        ("abs(S(N)) < 1/(2N+1)", 10),
        ("abs(S(N)) < 1", 1),
        ("1/(N-40) != 0", 41),
    ],
)
def test_least_start(statement, least):
    result = si.check(statement, find_start=True)
    assert (result.verdict, result.start) == ("proved", least)


def test_no_start_exists():
    assert si.check("S(N) > 0", find_start=True).verdict == "refuted"
    assert si.check("abs(S(N)) < 0.49/N", stop=1000, find_start=True).counterexample == 1000


@pytest.mark.parametrize(
    ("family", "statement", "counterexample"),
    [
        # OEIS A082912: the first harmonic number above 100.
        ("1/n", "S(N) < 100", 15092688622113788323693563264538101449859497),
        ("1/n", "1/(2N+2) < S(N) - log(N) - EulerGamma < 1/(2N)", None),  # Young's inequality
        ("1/n^2", "1/(N+1) < tail(N) < 1/N", None),
        ("1/n^2", "S(N) + tail(N) = pi^2/6", None),
        ("n^3", "S(N) = (N(N+1)/2)^2", None),
        ("n 2^n", "S(N) = (N-1) 2^(N+1) + 2", None),
        ("1/sqrt(n)", "2 sqrt(N+1) - 2 < S(N) < 2 sqrt(N)", None),
        ("2^n/n", "S(N) > 2^(N+1)/N - 10", None),
        ("(1+(-1)^n)/n^2", "S(2N+1) = S(2N)", None),
        ("(0.5^n + 11/16*(-1)^n)/n", "S(N) != S(N+2)", 2),
        ("trig", "abs(tail(N)) < e^-(N+1)/(N+1)", None),
    ],
)
def test_other_families(family, statement, counterexample):
    result = si.check(statement, family)
    verdict = "proved" if counterexample is None else "refuted"
    assert (result.verdict, result.counterexample) == (verdict, counterexample)


def test_a_finite_range_ends_where_it_says():
    assert si.check("abs(S(N)) <= 1000*0.999^N", stop=17353).verdict == "proved"
    assert si.check("abs(S(N)) <= 1000*0.999^N", stop=17354).verdict == "refuted"


def test_what_cannot_be_settled_is_undecided():
    # False, but only from N = e^10000 on.
    assert si.check("S(N) < 10000", "1/n", time_limit=0.3).verdict == "undecided"
    # True, by an identity outside the algebra that the checker knows.
    assert si.check("18Li(2,1/3) - 3Li(2,1/9) <= pi^2 - 3log(3)^2 + 0*N").verdict == "undecided"


def test_exit_status_and_json(cli):
    proved = cli("check --from 4 --format json", "abs(S(N)) < 1/(2*N)")
    assert proved.json["counterexample"] is None and proved.json["settled_from"] >= 4
    refuted = cli("check --from 2", "abs(S(N)) < 1/(2*N)")
    assert refuted.status == 1 and refuted.out.count("0.166666666667") == 2
    assert cli("check --time-limit 1e-9", "-S(N) < 1").status == 3


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("S(N)", "states nothing"),
        ("S(sqrt(N)) < 1", "S(sqrt(N))"),
        ("sum(k, k=2N..9) < 100", "upper limit"),
        ("S(N/2) < 1", "S(N/2)"),
        ("S(N+1000) < 1", "100"),
        ("sqrt(S(N)) < 1", "N = 1"),
        ("S(N) < γ", "EulerGamma"),
        ("((S(N)^30)^30)^30 > 0", "powers"),
        ("1/(N-30) != 0", "N = 30"),
        ("a(N-1) < 1", "a(0)"),
    ],
)
def test_refusals(cli, statement, named):
    assert cli("check", statement).is_refusal(named)


def test_arguments_compile_as_latex():
    statements = ["1/(2N+2) < |S(N)| < 1/(2N)", "S(N) + tail(N) = 0", "|I(2N)| <= 1000*0.999^N"]
    texts = [si.check(statement, start=5).latex() for statement in statements]
    assert "Proved" in texts[0] and "Refuted" in texts[2]
    compile_tex("\n\n".join(texts))
