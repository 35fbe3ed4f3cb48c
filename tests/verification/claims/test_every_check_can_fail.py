"""Each claim gives another verdict for some input, or notices when its premise is broken."""

from collections import Counter

import pytest
import sympy

import smoothint_sym as si
from smoothint_sym.encoding.decoding.segments import Segment
from smoothint_sym.errors import DisagreementError
from smoothint_sym.verification import claims, registry
from smoothint_sym.verification.claims import gaussians, linear_map, stability

HOLDS, FAILS, CONDITIONAL, SKIPPED = "holds", "fails", "conditional", "not-applicable"
COLLIDING = "(2^-n + 11/16*(-1)^n)/n"  # S(2) = S(4)
GEOMETRIC = "2^-n - 2*3^-n"  # S(N) = 3^-N - 2^-N

# By claim: the verdict for the paper, then other arguments and the verdict for them.
OTHER_INPUT = {
    "local-support": (HOLDS, ("paper", 3), FAILS),
    "near-orthogonality": (HOLDS, ("paper", 3), FAILS),
    "best-cancellation": (CONDITIONAL, ("1/n",), FAILS),
    "converges": (HOLDS, ("1/n",), FAILS),
    "total-zero": (HOLDS, ("trig",), FAILS),
    "oscillation": (HOLDS, ("trig",), FAILS),
    "geometric-decay": (FAILS, ("trig",), HOLDS),
    "geometric-remainder": (FAILS, ("trig",), HOLDS),
    "integral-bound": (FAILS, (GEOMETRIC,), HOLDS),
    "zero-crossings": (HOLDS, ("trig",), FAILS),
    "alternating-signs": (HOLDS, ("1/n",), FAILS),
    "spurious-crossings": (FAILS, ("trig",), HOLDS),
    "uniform-convergence": (HOLDS, ("trig",), FAILS),
    "local-minima": (HOLDS, ("trig",), FAILS),
    "delta-stability": (HOLDS, (COLLIDING,), FAILS),
    "injective": (HOLDS, (COLLIDING,), FAILS),
    "threshold-stability": (FAILS, ("(-1)^n",), HOLDS),
    "stability-improves": (CONDITIONAL, ("trig",), FAILS),
    "epsilon-guideline": (FAILS, (GEOMETRIC,), HOLDS),
    "epsilon-example": (CONDITIONAL, ("2^-n",), FAILS),
    "spline-inversion": (FAILS, ("1/n",), HOLDS),
    "nearly-monotonic": (FAILS, ("(1 + (-1)^n)/n^2 - 1/n^3",), HOLDS),
    "binary-search": (FAILS, ("1/n",), HOLDS),
    "five-bumps": (HOLDS, ("paper", 3), FAILS),
    "later-bumps": (FAILS, ("trig",), HOLDS),
    "table-lookup": (CONDITIONAL, ("paper", 2), HOLDS),
    "linear-extension": (HOLDS, ("1",), FAILS),
    "local-inverse": (HOLDS, ("(1 + (-1)^n)/n^2",), FAILS),
    "global-inverse": (FAILS, ("1/n",), HOLDS),
    "stable-inversion": (HOLDS, ("1/(1000 n)",), SKIPPED),
    "smoothstep": (FAILS, ("0",), HOLDS),
    "smooth-sigmoid": (HOLDS, ("30000^n",), CONDITIONAL),
    "smoothing-keeps-code": (CONDITIONAL, ("(-1)^n",), FAILS),
    "no-gradient-loss": (HOLDS, ("0",), FAILS),
    "admissible": (HOLDS, (COLLIDING,), FAILS),
    "tuple-recovery": (HOLDS, (COLLIDING,), FAILS),
    "trapezoid-rule": (HOLDS, ("paper", "0.5"), FAILS),
    "sigmoid-limit": (FAILS, ("0",), HOLDS),
}

t, k, a = gaussians._t, linear_map._k, linear_map._a
# By claim: the verdict for the paper, then a name in the claims, a wrong value for it, and the
# verdict that follows.
BROKEN_PREMISE = {
    "smooth-in-t": (HOLDS, "gaussians._EXPONENT", -abs(t), "undecided"),
    "generic-oscillations": (HOLDS, "gaussians._WAVE", sympy.sin(t) / t, "undecided"),
    "integral-identity": (HOLDS, "gaussians._EXPONENT", 2 * gaussians._EXPONENT, "undecided"),
    "tuple-integral": (HOLDS, "gaussians._EXPONENT", 2 * gaussians._EXPONENT, "undecided"),
    "closed-form": (
        HOLDS,
        "closed_form.formulas",
        lambda _: si.formulas("trig"),
        "undecided",
    ),
    "triangle-inequality": (HOLDS, "stability._ALLOWED", (stability._epsilon,) * 2, "undecided"),
    "threshold-decoder": (
        FAILS,
        "threshold.local_minima",
        lambda _: [Segment(1, None, 0), Segment(2, None, 0)],
        HOLDS,
    ),
    "empirical-accuracy": (
        FAILS,
        "threshold.experiment.successes",
        lambda *_: Counter({"threshold rule": 49}),
        HOLDS,
    ),
    "table": (HOLDS, "printed_table._PRINTED", "-0.2507 0.0626", FAILS),
    "worked-example": (HOLDS, "lookup.OBSERVED", sympy.Rational(24, 1000), FAILS),
    "smooth-markers": (HOLDS, "markers.extrema", lambda *_: [1, 2, 2, 3], FAILS),
    "exp-poly-variant": (CONDITIONAL, "other_families._EXPONENTIAL_PART", "2^-n/n", "undecided"),
    "trig-variant": (CONDITIONAL, "other_families._TRIG", "paper", HOLDS),
    "tuple-threshold": (FAILS, "tuples._pair_integral", lambda case, m, _: case.I(m), "undecided"),
}


def verdict(claim, *arguments):
    return si.verify(*arguments, claims=claim)[claim].verdict


def test_no_claim_is_left_out():
    assert sorted([*OTHER_INPUT, *BROKEN_PREMISE]) == sorted(c.id for c in registry.all_claims())


@pytest.mark.parametrize("claim", OTHER_INPUT)
def test_another_input_gives_another_verdict(claim):
    usual, arguments, other = OTHER_INPUT[claim]
    assert (verdict(claim), verdict(claim, *arguments)) == (usual, other) and usual != other


@pytest.mark.parametrize("claim", BROKEN_PREMISE)
def test_a_broken_premise_is_noticed(claim, monkeypatch):
    usual, name, wrong, other = BROKEN_PREMISE[claim]
    assert verdict(claim) == usual != other
    monkeypatch.setattr(f"{claims.__name__}.{name}", wrong)
    # The rule needs |I| to fall from the start, which the paper's does not.
    assert verdict(claim, *[GEOMETRIC] * (claim == "threshold-decoder")) == other


@pytest.mark.parametrize(
    ("claim", "formula"),
    [("linear-extension", "_PIECE"), ("local-inverse", "_INVERSE"), ("stable-inversion", "_PIECE")],
)
def test_a_misprinted_formula_of_section_8_is_noticed(claim, formula, monkeypatch):
    monkeypatch.setattr(linear_map, formula, getattr(linear_map, formula).subs(a(k + 1), a(k)))
    assert verdict(claim) == "undecided"


def test_quadrature_notices_a_wrong_integral_of_a_pair(monkeypatch):
    name = f"{claims.__name__}.tuples._pair_integral"
    monkeypatch.setattr(name, lambda case, m, n: case.S(m) * case.I(n))
    with pytest.raises(DisagreementError):
        verdict("tuple-integral")
