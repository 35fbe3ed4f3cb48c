"""``smoothint plot`` and ``smoothint report``: which files they write, and what they refuse."""

import os
import re
from pathlib import Path

import pytest

from smoothint_sym.cli.commands.plot import command
from smoothint_sym.output import plots

STARTS = {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_every_function_has_its_command():
    assert sorted(name.replace("-", "_") for name in command.commands) == plots.__all__


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("bumps --n 3 --delta 0.1", "smoothint-bumps.png"),
        ("integral --alpha -2/3 --format pdf", "smoothint-integral.pdf"),
        ("partial-sums --family -1/n --output S.SVG", "S.SVG"),
        ("extension --extension smoothstep --sharpness 2 --output e.svg", "e.svg"),
        ("heatmap --n-max 4 --output h.pdf", "h.pdf"),
        ("noise --n-max 5 --output n.svg", "n.svg"),
        ("atlas --alpha -0.5,1 --zero-sum --jobs 1 --output a.svg", "a.svg"),
    ],
)
def test_a_figure_goes_to_the_file_named(cli, line, name):
    assert cli(f"plot {line}").out == f"{name}\n" and os.listdir() == [name]
    assert Path(name).read_bytes().startswith(STARTS[name[-3:].lower()])


@pytest.mark.slow
def test_the_figure_in_the_readme_shows_what_the_command_draws(cli):
    def labels(svg):
        return set(re.findall(r"<!-- (.*?[a-z]{4} .*?) -->", svg))

    drawn = cli("plot decay --format svg --output -").out
    assert drawn == cli("plot decay --format svg --output -").out and os.listdir() == []
    kept = (Path(__file__).parents[2] / "docs" / "decay.svg").read_text("utf-8")
    assert labels(kept) == labels(drawn) and len(labels(drawn)) == 4 and "fill: #ffffff" in kept


@pytest.mark.parametrize(
    ("line", "naming"),
    [
        ("plot spiral", "spiral"),
        ("plot decay --output old.gif", ".png, .svg, .pdf"),
        ("plot decay --output old.svg --format png", "does not match"),
        ("plot decay --output old.svg --family 1/n", "diverges"),
        ("plot decay --output old.svg --family trig --n-max 1000", "below 1e-200"),
        ("plot decay --rho 1", "rho"),
        ("plot decay --output missing/x.png", "missing/x.png"),
        ("plot integral --n-max 1e9", "at most 10000"),
        ("plot bumps --family general", "alpha"),
        ("plot bumps --delta 1e-400", "1e-9"),
        ("plot atlas old.svg", "not the CSV or JSON"),
        ("plot atlas none.csv", "none.csv"),
        ("plot atlas old.svg --gamma 2", "not both"),
        ("report --output old.svg", ".tex, .pdf"),
        ("report --family exp-poly", "value for p"),
    ],
)
def test_a_refusal_leaves_the_folder_as_it_was(cli, line, naming):
    Path("old.svg").write_text("old")
    assert cli(line).is_refusal(naming)
    assert os.listdir() == ["old.svg"] and Path("old.svg").read_text() == "old"


@pytest.mark.parametrize(
    "content",
    [b"", b"\xff\x00", b"{", b'{"families": [3]}', b'{"families": 3}', b"alpha,beta,gamma\nx,1,1"],
)
def test_a_file_that_is_no_atlas(cli, content):
    Path("a.csv").write_bytes(content)
    assert cli("plot atlas a.csv").is_refusal("'a.csv' is not")


@pytest.mark.slow
def test_without_tex_the_source_is_written_with_a_note(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    outcome = cli("report --family 1e400")
    assert (outcome.status, outcome.out) == (0, "smoothint-report.tex\n")
    assert "pdflatex was not found" in outcome.err and os.listdir() == ["smoothint-report.tex"]
    assert cli("report --family 1e400 --output r.pdf").is_refusal("pdflatex was not found")
    assert os.listdir() == ["smoothint-report.tex"]


def test_a_figure_goes_by_each_name_of_its_quantity(cli):
    drawn = [cli(f"plot {name} --format svg --output -").out for name in ("S", "partial-sum")]
    assert drawn[0] == drawn[1] and "S(N)" in drawn[0]


@pytest.mark.slow
def test_the_command_draws_a_statement_and_leaves_the_papers_bound_out(cli):
    drawn = cli("plot statement 'N! > 2^N' --find-start --format svg --output -").out
    assert "proved for all N ≥ 4" in drawn
    assert "claimed" not in cli("plot decay --family 1/n^2 --format svg --output -").out
