"""What worked with a release still works. Additions pass; removals and reorderings fail."""

import csv
import json
import pickle
from decimal import Decimal
from pathlib import Path

import pytest
from released import surface

import smoothint_sym as si
from smoothint_sym.output.plots.atlas_rows import members_of

FOLDER = Path(__file__).parent / "0.1.0"
RELEASED = json.loads((FOLDER / "surface.json").read_text())


def broken_calls(old, new):
    """The parameters that a call written for ``old`` can no longer give, or must now give."""
    kinds = {name: kind for name, kind, _ in new}
    defaults = {name: default for name, _, default in new}
    broken = [
        name
        for name, kind, default in new
        if default is None and "VAR" not in kind and name not in [p[0] for p in old]
    ]
    for position, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR"):
            fits = kind in kinds.values()
        else:
            by_name = kind == "POSITIONAL_ONLY" or "KEYWORD" in kinds.get(name, "")
            by_place = kind == "KEYWORD_ONLY" or (
                position < len(new) and new[position][0] == name and "POSITIONAL" in kinds[name]
            )
            # A default may become None, which then stands for a value that depends on the rest.
            fits = by_name and by_place and (default is None or defaults[name] in (default, "None"))
        broken += [] if fits else [name]
    return broken


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        (lambda a, b=1, c=2, *, d=3: 0, []),
        (lambda b, a: 0, ["a", "b"]),
        (lambda a, *, b=1: 0, ["b"]),
        (lambda a, b=2: 0, ["b"]),
        (lambda a, b=1, *, c: 0, ["c"]),
    ],
)
def test_the_comparison_of_signatures_notices_a_break(new, broken):
    assert broken_calls(surface.parameters(lambda a, b=1: 0), surface.parameters(new)) == broken


def test_names_and_functions():
    assert set(RELEASED["names"]) <= set(si.__all__)
    for name, old in RELEASED["functions"].items():
        assert not broken_calls(old, surface.parameters(getattr(si, name))), name
    assert issubclass(si.SmoothintError, ValueError)
    assert issubclass(si.DivergentError, si.SmoothintError)
    assert issubclass(si.UndecidedError, si.SmoothintError)


@pytest.mark.parametrize("label", RELEASED["members"])
def test_members(label):
    owner = surface.OBJECTS[label]()
    for name, old in RELEASED["members"][label].items():
        new = surface.member(owner, name)
        assert (new is None) if old is None else not broken_calls(old, new), name


def test_commands_and_flags():
    today = surface.commands()
    for command, flags in RELEASED["commands"].items():
        for flag, old in flags.items():
            new = today[command][flag]
            assert new["takes_value"] == old["takes_value"], (command, flag)
            assert not new["choices"] or set(old["choices"]) <= set(new["choices"]), (command, flag)
        required = {flag for flag, new in today[command].items() if new["required"]}
        assert required <= {flag for flag, old in flags.items() if old["required"]}, command


def test_claim_ids_and_formula_names():
    audit = si.verify(claims=RELEASED["claims"])
    assert [audit[name].id for name in RELEASED["claims"]] == RELEASED["claims"]
    assert set(RELEASED["formulas"]) <= {formula.name for formula in si.formulas("paper")}


@pytest.mark.parametrize("line", RELEASED["json"])
def test_json_keys(line):
    today = surface.json_keys(line)
    untyped = {key.partition(":")[0] for key in today}  # a key that held null may hold anything
    assert not set(RELEASED["json"][line]) - set(today) - untyped


@pytest.mark.parametrize("name", RELEASED["stored"])
def test_pickles(name):
    stored = pickle.loads((FOLDER / f"{name}.pickle").read_bytes())
    assert surface.behaviour(stored) == RELEASED["stored"][name]
    if isinstance(stored, si.Value | si.Family):
        assert stored == surface.STORED_OBJECTS[name]()


@pytest.mark.parametrize("name", ["table.csv", "table-wide.csv"])
def test_tables_decode_row_for_row(cli, name):
    results = cli("decode --format json --input", FOLDER / name).json["results"]
    assert [(r["status"], r["nearest"]) for r in results] == [("unique", n) for n in range(1, 31)]


@pytest.mark.parametrize("name", ["atlas.csv", "atlas.json"])
def test_atlases_are_read_whole(name):
    rows = list(csv.DictReader((FOLDER / "atlas.csv").read_text().splitlines()))
    members = members_of(FOLDER / name)
    assert [m.point for m in members] == [
        {key: Decimal(row[key]) for key in ("alpha", "beta", "gamma")} for row in rows
    ]
    assert [m.status for m in members] == ["best"] + ["admissible"] * 7
    radii = [float(row["relative_radius"]) for row in rows]
    assert [10**m.radius for m in members] == pytest.approx(radii)
