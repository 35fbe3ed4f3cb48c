"""``check --coq`` and ``report --coq``."""

import pytest

import smoothint_sym as si
from smoothint_sym.encoding.integral_map import read_code
from smoothint_sym.output.report.certificates import write_certificates


def test_check_writes_what_python_returns(cli, tmp_path):
    outcome = cli("check 'S(N) < pi^2/6' --family 1/n^2 --coq", tmp_path / "basel.v")
    assert (outcome.status, outcome.out[:7]) == (0, "proved:")
    assert outcome.err == "smoothint: the Coq theorem takes total = PI ^ 2 / 6 as a premise\n"
    assert (tmp_path / "basel.v").read_text() == si.check("S(N) < pi^2/6", "1/n^2").coq()


def test_a_refutation_keeps_its_status(cli, tmp_path):
    outcome = cli("check 'N < 3' --coq", tmp_path / "three.v")
    assert (outcome.status, outcome.err) == (1, "")
    assert "exists N : nat, N = 3%nat" in (tmp_path / "three.v").read_text()


@pytest.mark.parametrize(("statement", "status"), [("atan(N) < 2", 0), ("atan(N) < 1", 1)])
def test_without_a_certificate_the_verdict_stands_and_no_file_changes(
    statement, status, cli, tmp_path
):
    (tmp_path / "old.v").write_text("kept")
    outcome = cli("check", statement, "--coq", tmp_path / "old.v")
    assert outcome.status == status and outcome.out
    assert outcome.err == "smoothint: no Coq certificate is written: 'atan(N)' is not covered\n"
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]


@pytest.mark.parametrize("name", ["my-proof.v", "1.v", "a.b.v", "proof", "proof.txt", "a b.v"])
def test_a_name_that_coqc_rejects_is_refused_first(name, cli, tmp_path):
    assert cli("check 'N > 0' --coq", tmp_path / name).is_refusal("does not suit coqc")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("family", "upper"),
    [
        ("paper", "(5 <= N)%nat ->\n  Rabs (S N) < 1 / (2 * INR N)."),
        ("1/(n*2^n)", "Rabs (tail N) <= 1 / (2 ^ N * (INR N + 1))."),
    ],
)
def test_the_bounds_of_a_report_get_names_that_coqc_takes(family, upper, tmp_path):
    written, notes = write_certificates(read_code(family, "0.2"), tmp_path / "2026-é.v2.pdf")
    names = [f"_2026___v2_{side}_bound.v" for side in ("lower", "upper")]
    assert ([path.name for path in written], notes) == (names, [])
    assert upper in written[1].read_text().partition("Theorem statement")[2]


@pytest.mark.slow
def test_a_report_says_why_it_has_no_certificates(cli, tmp_path):
    outcome = cli("report --family 0 --format tex --coq --output", tmp_path / "zero.tex")
    assert outcome.status == 0 and "has no corrected bounds" in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["zero.tex"]
    assert cli("report --coq --output -").is_refusal("--output must name a file")
