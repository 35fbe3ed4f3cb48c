"""Statements built to be nearly true, against brute force in exact arithmetic."""

import operator
from fractions import Fraction

import pytest
import strategies
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import smoothint_sym as si
from smoothint_sym.language.expression import Geometric, N
from smoothint_sym.prover.runs import sign_runs
from smoothint_sym.prover.scan import sign_at
from smoothint_sym.prover.series_nodes import Series

LAST = 150
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "!=": operator.ne,
}
LEFT_SIDES = {
    "S(N)": lambda S, N: S[N],
    "abs(S(N))": lambda S, N: abs(S[N]),
    "a(N+1)": lambda S, N: S[N + 1] - S[N],
    "S(N+2) - S(N)": lambda S, N: S[N + 2] - S[N],
    "S(2N) - S(N-1)": lambda S, N: S[2 * N] - S[N - 1],
    "S(2N+1) S(N)": lambda S, N: S[2 * N + 1] * S[N],
    "abs(S(N+1)) - abs(S(N))": lambda S, N: abs(S[N + 1]) - abs(S[N]),
    "a(N)/(1 + S(N)^2)": lambda S, N: (S[N] - S[N - 1]) / (1 + S[N] ** 2),
}
SHAPES = {
    "1": lambda N: 1,
    "1/N": lambda N: Fraction(1, N),
    "1/(2N+1)^2": lambda N: Fraction(1, (2 * N + 1) ** 2),
    "(-1)^N/(N+3)": lambda N: Fraction((-1) ** N, N + 3),
    "N*0.9^N": lambda N: N * Fraction(9, 10) ** N,
    "(N+2)^2": lambda N: (N + 2) ** 2,
}


@pytest.mark.slow
@settings(max_examples=100)
@given(
    strategies.rational_terms(),
    st.sampled_from(sorted(LEFT_SIDES)),
    st.sampled_from(sorted(RELATIONS)),
    st.sampled_from(sorted(SHAPES)),
    st.integers(1, LAST),
    st.integers(1, 100),
    st.sampled_from([10, 10**4, 10**30]),
)
def test_verdicts_match_brute_force(terms, left, relation, shape, touch, start, resolution):
    sums = strategies.partial_sums(terms, 2 * LAST + 2)
    # The factor makes the two sides equal, or nearly so, at N = touch.
    factor = (LEFT_SIDES[left](sums, touch) / SHAPES[shape](touch)).limit_denominator(resolution)
    failures = [
        N
        for N in range(start, LAST + 1)
        if not RELATIONS[relation](LEFT_SIDES[left](sums, N), factor * SHAPES[shape](N))
    ]
    statement, family = f"{left} {relation} ({factor})*({shape})", strategies.formula(terms)
    bounded = si.check(statement, family, start, LAST)
    assert bounded.verdict == ("refuted" if failures else "proved")
    assert bounded.counterexample == min(failures, default=None)
    endless = si.check(statement, family, start, time_limit=20 if failures else 2)
    if failures:
        assert endless.counterexample == failures[0]
    else:
        assert endless.counterexample is None or endless.counterexample > LAST
    found = si.check(statement, family, start, LAST, find_start=True)
    if LAST not in failures:
        assert (found.verdict, found.start) == ("proved", max(failures, default=start - 1) + 1)
    else:
        assert found.verdict == "refuted"


@pytest.mark.slow
@settings(max_examples=80)
@given(
    strategies.rational_terms(strategies.RATIOS, [Fraction(k, 2) for k in range(-2, 6)]),
    st.sampled_from(["a", "S", "tail"]),
    st.integers(-2, 3),
    st.sampled_from([0, 1, Fraction(1, 2), 2]),
    st.sampled_from([1, Fraction(999, 1000)]),
    st.sampled_from([40, 1001, 10**4, 10**7 + 1]),
    st.randoms(use_true_random=False),
)
def test_every_run_agrees_with_values_taken_alone(terms, kind, shift, decay, ratio, touch, random):
    family = si.family(strategies.formula(terms))
    left = Series(kind if family.converges or kind != "tail" else "S", family, shift)
    shape = (N + sympy.S.Half) ** -sympy.Rational(decay) * Geometric(sympy.Rational(ratio))
    touch = min(touch, 1001) if ratio != 1 or not family.terms or family.terms[-1].growth else touch
    margin = left - shape * sympy.Rational(float(left.at(touch) / shape.at(touch)))
    for parity in (0, 1):
        runs = sign_runs(margin, parity, 4)
        assert runs[0].first == 4 + parity and runs[-1].last is None
        for run, following in zip(runs, [*runs[1:], None], strict=True):
            assert following is None or following.first == run.last + 2
            span = 10**30 if run.last is None else (run.last - run.first) // 2
            steps = [0, span, *(random.randint(0, min(span, 4**k)) for k in range(1, 16))]
            assert {sign_at(margin, run.first + 2 * k) for k in steps} == {run.sign}


@pytest.mark.slow
def test_a_constant_out_of_reach_leaves_the_single_values_to_decide():
    """Exact arithmetic gives S(59) = 18240760.2…, the first sum above the bound."""
    terms = si.family("ceiling(x*n)/n^3 - (x - 33/97)^n", x=-1)
    assert si.check("S(N) <= 18240700", terms, time_limit=300).counterexample == 59
