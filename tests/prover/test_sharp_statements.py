"""Statements that are barely true or barely false, against an oracle in mpmath."""

import pytest
from sharp_statements import judged

import smoothint_sym as si
from smoothint_sym.asymptotics import dominance


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_the_oracle_accepts_the_verdict(seed):
    verdict, objection = judged(seed, si.check, si.family)
    assert objection is None
    assert verdict == "refuted" if seed % 2 else verdict != "undecided"


def test_the_oracle_notices_a_weakened_error_bound(monkeypatch):
    honest = dominance.amplitudes
    monkeypatch.setattr(
        dominance, "amplitudes", lambda found: {s: x / 10**6 for s, x in honest(found).items()}
    )
    assert any(judged(seed, si.check, si.family)[1] for seed in range(1, 200, 2))
