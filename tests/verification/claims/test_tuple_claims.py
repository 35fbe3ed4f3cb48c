import pytest

from smoothint_sym import verify

CLAIMS = ["tuple-integral", "tuple-threshold", "tuple-recovery"]


@pytest.mark.parametrize("family", ["paper", "trig", "0", "2^n", "1/n", "(-1)^n/sqrt(n)"])
def test_the_verdicts(family):
    audit = verify(family, claims=CLAIMS)
    assert [audit[name].verdict for name in CLAIMS] == [
        "holds",
        "fails",
        "fails" if family == "0" else "holds",
    ]


def test_the_witnesses_are_computed_for_the_family():
    paper = verify(claims=CLAIMS)
    assert "(1, 63)" in paper["tuple-threshold"].witness
    assert "-0.0157080" in paper["tuple-recovery"].note  # 2π/25 · (-1/2) · (1/8)
    colliding = verify("(2^-n + 11/16*(-1)^n)/n", claims="tuple-recovery")
    assert "2 and 4" in colliding["tuple-recovery"].witness
