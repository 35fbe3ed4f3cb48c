"""Every preimage, against exact fractions and against a dense float64 scan."""

import itertools
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from smoothint_sym import Encoding, SmoothintError, UndecidedError, exact_value

PAPER = Encoding()
LINEAR = PAPER.extension()
UNIT_AREA = "1/sqrt(2*pi)"  # the delta for which I(N) = S(N)


def exact_preimages(coefficients, value):
    """The isolated solutions on the linear map."""
    sums, found = [0, *itertools.accumulate(coefficients)], set()
    for k, a in enumerate(coefficients):
        if 0 <= (u := (value - sums[k]) / a) <= 1:
            found.add(k + u)
    return sorted(found)


def test_the_example_has_eight_preimages():
    found = LINEAR.invert("0.028", places=3)
    assert [p.segment for p in found] == list(range(1, 9))
    assert {p.status for p in found} == {"unique"}
    assert str(found[6].n) == "7.981"


@pytest.mark.parametrize("seed", range(25))
def test_linear_preimages_are_the_exact_ones(seed):
    rng = random.Random(seed)
    z, beta = Fraction(rng.randint(-9, 9), 10), Fraction(rng.choice([-12, 3, 11]), 11)
    coefficients = [(z**n + beta * (-1) ** n) / n for n in range(1, 41)]
    value = sum(coefficients[: rng.randrange(12)]) + rng.choice([0, Fraction(1, 97)])
    low, high = sorted(Fraction(rng.randrange(160), 4) for _ in range(2)) if seed % 2 else (0, 40)
    linear = Encoding(f"(({z})^n + {beta}*(-1)^n)/n", UNIT_AREA).extension()
    found = linear.invert(value, n_min=low, n_max=high)
    expected = [n for n in exact_preimages(coefficients, value) if low <= n <= high]
    assert len(found) == len(expected)
    for preimage, n in zip(found, expected, strict=True):
        assert preimage.lower <= n <= preimage.upper < preimage.lower + Decimal("1e-20")
        assert float(preimage.slope) == pytest.approx(coefficients[preimage.segment], rel=1e-15)


@pytest.mark.parametrize("formula", ["paper", "(0.9^n - (-0.8)^n)/n", "n*(-1)^n/50"])
@pytest.mark.parametrize(
    ("kind", "k"),
    [
        ("logistic", 10),
        ("logistic", 2),
        ("gaussian", 3),
        ("smoothstep", 0.7),
        ("smoothstep", 2),
        ("interpolating", 1),
    ],
)
def test_smooth_preimages_match_a_dense_scan(formula, kind, k):
    extension = Encoding(formula).extension(kind, k)
    grid = np.linspace(0.3, 9.5, 9201)
    value = float(extension.integral_array(4.7123, n_max=10))
    gaps = extension.integral_array(grid, n_max=10) - value
    crossings = grid[:-1][gaps[1:] * gaps[:-1] < 0]
    found = extension.invert(value, 25, n_min=0.3, n_max=9.5)
    assert [float(p.n) for p in found] == pytest.approx(crossings + 0.0005, abs=0.00051)
    for p in found[0], found[-1]:
        ends = [extension.integral(str(end), 60) for end in (p.lower, p.upper)]
        least, most = sorted(Decimal(str(end)) for end in ends)
        assert least < Decimal(repr(value)) < most
        assert float(p.slope) == pytest.approx(float(extension.integral(p.n, derivative=1)))


@pytest.mark.parametrize(("kind", "k"), [("logistic", 10), ("gaussian", 2), ("smoothstep", 0.9)])
def test_the_endless_search_misses_nothing(kind, k):
    extension = PAPER.extension(kind, k)
    endless = extension.invert("0.01", 5)
    assert len(endless) > 2
    assert (
        endless.to_dict()["preimages"]
        == extension.invert("0.01", 5, n_max=60).to_dict()["preimages"]
    )


@pytest.mark.slow
def test_a_near_tangency_is_unresolved_until_the_digits_separate_it():
    # By symmetry the maximum of this map is at N = 1001.5, up to far less than 1e-1000.
    wave = Encoding("-(-1)^n").extension("logistic")
    top = Fraction(str(wave.integral("1001.5", 70)))
    below, above = top - Fraction(1, 10**40), top + Fraction(1, 10**40)
    (unresolved,) = wave.invert(below, segment=1001)
    assert (unresolved.status, unresolved.n, unresolved.slope) == ("unresolved", None, None)
    assert Decimal("1001.4999") < unresolved.lower < Decimal("1001.5") < unresolved.upper
    with pytest.raises(UndecidedError):
        wave.local_inverse(below, 1001)
    assert [p.status for p in wave.invert(below, 30, segment=1001)] == ["unique"] * 2
    assert len(wave.invert(above, 30, segment=1001)) == 0


@pytest.mark.parametrize("kind", ["logistic", "gaussian"])
def test_high_sharpness_leaves_nothing_unresolved(kind):
    found = PAPER.extension(kind, "1e30").invert(0, 5, n_max=3.5)
    assert [str(p.n) for p in found] == ["2.0000", "3.0000"]
    assert found[0].lower <= 2 < found[0].upper < 2 + Decimal("1e-20")


def test_weights_that_nearly_cancel_are_resolved():
    found = PAPER.extension("gaussian", "1/2").invert(0, 5, n_min=1000, n_max=1002)
    assert [(p.status, p.segment) for p in found] == [("unique", 1000), ("unique", 1001)]


def test_roots_on_the_ends_of_pieces_count_once():
    wave = Encoding("(-1)^n", UNIT_AREA).extension("smoothstep", "1/2")
    assert [float(p.n) for p in wave.invert("-1/2", n_max=3)] == [0, 1, 2, 3]


def test_far_segments_cost_nothing_more():
    found = LINEAR.invert(0, places=2, n_min=10**18, n_max=10**18 + 2)
    assert [str(p.n) for p in found] == [f"{10**18}.50", f"{10**18 + 1}.50"]
    (only,) = Encoding("1", UNIT_AREA).extension().invert("10^50 + 1/4", places=2)
    assert str(only.n) == f"{10**50}.25"


def test_flat_pieces_are_intervals():
    (flat,) = Encoding("(n-2)*(n-3)", UNIT_AREA).extension().invert(2)
    assert (flat.status, flat.lower, flat.upper) == ("interval", 1, 3)
    (pause,) = Encoding("1", UNIT_AREA).extension("smoothstep", 4).invert(2)
    assert (pause.status, pause.lower, pause.upper) == ("interval", 2, Decimal("2.75"))


@pytest.mark.parametrize("kind", ["linear", "smoothstep", "interpolating"])
def test_the_local_inverse_undoes_the_map(kind):
    extension = PAPER.extension(kind)
    assert str(extension.local_inverse(extension.integral("7.3", 50), 7, 30)) == "7.3" + "0" * 28
    assert str(extension.local_inverse("sqrt(2*pi)/40", 1, 3)) == "2.00"


@pytest.mark.parametrize("kind", ["linear", "interpolating"])
def test_the_right_inverse_maps_the_whole_range_onto_one_segment(kind):
    extension = Encoding(delta=UNIT_AREA).extension(kind)
    values = [Fraction(j, 16) for j in range(-8, 3)]
    ns = [extension.right_inverse(value, 30) for value in values]
    assert [float(n) for n in ns] == sorted(map(float, ns))
    assert (float(ns[0]), float(ns[-1])) == (1, 2)
    assert [float(extension.integral(n, places=20)) for n in ns] == pytest.approx(values)


def test_a_right_inverse_may_span_many_segments():
    assert float(Encoding("n", UNIT_AREA).extension().right_inverse(8)) == 3.5


@pytest.mark.parametrize(
    "formula", ["paper", "(0.9^n + (-1)^n)/n", "(n-6)*(n-9)/n^2", "1 + (-1)^n"]
)
@pytest.mark.parametrize("epsilon", [Fraction(1, 100), Fraction(1, 7), 3])
def test_stable_segments_are_those_of_the_condition(formula, epsilon):
    runs = Encoding(formula).extension().stable_segments(epsilon)
    listed = [
        k for r in runs for k in range(r.first, 120 if r.last is None else r.last + 1, r.step)
    ]
    assert listed == [k for k in range(120) if abs(exact_value(formula, "a", k + 1)) > epsilon]


def test_preimages_tell_their_stability_and_survive_pickling():
    found = LINEAR.invert("0.028", epsilon="0.2")
    assert [p.stable for p in found] == [True] * 3 + [False] * 5
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: LINEAR.invert(0), "infinitely many"),
        (lambda: LINEAR.invert("1e-9"), "over 10000"),
        (lambda: PAPER.extension("logistic").invert(0), "limit the range"),
        (lambda: LINEAR.invert(0, n_min=3, n_max=2), "n_max"),
        (lambda: LINEAR.invert(0, segment=3, n_max=5), "not both"),
        (lambda: LINEAR.local_inverse("0.028", 9), "no preimage"),
        (lambda: PAPER.extension("logistic").local_inverse("0.028", 8), "more than one"),
        (lambda: LINEAR.right_inverse(1), "outside the range"),
        (lambda: PAPER.extension("logistic").right_inverse(0), "monotone"),
        (lambda: Encoding("n*(-1)^n").extension().right_inverse(0), "no continuous"),
        (lambda: Encoding("n").extension("smoothstep", 2).right_inverse(1), "pauses"),
    ],
)
def test_what_cannot_be_answered_is_refused(call, cause):
    with pytest.raises(SmoothintError, match=cause):
        call()
