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

FOLDERS = {version: Path(__file__).parent / version for version in ("0.1.0", "0.2.0")}
RELEASES = {
    version: json.loads((folder / "surface.json").read_text())
    for version, folder in FOLDERS.items()
}
each_release = pytest.mark.parametrize("version", RELEASES)


def each_entry(section):
    """Run a test on every entry of one section of every release's record."""
    cases = [(version, key) for version, record in RELEASES.items() for key in record[section]]
    return pytest.mark.parametrize(("version", "key"), cases)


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


@each_release
def test_names_and_functions(version):
    assert set(RELEASES[version]["names"]) <= set(si.__all__)
    for name, old in RELEASES[version]["functions"].items():
        assert not broken_calls(old, surface.parameters(getattr(si, name))), name
    assert issubclass(si.SmoothintError, ValueError)
    assert issubclass(si.DivergentError, si.SmoothintError)
    assert issubclass(si.UndecidedError, si.SmoothintError)


@each_entry("members")
def test_members(version, key):
    owner = surface.OBJECTS[key]()
    for name, old in RELEASES[version]["members"][key].items():
        new = surface.member(owner, name)
        assert (new is None) if old is None else not broken_calls(old, new), name


@each_release
def test_commands_and_flags(version):
    today = surface.commands()
    for command, flags in RELEASES[version]["commands"].items():
        for flag, old in flags.items():
            new = today[command][flag]
            assert new["takes_value"] == old["takes_value"], (command, flag)
            assert not new["choices"] or set(old["choices"]) <= set(new["choices"]), (command, flag)
        required = {flag for flag, new in today[command].items() if new["required"]}
        assert required <= {flag for flag, old in flags.items() if old["required"]}, command


@pytest.mark.slow
@each_release
def test_claim_ids_and_formula_names(version):
    audit = si.verify(claims=RELEASES[version]["claims"])
    assert [audit[name].id for name in RELEASES[version]["claims"]] == RELEASES[version]["claims"]
    assert set(RELEASES[version]["formulas"]) <= {formula.name for formula in si.formulas("paper")}


@pytest.mark.slow
@each_entry("json")
def test_json_keys(version, key):
    today = surface.json_keys(key)
    untyped = {path.partition(":")[0] for path in today}  # a key that held null may hold anything
    assert not set(RELEASES[version]["json"][key]) - set(today) - untyped


@each_entry("stored")
def test_pickles(version, key):
    stored = pickle.loads((FOLDERS[version] / f"{key}.pickle").read_bytes())
    assert surface.behaviour(stored) == RELEASES[version]["stored"][key]
    if isinstance(stored, si.Value | si.Family):
        assert stored == surface.STORED_OBJECTS[key]()


@pytest.mark.parametrize("name", ["table.csv", "table-wide.csv"])
@each_release
def test_tables_decode_row_for_row(cli, version, name):
    results = cli("decode --format json --input", FOLDERS[version] / name).json["results"]
    assert [(r["status"], r["nearest"]) for r in results] == [("unique", n) for n in range(1, 31)]


@pytest.mark.parametrize("name", ["atlas.csv", "atlas.json"])
@each_release
def test_atlases_are_read_whole(version, name):
    rows = list(csv.DictReader((FOLDERS[version] / "atlas.csv").read_text().splitlines()))
    members = members_of(FOLDERS[version] / name)
    assert [m.point for m in members] == [
        {key: Decimal(row[key]) for key in ("alpha", "beta", "gamma")} for row in rows
    ]
    assert [m.status for m in members] == ["best"] + ["admissible"] * 7
    radii = [float(row["relative_radius"]) for row in rows]
    assert [10**m.radius for m in members] == pytest.approx(radii)


def test_a_table_from_index_zero_still_matches_its_family():
    family = si.family("1/n!", first_index=0)
    found = si.table(family, against=FOLDERS["0.2.0"] / "table-from-zero.csv")
    assert found and len(found) == 20


def test_a_file_of_statements_keeps_its_verdicts():
    expected = json.loads((FOLDERS["0.2.0"] / "verdicts.json").read_text())
    assert surface.verdicts(FOLDERS["0.2.0"] / "statements.txt") == expected
