"""``verify`` on a region, held against the audit of its points."""

import json
import pickle
import random
from fractions import Fraction
from functools import cache

import pytest
import sympy
from region_samples import as_arguments, random_box, random_point

import smoothint_sym as si
from smoothint_sym.encoding.integral_map import read_code
from smoothint_sym.verification.audit import verdicts_of
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.regions import zero_total
from smoothint_sym.verification.regions.strata import THEOREMS, Stratum
from smoothint_sym.verification.registry import all_claims

WHOLE = {"alpha": "(-1,1)", "beta": "(-inf,inf)", "gamma": "(0,inf)"}
UNIFORM = ("holds", "fails", "conditional", "not-applicable")
WITH_RULE = [claim.id for claim in all_claims() if claim.rule]


def audit(claims=None, formula="general", delta="0.2", **parameters):
    return si.verify(si.family(formula, **parameters), delta, claims=claims)


def at_point(claims, formula="general", **point):
    return verdicts_of(read_code(si.family(formula, **point), "0.2"), claims)


@cache
def whole_family():
    return audit(**WHOLE)


def assert_examples_are_right(found, formula="general", **fixed):
    for claim in found:
        assert (claim.verdict == "mixed") == (len(claim.places) > 1)
        for verdict, point in claim.points.items():
            there = at_point([claim.id], formula, **fixed, **point)[claim.id]
            assert there in (*verdict.split(" or "), "undecided"), (claim.id, point)


@pytest.mark.slow
def test_the_whole_family_is_judged_but_for_the_printed_numbers():
    found = whole_family()
    assert [claim.id for claim in found if claim.verdict in ("needs-point", "undecided")] == [
        *("five-bumps", "later-bumps", "worked-example", "table"),
        *("smooth-markers", "smoothing-keeps-code", "trapezoid-rule"),
    ]
    assert all(claim.condition and len(claim.points) > 1 for claim in found if claim.places)
    assert_examples_are_right(found)


def test_conditions_and_corrections():
    found = audit(["geometric-decay", "total-zero", "epsilon-guideline", "injective"], **WHOLE)
    assert found["geometric-decay"].condition.startswith("It holds exactly when β = 0;")
    assert "exactly when β·η(γ) = Li_γ(α);" in found["total-zero"].condition
    assert found["total-zero"].points["holds"] == {"alpha": "1/2", "beta": "1", "gamma": "1"}
    assert "|β| > κ" in found["injective"].sufficient_condition
    assert found["epsilon-guideline"].verdict == "fails"
    assert "M^γ·(M + γ)" in found["epsilon-guideline"].correction
    assert json.loads(json.dumps(found.to_dict()))["counts"] == {"mixed": 3, "fails": 1}
    assert pickle.loads(pickle.dumps(found)).to_dict() == found.to_dict()
    assert r"\operatorname{Li}" in found.latex()


def _point_of(stratum, generator):
    """Some lie near the edges of the domain."""
    size = generator.choice(
        [Fraction(1, 50), Fraction(9, 10), Fraction(generator.randint(2, 8), 10)]
    )
    alpha, gamma = size * generator.choice([1, -1]), generator.choice(["1/4", 1, 2, 7])
    if stratum == Stratum.BALANCED:
        return alpha, zero_total.balancing_beta(sympy.S(alpha), sympy.S(gamma)), gamma
    if stratum == Stratum.UNBALANCED:
        return generator.choice([0, alpha]), generator.choice(["1/30", "-2/3", 40]), gamma
    side = {Stratum.POSITIVE_TERMS: 1, Stratum.GEOMETRIC_ALTERNATING: -1}.get(stratum, 0)
    return size * side, 0, gamma


@pytest.mark.parametrize("stratum", Stratum)
@pytest.mark.parametrize("seed", [0, *(pytest.param(k, marks=pytest.mark.slow) for k in (1, 2, 3))])
def test_the_theorems_agree_with_the_prover_for_points(stratum, seed):
    alpha, beta, gamma = _point_of(stratum, random.Random(seed))
    case = Case(read_code(si.family("general", alpha=alpha, beta=beta, gamma=gamma), "0.2"))
    for subject, theorem in THEOREMS.items():
        if (expected := theorem.on(stratum)) is not None:
            assert subject.holds(case) == expected, subject.words


@pytest.mark.parametrize(
    "seed", [2, *(pytest.param(k, marks=pytest.mark.slow) for k in range(3, 9))]
)
def test_a_box_agrees_with_its_points(seed):
    box, generator = random_box(seed), random.Random(seed)
    found = audit(WITH_RULE, **as_arguments(box))
    uniform = {claim.id: claim.verdict for claim in found if claim.verdict in UNIFORM}
    for _ in range(2):
        assert at_point(uniform, **random_point(box, generator)) == uniform
    fixed = {name: low for name, (low, high) in box.items() if low == high}
    assert_examples_are_right(found, **fixed)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "alpha", "beta", "gamma", "verdict"),
    [
        # The total is zero at (1/2, 1, 1), and nowhere else in these boxes.
        ("total-zero", "[0,1/2]", "[1,2]", "[1,2]", "mixed"),
        ("total-zero", "[0,1/2)", "[1,2]", "[1,2]", "fails"),
        ("total-zero", "[0,1/2]", "[1,2]", "(1,2]", "fails"),
        # The β that balances α = -1/2 runs from -2/3 to -1/2.
        ("total-zero", "-1/2", "[-1/2,1]", "(0,inf)", "fails"),
        ("total-zero", "-1/2", "[-1,-2/3]", "(0,inf)", "fails"),
        ("total-zero", "-1/2", "[-1,-0.66]", "(0,inf)", "mixed"),
        ("alternating-signs", "(0,1)", "[1,inf)", "1", "holds"),
        ("alternating-signs", "[0,1/2]", "[1/2,1]", "1", "mixed"),
        ("alternating-signs", "[0,1/2]", "[-1,0]", "1", "fails"),
        ("geometric-decay", "(-1,1)", "(0,1]", "1", "fails"),
        ("geometric-decay", "(-1,1)", "0", "(0,inf)", "holds"),
        ("geometric-decay", "[-1,1]", "[1,2]", "[0,2]", "fails"),
        ("geometric-decay", "-1", "[-2,0]", "[0,2]", "mixed"),
        ("converges", "[0,1]", "1", "[1,2]", "mixed"),
        ("injective", "(-1,0)", "[0,inf)", "(0,inf)", "holds"),
        # S(2) = S(4) at β = 11/16, just below the bound 25/32 of the theorem.
        ("injective", "1/2", "[11/16,1]", "1", "mixed"),
        ("injective", "1/2", "[0.69,1]", "1", "holds"),
        ("epsilon-guideline", "1/4", "[-2,3]", "0.9", "fails"),
        ("threshold-stability", "[0.4,0.6]", "[0.9,1.1]", "[0.9,1.1]", "mixed"),
        ("threshold-stability", "[0.49,0.51]", "[0.99,1.01]", "1", "fails"),
        ("spline-inversion", "[0.8,0.9]", "0", "1", "holds"),
        ("spline-inversion", "[0.05,0.1]", "0", "1", "fails"),
    ],
)
def test_the_edges_of_a_box_count(claim, alpha, beta, gamma, verdict):
    assert audit(claim, alpha=alpha, beta=beta, gamma=gamma)[claim].verdict == verdict


def test_a_collision_without_an_exact_point_is_located():
    found = audit("injective", alpha="0.9", beta="-1/2", gamma="[1,2]")["injective"]
    _, _, low, _, high, _, earlier, _, later = found.places["fails"].replace(",", "").split()
    terms = range(int(earlier[2:-1]) + 1, int(later[2:-1]) + 1)
    rises = [sum((0.9**n - (-1) ** n / 2) / n ** float(x) for n in terms) for x in (low, high)]
    assert found.verdict == "mixed" and rises[0] * rises[1] < 0


@pytest.mark.parametrize(
    ("formula", "ranges"),
    [
        ("x^n/n^s + b*cos(pi*n)*n^(-s)", {"x": "[0,1/2]", "b": "[0,1]", "s": "[1,2]"}),
        ("((1-u)^n - (-1)^(n+1)*(b-1))/n", {"u": "[1/2,1]", "b": "[1,2]"}),
    ],
)
def test_the_general_family_is_known_by_its_terms(formula, ranges):
    found = audit("geometric-decay", formula, **ranges)
    assert "exactly when β = 0" in found["geometric-decay"].condition
    assert_examples_are_right(found, formula)


@pytest.mark.slow
@pytest.mark.parametrize("first", [0, -3, 2000])
def test_the_first_index_counts(first):
    found = audit(
        ["threshold-stability", "epsilon-example"], "x^n", x="[3/5,2/3]", first_index=first
    )
    there = at_point([claim.id for claim in found], "x^n", x="3/5", first_index=first)
    assert {claim.id: claim.verdict for claim in found} == there


def test_a_failure_at_the_first_index_is_not_missed():
    claim, settings = "threshold-stability", {"formula": "x^n/n!", "first_index": 0}
    found = audit(claim, x="[1/2,2]", **settings)
    assert found[claim].points["fails"] == {"x": "2"} and found[claim].verdict == "mixed"


def test_a_range_of_widths():
    found = audit(["local-support", "near-orthogonality"], "paper", "(0,0.3]")
    assert [claim.verdict for claim in found] == ["holds", "mixed"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formula", "side", "inner"), [("1/n^p", "[2,3]", "5/2"), ("(-1)^n/(n+p)", "[0,1]", "1/3")]
)
def test_a_family_of_another_form(formula, side, inner):
    found = audit(set(WITH_RULE) - {"closed-form"}, formula, p=side)
    uniform = {claim.id: claim.verdict for claim in found if claim.verdict in UNIFORM}
    assert len(uniform) >= len(found) - 2 and at_point(uniform, formula, p=inner) == uniform


def test_the_condition_for_a_family_of_another_form():
    found = audit("converges", "1/n^p", p="[1/2,2]")["converges"]
    assert found.verdict == "mixed" and found.condition.endswith("exactly when p > 1.")
