"""The Coq proofs build without foreign assumptions, and the note compiles."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from tex import compile_tex

from smoothint_sym.verification.theorems import THEOREMS

ROOT = Path(__file__).resolve().parents[1]
PROOFS = ROOT / "proofs"
NOTE = (PROOFS / "note.tex").read_text(encoding="utf-8")
TOOL_MISSING = 77


def note_arguments(macro):
    return [text.replace(r"\_", "_") for text in re.findall(rf"\\{macro}\{{(.+?)\}}", NOTE)]


def run_check(folder):
    if shutil.which("coqc") is None:
        pytest.skip("coqc is missing (on Debian: apt install coq libcoq-coquelicot)")
    result = subprocess.run(
        ["sh", str(folder / "check")],
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
    )
    if result.returncode == TOOL_MISSING:
        pytest.skip(result.stderr.strip())
    return result


def check_theorems(folder, source):
    """Run a copy of the checker on a Theorems.v too small to need the real numbers."""
    shutil.copy(PROOFS / "check", folder)
    (folder / "coq").mkdir()
    (folder / "coq" / "Theorems.v").write_text(source + "\n")
    return run_check(folder)


@pytest.fixture(scope="module")
def compiled():
    before = sorted(PROOFS.rglob("*"))
    result = run_check(PROOFS)
    assert result.returncode == 0, result.stderr
    assert sorted(PROOFS.rglob("*")) == before
    return {line.removeprefix("proved ") for line in result.stdout.splitlines()}


def test_the_manual_lists_exactly_the_compiled_theorems(compiled):
    page = (ROOT / "docs" / "proofs.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"^\| `([a-z_]+)` \|", page, flags=re.MULTILINE))
    assert listed == compiled


def test_verify_cites_only_compiled_theorems(compiled):
    cited = {name for names in THEOREMS.values() for name in names}
    assert cited
    assert cited <= compiled


def test_checker_accepts_the_excluded_middle(tmp_path):
    result = check_theorems(
        tmp_path,
        "Require Import Classical_Prop.\n"
        "Theorem either : forall P, P \\/ ~ P. Proof. exact classic. Qed.",
    )
    assert (result.returncode, result.stdout) == (0, "proved either\n")


SOUND = "Theorem sound : 0 = 0. Proof. reflexivity. Qed.\n"


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        pytest.param("Theorem gap : 0 = 1. Admitted.", "assume Theorems.gap", id="admitted"),
        pytest.param(
            "Axiom classic : 0 = 1. Theorem bad : 0 = 1. Proof. exact classic. Qed.",
            "assume Theorems.classic",
            id="own axiom",
        ),
        pytest.param(
            "Require Import Eqdep. Theorem other : EqdepFacts.Eq_rect_eq nat.\n"
            "Proof. exact (eq_rect_eq nat). Qed.",
            "eq_rect_eq",
            id="other library axiom",
        ),
        pytest.param("Axiom spare : 0 = 1.", "without proof", id="unused axiom"),
        pytest.param(
            "Theorem bad : 0 = 1. Proof. reflexivity. Qed.",
            "does not compile",
            id="wrong proof",
        ),
    ],
)
def test_checker_rejects(tmp_path, source, cause):
    result = check_theorems(tmp_path, SOUND + source)
    assert (result.returncode, result.stdout) == (1, "")
    assert cause in result.stderr.splitlines()[-1]


def test_note_compiles_cleanly():
    assert compile_tex(NOTE).overfull == []
    assert set(re.findall(r"\\(?:eq)?ref\{(.+?)\}", NOTE)) <= set(note_arguments("label"))


def test_note_names_the_compiled_theorems(compiled):
    assert set(note_arguments("coq")) == compiled


def test_note_names_files_that_exist():
    files = [name for name in note_arguments("code") if name.endswith(".py")]
    assert files
    assert [name for name in files if not (ROOT / "smoothint_sym" / name).is_file()] == []
