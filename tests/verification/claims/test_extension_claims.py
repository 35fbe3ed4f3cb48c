import numpy as np
import pytest

from smoothint_sym import verify
from smoothint_sym.encoding.extension.curve import Curve
from smoothint_sym.encoding.integral_map import read_code
from smoothint_sym.verification.claims import figures, linear_map, markers, smooth_maps

IDS = [
    claim.id for module in (figures, linear_map, markers, smooth_maps) for claim in module.CLAIMS
]


def result(claim, family="paper", delta="0.2"):
    return verify(family, delta, claims=claim)[claim]


@pytest.mark.parametrize(
    ("family", "term"),
    [
        ("paper", lambda n: (0.5**n + (-1.0) ** n) / n),
        ("(-1)^n", lambda n: (-1.0) ** n),
        ("(n - 2.5)(n - 6.5)(n - 9.5)", lambda n: (n - 2.5) * (n - 6.5) * (n - 9.5)),
    ],
)
def test_all_zeros_and_extrema_are_those_of_a_fine_grid(family, term):
    n, x = np.arange(1, 30), np.linspace(0.5, 11, 10001)
    y = (term(n) / (1 + np.exp(10 * (n - x[:, None])))).sum(axis=1)
    zeros, extrema = x[1:][np.diff(y > 0)], x[2:][np.diff(np.diff(y) > 0)]
    curve = Curve(read_code(family, 1), smooth_maps.LOGISTIC)
    assert markers.zeros(curve, 10) == [round(z) for z in zeros if z < 10.5]
    assert markers.extrema(curve, 10) == [int(e) for e in extrema if e > 1]


def test_the_witnesses_for_the_paper():
    scale = 0.2 * np.sqrt(2 * np.pi)
    assert "I(0) = I(1.8)" in result("global-inverse").witness
    assert "[1, 2]" in result("global-inverse").correction
    assert "k = 99" in result("stable-inversion").witness  # a_100 = (1 + 2^-100)/100
    assert f"{0.75 * scale:.6f}" in result("smoothstep").witness
    assert f"{-3 / 16 * scale:.7f}" in result("sigmoid-limit").witness
    t = np.linspace(0, 22, 1000)
    error = np.trapezoid(-0.5 * np.exp(-((t - 1) ** 2) / 0.08), t) + scale / 2
    assert f"{error * 1e8:.2f}e-8" in result("trapezoid-rule").witness


@pytest.mark.parametrize(
    ("claim", "family", "delta", "verdict"),
    [
        ("five-bumps", "paper", 3, "fails"),
        ("later-bumps", "trig", 0.2, "holds"),
        ("trapezoid-rule", "paper", 0.5, "fails"),
        ("trapezoid-rule", "paper", 0.005, "fails"),
        ("linear-extension", "(n-500)*(n-501)", 0.2, "fails"),
        ("local-inverse", "1/n - 1000/n^2", 0.2, "holds"),
        ("global-inverse", "1/n^2", 0.2, "holds"),
        ("global-inverse", "1/n - 999.5/n^2", 0.2, "fails"),
        ("stable-inversion", "n", 0.2, "holds"),
        ("no-gradient-loss", "1", 0.2, "holds"),
        ("no-gradient-loss", "1/n - 1000/n^2", 0.2, "conditional"),
        ("smoothstep", "(-1)^n", 0.2, "fails"),
        ("smoothstep", "0", 0.2, "holds"),
        ("smooth-sigmoid", "30000^n", 0.2, "conditional"),
        ("smooth-markers", "30000^n", 0.2, "not-applicable"),
        ("smooth-markers", "1/n", 0.2, "not-applicable"),
        ("smoothing-keeps-code", "(-1)^n", 0.2, "fails"),
        ("sigmoid-limit", "(n-1)*(n-3)", 0.2, "fails"),
        ("sigmoid-limit", "0", 0.2, "holds"),
    ],
)
def test_verdicts_follow_the_family(claim, family, delta, verdict):
    assert result(claim, family, delta).verdict == verdict


@pytest.mark.parametrize("family", ["0", "(1 + (-1)^n)/n^2", "(-3)^n", "(log(2)^n + pi*(-1)^n)/n"])
def test_every_claim_is_decided_in_a_short_line(family):
    for found in verify(family, claims=IDS):
        assert found.verdict != "undecided"
        assert max(len(found.witness), len(found.correction or "")) <= 100
