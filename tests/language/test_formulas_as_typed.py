import pickle
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from strategies import formula, rational_terms

import smoothint_sym as si

n = sympy.Symbol("n")


@pytest.mark.parametrize(
    "text",
    [
        "(0.5^n + (-1)^n)/n",
        "(0.5**n + (-1)**n) / n",
        "2^-n/n - (-1)^(n+1)/n",
        "a_n = (1/2^n + cos(πn))/n",
        "aₙ = (2⁻ⁿ + (−1)ⁿ)/n",
        "(½^n + (−1)^n) · n^−1",
        r"\frac{(1/2)^n + (-1)^n}{n}",
        r"\[ a_{n} := \dfrac{\left(\frac12\right)^{n} + (-1)^{n}}{n}, \]",
        r"$\frac{1}{n}\,\bigl(2^{-n} + \cos \pi n\bigr)$.",
        "(exp(-n log 2) + (-1)^n)/sqrt(n)^2",
        "[e^(-n*ln(2)) + (-1)^n]/n",
        (sympy.Rational(1, 2) ** n + (-1) ** n) / n,
        (0.5**n + sympy.cos(sympy.pi * n)) / n,
    ],
)
def test_spellings_of_the_papers_family(text):
    assert si.family(text) == si.family("paper")


@pytest.mark.parametrize(
    ("text", "third"),
    [
        ("2n", 6),
        ("-n^2", -9),
        ("2^3^2 n", 1536),
        ("2^-n/n", Fraction(1, 24)),
        ("(n+1)(n-1)", 8),
        ("n^2(-1)^n", -9),
        ("1e-2 n", Fraction(3, 100)),
        ("|(-2)^n|", 8),
        (r"\sqrt[3]{8^n}", 8),
        ("sinh(n log 2)", Fraction(63, 16)),
        ("sin(pi n + pi/2)", -1),
        ("0^n + 1", 1),
    ],
)
def test_precedence(text, third):
    assert si.exact_value(text, "a", 3) == third


def test_presets_match_the_papers_own_latex():
    assert si.family(r"\frac{\cos(\pi n)}{n} e^{-n}") == si.family("trig")
    assert si.family(r"\frac{e^{-n} + (-1)^n}{n^p}", p=2) == si.family("exp-poly", p=2)
    pasted = r"a_n(\alpha, \beta, \gamma) = \frac{\alpha^n + (-1)^n \beta}{n^\gamma}"
    assert si.family(pasted) == si.family("(α^n + β(-1)^n)/n^γ") == si.family("general")


def test_a_float_is_the_decimal_it_prints_as():
    assert si.exact_value(si.family("x^n", x=0.2), "a", 2) == Fraction(1, 25)


def test_parameters_can_be_given_later_and_are_named_when_missing():
    partial = si.family("general", α="1/2")
    with pytest.raises(si.SmoothintError, match="beta, gamma"):
        si.partial_sum(partial, 3)
    assert si.family(partial, beta=1, gamma=1) == si.family("paper")


def test_like_terms_merge_however_they_are_written():
    assert si.family("(1/(sqrt(2)-1))^n - (1+sqrt(2))^n").terms == ()
    assert si.family("((1+sqrt(2))(sqrt(2)-1))^n/n^(log(4)/log(2))") == si.family("1/n^2")


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("(-2)^(n/2)", "not real"),
        ("1/(sqrt(2)^2-2)", "division by zero"),
        ("log(-1)", "positive"),
        ("1/2n", "ambiguous"),
        ("2^2n", "ambiguous"),
        ("1 000", "000"),
        ("gamma_fn(n)", "unknown name"),
        ("papr", "unknown family"),
        ("1/N", "in n"),
        ("(1/n", "missing"),
        ("", "empty"),
        ("9^9^9^9", "digits"),
        ("exp(exp(100))", "digits"),
        ("n^1001", "1000"),
        ("(" * 60 + "n" + ")" * 60, "nested"),
        ("-" * 900 + "n", "nested"),
        ("(" * 10_000 + "n" + ")" * 10_000, "too long"),
    ],
    ids=lambda text: text[:20],
)
def test_a_misfit_is_named(text, named):
    with pytest.raises(si.SmoothintError) as refusal:
        si.family(text)
    assert named in str(refusal.value)


def test_text_is_never_run(tmp_path):
    witness = tmp_path / "ran"
    with pytest.raises(si.SmoothintError):
        si.family(f"open({str(witness)!r}, 'w')")
    assert not witness.exists()


@given(rational_terms())
def test_a_family_reads_back_from_its_text_and_its_pickle(terms):
    family = si.family(formula(terms))
    assert si.family(str(family)) == family == pickle.loads(pickle.dumps(family))


@pytest.mark.parametrize(
    ("text", "converges", "absolutely"),
    [
        ("paper", True, False),
        ("trig", True, True),
        ("1/n", False, False),
        ("1/n^(1+10^-40)", True, True),
        ("(-1)^n", False, False),
        ("(-1)^n/n^(10^-40)", True, False),
        ("0.999^n n^50", True, True),
        ("(1+10^-40)^n/n^50", False, False),
        ("0", True, True),
    ],
)
def test_convergence(text, converges, absolutely):
    family = si.family(text)
    assert (family.converges, family.converges_absolutely) == (converges, absolutely)
