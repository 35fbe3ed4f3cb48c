import re
from fractions import Fraction
from itertools import product

import pytest
from decoding_oracle import UNIT_DELTA, general, sums, triples
from hypothesis import given, settings

import smoothint_sym as si

PAPER = {
    "delta-stability": ("holds", "3.28%"),
    "injective": ("holds", "No two"),
    "threshold-decoder": ("fails", "returns 2, and otherwise nothing"),
    "threshold-stability": ("fails", "from 2 to 4"),
    "stability-improves": ("conditional", "2.50e-7 at 1000"),
    "epsilon-guideline": ("fails", "I(257)"),
    "epsilon-example": ("conditional", "N = 251"),
    "empirical-accuracy": ("fails", "0 of 50"),
    "spline-inversion": ("fails", "1, 2, 4, 6"),
    "nearly-monotonic": ("fails", "0.0005013 and -0.0005008"),
    "binary-search": ("fails", "29 of 30"),
    "worked-example": ("holds", "N = 10 matches too"),
    "table-lookup": ("conditional", "I(11) returns 9"),
}


def verdict(claim, family, **options):
    return si.verify(family, claims=claim, **options)[claim]


@pytest.mark.parametrize("claim", PAPER)
def test_the_papers_family(claim):
    found, (expected, witness) = verdict(claim, "paper"), PAPER[claim]
    assert found.verdict == expected
    assert witness in found.witness


@pytest.mark.parametrize(
    ("claim", "family", "expected"),
    [
        ("delta-stability", "trig", "holds"),
        ("threshold-stability", "trig", "not-applicable"),  # no step is as large as |I|
        (
            "threshold-stability",
            "4*(-1/3)^n + 12/12^n - 1/12^n",
            "holds",
        ),  # S(N) = (-1/3)^N - 1/12^N
        ("threshold-stability", "(-2)^n", "fails"),
        ("epsilon-guideline", "2^-n - 2*3^-n", "holds"),
        ("epsilon-guideline", "(n - 11/10)/11^n", "conditional"),
        ("epsilon-guideline", "trig", "fails"),
        ("epsilon-example", "2^-n", "fails"),
        ("stability-improves", "1/n", "not-applicable"),
        ("injective", "1/n^2 + (-1)^n/n", "undecided"),
        ("binary-search", "1/n^2", "holds"),
        ("binary-search", "(n - 100)*0.99^n", "conditional"),
        ("spline-inversion", "1/n", "holds"),
        ("spline-inversion", "10^-n", "fails"),  # the spline rings above the later rows
        ("table-lookup", "1/n", "holds"),
        ("table-lookup", "(-1)^n", "fails"),
        ("worked-example", "trig", "not-applicable"),
    ],
)
def test_verdicts_follow_the_family(claim, family, expected):
    assert verdict(claim, family).verdict == expected


def test_verdicts_follow_delta_and_rho():
    assert verdict("table-lookup", "paper", delta=2).verdict == "holds"
    assert verdict("worked-example", "paper", delta="0.3").verdict == "not-applicable"
    assert verdict("epsilon-guideline", "2^-n - 2*3^-n", rho="1/3").verdict == "conditional"


@pytest.mark.parametrize("family", ["0", "(-1)^n", "2^n", "(e^-n + (-1)^n)/n^sqrt(2)"])
def test_every_claim_is_settled_briefly_for_odd_families(family):
    for found in si.verify(family, claims=PAPER):
        assert found.verdict != "undecided", found.witness
        assert max(len(found.witness), len(found.correction or "")) <= 130


def first_to_pass(sizes, epsilon):
    return next((k for k in sizes if sizes[k] < epsilon), 1000)


def amplitude(values, n):
    return min(abs(values[k] - values[k - 1]) for k in {max(n, 2), n + 1})


@settings(max_examples=25)
@given(triples)
def test_the_verdict_on_stability_agrees_with_exact_sums(triple):
    found = verdict("threshold-stability", general(triple), delta=UNIT_DELTA)
    values = sums(triple, 60)
    sizes = {n: abs(value) for n, value in values.items()}
    if found.verdict == "fails":
        numbers = re.search(r"= (\S+), adding (\S+) .* from (\d+)", found.witness).groups()
        epsilon, noise, n = map(Fraction, numbers)
        assert 0 < abs(noise) < epsilon / 2 and first_to_pass(sizes, epsilon) == n
        assert amplitude(values, int(n)) > epsilon + abs(noise)
        assert abs(first_to_pass(sizes, epsilon - noise) - n) > 1
        return
    for k, tenths, share in product(range(1, 12), (11, 14, 19), (-49, -20, 20, 49)):
        epsilon = sizes[k] * tenths / 10
        n, noise = first_to_pass(sizes, epsilon), epsilon * share / 100
        if n < 50 and amplitude(values, n) > epsilon + abs(noise):
            assert found.verdict != "not-applicable"
            assert abs(first_to_pass(sizes, epsilon - noise) - n) <= 1
