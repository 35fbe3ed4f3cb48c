"""Classical identities, and model-written variants of them with their least counterexample."""

import json
from pathlib import Path

import pytest

import smoothint_sym as si

ROWS = json.loads(Path(__file__).with_name("identities.json").read_text("utf-8"))


@pytest.mark.parametrize(
    "row",
    [pytest.param(row, marks=[pytest.mark.slow] * ("optional" in row)) for row in ROWS],
    ids=lambda row: row["statement"][:60],
)
def test_verdict_and_least_counterexample(row):
    family = si.family("paper", **row.get("parameters", {}))
    found = si.check(row["statement"], family, row["start"], where=row.get("where"))
    if row.get("optional") and found.verdict == "undecided":
        assert found.checked_to or found.agreeing_digits
    else:
        assert found.verdict == ("proved" if row["counterexample"] is None else "refuted")
        assert found.counterexample == row["counterexample"]
