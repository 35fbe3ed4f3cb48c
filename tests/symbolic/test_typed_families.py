"""Families as users type them: growing terms, and parameters at which terms vanish or coincide."""

import pytest
from formula_oracle import Member, check_all, random_power_family

import smoothint_sym as si


@pytest.mark.parametrize("seed", [0, 2, 3, 4, 5, 6])
def test_every_formula_agrees_with_certified_values(seed):
    assert len(check_all(Member(*random_power_family(seed)))) >= 10


@pytest.mark.parametrize("text", ["2^n", "n*2^n", "2^n + (-1)^n/n", "n^25*(-3)^n + 3^n/n"])
def test_a_growing_term_keeps_its_constant(text):
    assert check_all(Member(text), ["asymptotic-error"])


def test_the_expansion_of_a_geometric_sum_is_exact():
    assert si.formulas("2^n").asymptotic == 2 * 2**si.N - 2


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("(-1)^n/n^p - (-1)^n/n^q", {"p": 1, "q": 1}),
        ("a*(-1)^n/n + 3^-n", {"a": 0}),
        ("(-1)^n/n - z^n/n + 4^-n", {"z": -1}),
        ("2^-n + 3*(-1/2)^n + 3^-n", {}),  # the first two tails cancel at every other N
    ],
)
def test_statements_survive_where_terms_vanish_or_cancel(text, values):
    names = ["asymptotic-error", "asymptotic-size", "remainder-bound", "remainder-lower-bound"]
    assert check_all(Member(text, values), names)


def test_failure_and_divergence_are_not_claimed_for_terms_that_may_cancel():
    def warning(text):
        return si.formulas(text)["geometric-bound"].warning

    assert "unless" in warning("(-1)^n/n^p - (-1)^n/n^q")
    assert "unless" not in warning("(-1)^n/n^p + (-1)^n/n^q") + warning("exp-poly")
    for text in ("1/n - 1/n^p", "a/n + 2^-n"):
        with pytest.raises(si.DivergentError, match="unless"):
            si.formulas(text)["total"]
    with pytest.raises(si.DivergentError, match="because"):
        si.formulas("1/n + 1/n^p")["total"]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"alpha": "1/2", "gamma": "(sqrt(2)+1)*(sqrt(2)-1)"}, "-0.1666666667"),
        ({"alpha": "log(4)/log(2)-1", "gamma": "log(9)/log(3)-1"}, "1.000000000"),
    ],
)
def test_a_special_value_in_disguise(values, expected):
    formula = si.formulas("general").partial_sum
    assert str(si.evaluate(formula, 10, N=3, beta=1, **values)) == expected


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("general", "total", ["gamma > 0", "-1 <= alpha < 1 or (alpha = 1 and gamma > 1)"]),
        ("paper", "condition-number", ["k is whole", "k >= 0"]),
        ("exp(a)*2^-n", "asymptotic-inverse", []),
        ("1/n^p", "asymptotic-size", ["p > 1"]),
    ],
)
def test_no_condition_is_redundant(text, name, expected):
    assert si.formulas(text)[name].to_dict()["conditions"] == expected


def test_a_display_explains_itself():
    general = si.formulas("general")
    assert "(x)_m = " in general["asymptotic"].latex(equation=True)
    assert "Gaussian map with sharpness 3" in str(
        general.get("series-inverse", extension="gaussian", sharpness=3)
    )
