import re
from fractions import Fraction

import pytest
from decoding_oracle import UNIT_DELTA, general, sums, triples
from hypothesis import given, settings

import smoothint_sym as si

PAPER = {
    "delta-stability": ("conditional", "3.28%"),
    "injective": ("holds", "No two"),
    "threshold-decoder": ("fails", "returns 2, and otherwise nothing"),
    "threshold-stability": ("fails", "from 2 to 4"),
    "stability-improves": ("fails", "2.50e-7 at 1000"),
    "epsilon-guideline": ("fails", "I(257)"),
    "epsilon-example": ("conditional", "N = 251"),
    "empirical-accuracy": ("fails", "0 of 50"),
    "spline-inversion": ("fails", "1, 2, 4, 6"),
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
        ("delta-stability", "2^-n - 2*3^-n", "holds"),  # S(N) = 3^-N - 2^-N
        ("delta-stability", "(-2)^n", "holds"),
        ("delta-stability", "trig", "conditional"),
        ("delta-stability", "(2^-n + 11/16*(-1)^n)/n", "fails"),
        ("threshold-stability", "(n - 11/10)/11^n", "holds"),  # S(N) = -N/(10·11^N)
        ("threshold-stability", "2^-n - 2*3^-n", "fails"),
        ("epsilon-guideline", "2^-n - 2*3^-n", "holds"),
        ("epsilon-guideline", "(n - 11/10)/11^n", "conditional"),
        ("epsilon-guideline", "trig", "fails"),
        ("epsilon-example", "2^-n", "fails"),
        ("stability-improves", "1/n", "not-applicable"),
        ("injective", "1/n^2 + (-1)^n/n", "undecided"),
        ("binary-search", "1/n^2", "holds"),
        ("binary-search", "(n - 100)*0.99^n", "fails"),
        ("spline-inversion", "1/n", "holds"),
        ("spline-inversion", "10^-n", "fails"),  # the spline rings above the later rows
        ("table-lookup", "1/n", "holds"),
        ("table-lookup", "(-1)^n", "fails"),
        ("worked-example", "trig", "fails"),
    ],
)
def test_verdicts_follow_the_family(claim, family, expected):
    assert verdict(claim, family).verdict == expected


def test_verdicts_follow_delta_and_rho():
    assert verdict("table-lookup", "paper", delta=2).verdict == "holds"
    assert verdict("worked-example", "paper", delta="0.3").verdict == "fails"
    assert verdict("epsilon-guideline", "2^-n - 2*3^-n", rho="1/3").verdict == "conditional"


@pytest.mark.parametrize("family", ["0", "(-1)^n", "2^n", "(e^-n + (-1)^n)/n^sqrt(2)"])
def test_every_claim_is_settled_briefly_for_odd_families(family):
    for found in si.verify(family, claims=PAPER):
        assert found.verdict != "undecided", found.witness
        assert max(len(found.witness), len(found.correction or "")) <= 95


@settings(max_examples=25)
@given(triples)
def test_the_witness_against_stability_is_real(triple):
    found = verdict("threshold-stability", general(triple), delta=UNIT_DELTA)
    sizes = {n: abs(value) for n, value in sums(triple, 200).items()}
    if found.verdict == "holds":
        zero = next((n for n in sizes if sizes[n] == 0), 200)
        assert all(2 * sizes[n + 1] <= sizes[n] for n in range(1, zero))
        return
    numbers = re.search(r"= (\S+), adding (\S+) .* from (\d+)", found.witness).groups()
    epsilon, noise, n = map(Fraction, numbers)
    assert 0 < noise < epsilon / 2
    assert next(k for k in sizes if sizes[k] < epsilon) == n
    assert next((k for k in sizes if sizes[k] + noise < epsilon), 201) > n + 1
