"""The report says what the package computes, compiles alone, and fits its pages."""

import os
import pickle
import re
import shutil
import subprocess
from functools import cache

import matplotlib
import pytest
from matplotlib.figure import Figure
from tex import compile_tex

import smoothint_sym as si
from smoothint_sym.output.report import compiling, document
from smoothint_sym.output.report.picture import picture
from smoothint_sym.printing.markup import as_latex

pytestmark = pytest.mark.slow

report = cache(document.report)
needs_tex = pytest.mark.skipif(not compiling.has_tex(), reason=compiling.NO_TEX)
TINY = r"\documentclass{article}\begin{document}BODY\end{document}"


@pytest.mark.parametrize(
    ("family", "figures"),
    [("paper", 7), ("1/n", 6), ("0", 5), (f"pi*(-1)^n/n^sqrt(2) + 0.{'1234567' * 12}^n", 7)],
    ids=["paper", "divergent", "zero", "irrational and long"],
)
def test_it_compiles_alone_without_an_overfull_line(family, figures):
    source = report(family).latex()
    assert source.isascii() and source.count(r"\begin{picture}") == figures
    assert not re.search(r"\\(input|include|write)|\$\?\$", source)
    log = compile_tex(source).log
    assert "Overfull" not in log and ".pk>" not in log and "600pk" not in log


def test_every_claim_stands_under_its_verdict_with_all_its_parts():
    sections = dict(
        re.findall(r"\\section\{(.*?)\}(.*?)(?=\\section)", report("paper").latex(), re.S)
    )
    other = "Claims that fail or need a condition"
    headings = {"holds": "Claims that hold", "fails": other, "conditional": other}
    for claim in si.verify():
        heading = headings[claim.verdict] if claim.origin == "paper" else "Checks of our own"
        entries = sections[heading].split(r"\claim")
        (entry,) = (entry for entry in entries if f"{{{claim.id}}}" in entry)
        finding = claim._finding
        for text in (claim._statement, finding.witness, finding.argument, finding.correction):
            assert as_latex(text) in entry
        assert as_latex(finding.note) in entry and ("{mpmath}" in entry) == claim.mpmath_confirmed
        assert claim.verdict == "holds" or "proved for all $N$" not in entry
    bounds = sections[r"The bound of \S4.1 beside the true values"]
    assert as_latex("`1/(2·N + 2) < |S(N)| < 1/(2·N)`") in bounds and "$10^{18}$" in bounds
    assert si.formulas()["partial-sum"].latex(equation=True) in sections["Formulas"]
    assert "-0.1666666667" in sections["Values"]  # S(3) = -1/6
    assert report("paper").omitted == () and "Left out" not in report("paper").latex()


def test_what_does_not_exist_is_named_with_the_reason():
    (line,) = report("1/n").omitted
    assert line.startswith("The total,") and "decay figure: the series diverges" in line
    assert as_latex(line) in report("1/n").latex()
    assert pickle.loads(pickle.dumps(report("1/n"))) == report("1/n")


def test_a_series_from_another_first_index():
    found = report(si.family("(-1)^n/(2n+1)", first_index=0))
    assert r"\sum_{n=0}^{N} a_n" in found.latex() and "0.78539816339744830962" in found.latex()
    assert not any("radius" in line or "heat" in line for line in found.omitted)


def test_the_arguments_reach_every_part_and_the_callers_style_none():
    with matplotlib.rc_context({"text.usetex": True, "lines.linewidth": 7.77}):
        source = document.report("paper", "0.1", C=3, rho="0.9", digits=25).latex()
        assert matplotlib.rcParams["lines.linewidth"] == 7.77
    assert "7.77 w" not in source
    assert r"$C = 3$, $\rho = 0.9$" in source and r"$C = 3$, $\rho = 9/10$ first fails" in source
    assert "Confirmed the numbers to 25 digits" in source
    assert "-0.1253314137" in source  # I(1) = -0.1·√(2π)/2


@needs_tex
def test_a_picture_puts_its_ink_where_the_figure_does(tmp_path):
    if shutil.which("pdftoppm") is None:
        pytest.skip("pdftoppm is missing: install poppler-utils")
    figure = Figure(figsize=(2, 1))
    ax = figure.add_axes((0.5, 0, 0.25, 1), xlim=(0, 1), ylim=(0, 1))
    ax.set_axis_off()
    ax.fill([-9, 9, 9, -9], [0.5, 0.5, 1, 1], color="black")  # clipped to the axes
    page = r"\usepackage[papersize={144bp,72bp},margin=0pt]{geometry}\begin{document}\noindent"
    source = rf"\documentclass{{article}}{page}{picture(figure)}\end{{document}}"
    (tmp_path / "p.pdf").write_bytes(compile_tex(source).pdf)
    command = ["pdftoppm", "-gray", "-r", "72", "-l", "1", tmp_path / "p.pdf"]
    pixels = subprocess.run(command, capture_output=True, check=True).stdout[-144 * 72 :]
    inked = {(x, y) for x in range(18, 144, 36) for y in (18, 54) if pixels[144 * y + x] < 128}
    assert inked == {(90, 18)}


@needs_tex
def test_files_are_written_where_asked_and_nothing_else(tmp_path, cli, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("report --family 1e400 --output 'a b.tex'").out == "a b.tex\na b.pdf\n"
    assert compiling.write_files(TINY, tmp_path / "alone.pdf") == (tmp_path / "alone.pdf",)
    assert sorted(os.listdir()) == ["a b.pdf", "a b.tex", "alone.pdf"]
    assert (tmp_path / "a b.pdf").read_bytes().startswith(b"%PDF")


@needs_tex
def test_tex_runs_without_a_shell_and_its_failure_is_one_line(tmp_path):
    with pytest.raises(si.SmoothintError, match=r"r.tex is written, but pdflatex failed: 'shell 0"):
        source = TINY.replace("BODY", r"\errmessage{shell \the\pdfshellescape}")
        compiling.write_files(source, tmp_path / "r.tex")
    assert os.listdir(tmp_path) == ["r.tex"]


def test_without_tex_write_warns(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.warns(UserWarning, match="pdflatex was not found"):
        assert report("0").write(tmp_path / "r.tex") == (tmp_path / "r.tex",)
    assert (tmp_path / "r.tex").read_text() == report("0").latex()


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("run 'smoothint verify'", r"run \texttt{smoothint verify}"),
        ("the paper's and the terms' sums", "the paper's and the terms' sums"),
        (r"its term '\input{x}'", r"its term `\textbackslash{}input\{x\}'"),
        ("from -3 to 2.5e-7, not-a-knot", r"from $-3$ to $2.5 \times 10^{-7}$, not-a-knot"),
    ],
)
def test_running_text(marked, expected):
    assert as_latex(marked) == expected


@pytest.mark.slow
@needs_tex
def test_the_report_on_a_region_has_theorems_and_compiles():
    region = si.family("general", alpha="(0,1/2]", beta="[1,2]", gamma="[1,2]")
    document = si.report(region)
    assert document.latex().count(r"\begin{theorem}") == 4 and "are mixed" in str(document)
    with pytest.raises(si.SmoothintError, match="single value"):
        document.write_coq("report.tex")
    assert document.pdf().startswith(b"%PDF")
