"""Typed statements, marked sentences and labels, set as LaTeX."""

import random

import pytest
from tex import compile_tex

from smoothint_sym import printing
from smoothint_sym.language.syntax import parse
from smoothint_sym.printing.markup import as_latex, text_latex
from smoothint_sym.printing.tables import latex_table


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("1/(2N + 1/3)", r"\frac{1}{2 N + 1/3}"),
        ("2/3*sqrt(N)", r"\frac{2}{3}\,\sqrt{N}"),
        ("(1/2)*(3/N)", r"\frac{1}{2} \cdot \frac{3}{N}"),
        ("binomial(2n,n)/n!", r"\frac{\binom{2 n}{n}}{n!}"),
        ("floor(N/2)", r"\left\lfloor \frac{N}{2} \right\rfloor"),
        ("sum(1/k, k=1..inf)", r"\sum_{k=1}^{\infty} \frac{1}{k}"),
        ("limit(1 + 1/n, n, inf)", r"\lim_{n \to \infty} \left( 1 + \frac{1}{n} \right)"),
        ("log(n+1)^2", r"\log^{2}(n + 1)"),
        ("log(2)*n", r"\log(2)\,n"),
        ("gamma*(n+1)", r"\gamma \cdot (n + 1)"),
        ("log(n) + EulerGamma", r"\log n + \gamma"),
        ("EulerGamma - gamma", r"\gamma_{\mathrm{E}} - \gamma"),
    ],
)
def test_a_tree_and_its_text_are_set_alike(text, latex):
    assert printing.latex(parse(text)) == latex
    assert printing.latex(printing.text(parse(text))) == latex


def test_running_text_keeps_its_slashes_and_conventional_names():
    assert as_latex("`Li(3/2, 9/10) + zeta(3)`") == r"$\operatorname{Li}_{3/2}(9/10) + \zeta(3)$"


def test_a_slash_of_unclear_extent_is_left_alone():
    assert printing.latex("1/2n") == "1 / 2 n"


def test_displays_compile_whatever_they_hold():
    long = "D(N) = " + " - ".join(f"0.123456789012/N^{k}" for k in range(9))
    broken = r"\input{x} a^b^c ^ / {% [0, 1) |x √ sum(,..) _"
    assert printing.displayed(long).startswith(r"\begin{multline*}")
    assert r"\input" not in printing.displayed(broken)
    assert compile_tex(printing.displayed(long, ".")).overfull == []
    rng = random.Random(1)
    tokens = [
        *"()[]{}|^_!/·+-=,√θ′é中%&#$~\\",
        "x",
        "2",
        "1e5",
        "Li",
        "binomial",
        "sum",
        "log",
        "..",
    ]
    texts = [broken, *(" ".join(rng.choices(tokens, k=rng.randint(1, 9))) for _ in range(400))]
    compile_tex("\n\n".join(printing.displayed(text) + as_latex(f"`{text}`") for text in texts))


@pytest.mark.parametrize(
    ("label", "latex"),
    [
        ("Pólya", r"P\'{o}lya"),
        ("Po\u0301lya", r"P\'{o}lya"),
        ("Erdős–Turán", r"Erd\H{o}s--Tur\'{a}n"),
        ("Gauß, Łoś, Čech", r"Gau{\ss}, {\L}o\'{s}, \v{C}ech"),
        ("Бернулли", "Bernulli"),
        ("ζ² ≤ 5%", r"$\zeta{}^{2}$ $\le$ 5\%"),
        ("華", "{[}U+83EF]"),
    ],
)
def test_labels_keep_their_letters(label, latex):
    assert text_latex(label) == latex


def test_every_letter_compiles():
    letters = "".join(map(chr, [*range(0x20, 0x530), *range(0x1E00, 0x2300)]))
    rows = (text_latex(letters[k : k + 20]) for k in range(0, len(letters), 20))
    compile_tex("\n\n".join(rows), ["amsmath"])


def test_a_table_with_long_cells_fits_the_page():
    row = ["[1]", "`|S(N)| < 1/(2·N)`", "It holds for all `N ≥ 4`, and fails below that. " * 4]
    tables = latex_table(["label", "claim", "why"], [row] * 3), latex_table([], [["Pólya", "5%"]])
    assert compile_tex("\n\n".join(tables)).overfull == []
