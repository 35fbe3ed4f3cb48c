"""Families pickled by release 0.1.0 from texts that are now refused as ambiguous."""

import base64
import json
import pickle
from pathlib import Path

import pytest

import smoothint_sym as si

ROWS = json.loads(Path(__file__).with_name("families_now_ambiguous.json").read_text("utf-8"))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["text"])
def test_a_stored_family_keeps_its_meaning(row):
    family = pickle.loads(base64.b64decode(row["pickle"]))
    assert str(si.partial_sum(family, 5)) == row["S(5)"]
    assert pickle.loads(pickle.dumps(family)) == family
