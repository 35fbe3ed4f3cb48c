"""Statements at the edges of the prover. Each counterexample is found again here by brute force."""

import random
from fractions import Fraction

import pytest
from mpmath import mp

import smoothint_sym as si
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.language.expression import Span
from smoothint_sym.prover.checker.statement import Vocabulary, read_statement


def links(text):
    return read_statement(text, Vocabulary(si.family())).links


@pytest.mark.parametrize(
    "statement",
    [
        "N!!*(N-1)!! = N!",
        "rising(-N,N) = (-1)^N*N!",
        "(-1)^floor(N/2) = (-1)^(N(N-1)/2)",
        "S(N^2)*(-1)^N > 0",
        "harmonic(N^2,2) < pi^2/6",
        "1 - EulerGamma/N < Gamma(1+1/N)",
        "N*asin(1/N) > 1",
        "floor(sqrt(N)) <= sqrt(N) < floor(sqrt(N)) + 1",
        "floor(N*pi) + floor(N*e) <= N*(pi+e)",
        "abs(sin(N^2)) <= 1",
        "exp(sin(N)) < e",
        "1/(sin(N)+2) > 1/3",
        r"\prod_{k=1}^{n} \frac{2k-1}{2k} \le \frac{1}{\sqrt{3n+1}}",
        r"\prod_{k=2}^n (1-1/k^2) = (n+1)/(2n)",
        r"\prod_{k=1}^n (n+k) = 2^n \prod_{k=1}^n (2k-1)",
        r"\prod_{k=1}^n k = n!",
        "sum(N*a(k), k=1..N) = N*S(N)",
        "sum(1/(k-N), k=N+1..2N) = H_N",
        "sum(1/(k^2-N^2), k=N+1..inf) = H_{2N}/(2N)",
        "sum(H_k^2, k=1..N) = (N+1)H_N^2 - (2N+1)H_N + 2N",
        "sum(H_k/k^2, k=1..N) < 2zeta(3)",
        "sum(1/(k(N+1-k)), k=1..N) = 2H_N/(N+1)",
        "N*sum((-1)^(k+1)/k, k=1..2N) = N*sum(1/(N+k), k=1..N)",
        "N*sum(1/(2k+1)^2, k=0..N) = N*(harmonic(2N+1,2) - harmonic(N,2)/4)",
        "sum(1/(k(k+N)), k=1..inf) = H_N/N",
        "sum(atan(1/(k^2+k+1)), k=1..N) = atan(N+1) - pi/4",
        "pi*sum(binomial(2k,k)^2/16^k, k=0..N) > log(16N+12) + EulerGamma",
    ],
)
def test_a_true_statement_is_proved(statement):
    assert si.check(statement).verdict == "proved"


@pytest.mark.parametrize(
    ("statement", "start", "holds"),
    [
        ("floor(sqrt(N)) < sqrt(N)", 101, lambda n: mp.floor(mp.sqrt(n)) < mp.sqrt(n)),
        ("exp(sin(N)) < 2.718", 1, lambda n: mp.exp(mp.sin(n)) < 2.718),
        ("(sin(N)+1/2)^2 > 1/10^5", 1, lambda n: (mp.sin(n) + 0.5) ** 2 > 1e-5),
        ("1/(sin(N)+1/2) < 100", 1, lambda n: 1 / (mp.sin(n) + 0.5) < 100),
        (
            "Gamma(1+1/N) < 1 - EulerGamma/N + 0.98/N^2",
            1,
            lambda n: mp.gamma(1 + mp.one / n) < 1 - mp.euler / n + 0.98 / n**2,
        ),
        (
            "atan(N-60.5) + atan(1/(N-60.5)) = -pi/2",
            1,
            lambda n: mp.atan(n - 60.5) + mp.atan(1 / (n - 60.5)) < 0,
        ),
    ],
)
def test_a_false_one_fails_first_where_brute_force_does(statement, start, holds):
    least = next(n for n in range(start, 4000) if not holds(n))
    assert least > start + 16  # beyond the first look
    assert si.check(statement, start=start).counterexample == least


@pytest.mark.parametrize(
    "statement",
    [
        "sum((k-N)/(k-N)/k, k=1..N) > 0",
        "sum(1/(k+(N-5)/(N-5)), k=1..N) > 0",
        "sum(1/(k-N+30), k=1..N) < 100",
        "binomial(1/(N-50), 0) = 1",
        "sin(N^2+1/(N-50)) <= 1",
        "sum(a(k-1), k=1..N) < 2",
    ],
)
def test_nothing_is_proved_where_it_has_no_value(statement):
    with pytest.raises(si.SmoothintError):
        si.check(statement)


def test_poles_that_meet_are_not_taken_for_a_missing_value():
    assert si.check("sum(1/((k+1)(k+N)), k=1..N) < 1", stop=30, find_start=True).start == 1


def test_a_sum_whose_terms_hold_n_has_the_value_of_its_terms_added_up():
    rng = random.Random(1)
    factors = ["k", "N", "(N+1-k)", "(N+k)", "(2*N+k)", "(k+2)", "(1+k/N)", "(k+1)**2"]
    for _ in range(12):
        top, *bottom = rng.sample(factors, 3)
        term = f"{top}/({'*'.join(bottom[: rng.choice([1, 2])])})"
        text = f"sum({term}, k=1..N) > 0 for N >= 3"  # at N = 1 or 2, poles may meet
        (link,) = links(text)
        for n in (3, 4, 7):
            values = ({"k": Fraction(k), "N": Fraction(n)} for k in range(1, n + 1))
            assert link.left.exact_at(n) == sum(eval(term, names) for names in values), term


@pytest.mark.parametrize(
    ("term", "value"),
    [
        ("sqrt(k/N)", lambda k: mp.sqrt(k / 7)),
        ("log(1+k/N)", lambda k: mp.log(1 + k / 7)),
        ("2^(N-2k)/k", lambda k: 2 ** (7 - 2 * k) / k),
        ("(-1)^(k+1)/(k(k+N))", lambda k: (-1) ** int(k + 1) / (k * (k + 7))),
        ("1/2^k/(N+1-k)", lambda k: 1 / 2**k / (8 - k)),
        ("(N-k)^2*H_k", lambda k: (7 - k) ** 2 * mp.harmonic(k)),
    ],
)
def test_n_is_taken_out_of_powers_and_logarithms(term, value):
    (link,) = links(f"sum({term}, k=1..N) > 0")
    with working_precision(128):
        found = float(link.left.over(Span(7, 7)))
    assert found == pytest.approx(float(sum(value(mp.mpf(k)) for k in range(1, 8))))


def test_no_start_works_where_a_wave_keeps_breaking_the_statement():
    result = si.check("sin(N) < 0.9", find_start=True)
    assert result.verdict == "refuted" and mp.sin(result.counterexample) > 0.9
    # This one fails at N = 2, but no sampled value of the wave shows that it fails again.
    assert si.check("sin(N) + 2^-N < 1 - 10^-30", find_start=True).verdict == "undecided"


def test_an_argument_names_only_what_was_used():
    assert "S(N)" not in str(si.check("(N+1)^2 = N^2+2N+1"))
    assert "floor is replaced" in str(si.check("floor(1/tail(N)) = N", "1/n^2"))
    cut = str(si.check("abs(N-1000) + N >= 1000", stop=1005))
    assert "For 3 ≤ N ≤ 999" in cut and "Elsewhere" in cut
