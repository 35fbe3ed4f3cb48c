import pytest
from tex import compile_tex

from smoothint_sym.language.display import tree_latex
from smoothint_sym.language.markup import display_latex, displayed, math_latex
from smoothint_sym.language.syntax import parse


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("1/(2N + 1/3)", r"\frac{1}{2N+1/3}"),
        ("2/3*sqrt(N)", r"\frac{2}{3}\,\sqrt{N}"),
        ("binomial(2n,n)/n!", r"\frac{\binom{2n}{n}}{n!}"),
        ("floor(N/2)", r"\left\lfloor \frac{N}{2}\right\rfloor"),
        ("sum(1/k, k=1..inf)", r"\sum_{k=1}^{\infty} \frac{1}{k}"),
        ("log(n+1)^2", r"\log^{2}(n+1)"),
        ("beta*(n+1)", r"\beta \cdot (n+1)"),
        ("EulerGamma - gamma", r"\gamma_{0}-\gamma"),
    ],
)
def test_trees(text, latex):
    assert tree_latex(parse(text)) == latex


def test_running_text_keeps_its_slashes_and_conventional_names():
    assert math_latex("Li(3/2, 9/10) + zeta(3)") == r"\operatorname{Li}_{3/2}(9/10)+\zeta (3)"


def test_a_slash_of_unclear_extent_is_left_alone():
    assert display_latex("1/2n") == "1/2n"


def test_displays_compile_whatever_they_hold():
    long = "D(N) = " + " - ".join(f"0.123456789012/N^{k}" for k in range(9))
    hostile = r"\input{x} a^b^c ^ / {% [0, 1) |x √ sum(,..) _"
    assert displayed(long).startswith(r"\begin{multline*}")
    assert r"\input" not in displayed(hostile)
    compile_tex(displayed(long, ".") + displayed(hostile) + displayed("Q(N) = θ·(0.5/N^4 + …)"))
