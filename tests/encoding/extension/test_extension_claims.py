import numpy as np
import pytest

from smoothint_sym import verify
from smoothint_sym.verification.claims import figures, linear_map, smooth_maps

IDS = [claim.id for module in (figures, linear_map, smooth_maps) for claim in module.CLAIMS]


def result(claim, family="paper", delta="0.2"):
    return verify(family, delta, claims=claim)[claim]


def test_the_verdicts_for_the_paper():
    by_verdict = {}
    for found in verify(claims=IDS):
        by_verdict.setdefault(found.verdict, set()).add(found.id)
    assert by_verdict == {
        "holds": {
            "five-bumps",
            "linear-extension",
            "local-inverse",
            "smooth-sigmoid",
            "trapezoid-rule",
        },
        "fails": {
            "later-bumps",
            "global-inverse",
            "smoothstep",
            "no-gradient-loss",
            "sigmoid-limit",
        },
        "conditional": {"stable-inversion", "smoothing-keeps-code", "smooth-markers"},
    }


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
        ("local-inverse", "1/n - 1000/n^2", 0.2, "fails"),
        ("global-inverse", "1/n^2", 0.2, "holds"),
        ("global-inverse", "1/n - 999.5/n^2", 0.2, "fails"),
        ("stable-inversion", "n", 0.2, "holds"),
        ("no-gradient-loss", "1", 0.2, "holds"),
        ("no-gradient-loss", "1/n^2", 0.2, "conditional"),
        ("smoothstep", "(-1)^n", 0.2, "fails"),
        ("smoothstep", "0", 0.2, "holds"),
        ("smooth-sigmoid", "30000^n", 0.2, "conditional"),
        ("smooth-markers", "30000^n", 0.2, "not-applicable"),
        ("smooth-markers", "1/n", 0.2, "fails"),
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
        assert max(len(found.witness), len(found.correction or "")) <= 90
