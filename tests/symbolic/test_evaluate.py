"""``evaluate`` where SymPy, mpmath or Arb alone give a wrong value, none, or a continuation."""

import pytest
import sympy
from sympy import harmonic, lerchphi, polylog, zeta

import smoothint_sym as si
from smoothint_sym.symbolic.catalogue import formulas
from smoothint_sym.symbolic.evaluation import evaluate

N, n, s, z = sympy.symbols("N n s z")


# The expected digits come from adding the terms, or from a known expansion, at 60 digits.
@pytest.mark.parametrize(
    ("expression", "values", "expected"),
    [
        (lerchphi(z, s, N + 1), {"z": 0.5, "s": 3, "N": 10**6}, "1.999988000072e-18"),
        (zeta(s, N + 1), {"s": 30, "N": 1000}, "3.398525857935742599e-89"),
        (polylog(s, z), {"s": 1, "z": 1e-40}, "1.0000000000000000000e-40"),
        (polylog(s, z), {"s": "1+1e-15", "z": -0.95}, "-0.66782937257565558264"),
        (polylog(s, z), {"s": 2, "z": 0.1}, "0.1026177910993911311138"),
        (lerchphi(z, s, N), {"z": 0.9, "s": 1.5, "N": 1001}, "0.00031159341528521278332"),
        (harmonic(N), {"N": 10**6}, "14.392726722865723631"),
        (sympy.digamma(N + 1) + sympy.EulerGamma, {"N": 10**6}, "14.392726722865723631"),
    ],
)
def test_right_where_the_libraries_fail(expression, values, expected):
    digits = len(expected.partition("e")[0].replace(".", "").lstrip("-0"))
    assert str(evaluate(expression, digits, **values)) == expected


@pytest.mark.parametrize("last", [0, 2, 10**18, 10**300 + 1])
@pytest.mark.parametrize(
    "parameters",
    [(0.5, 1, 1), (0, 1, 0), (1, 1, 1), (1, 2, 0.5), (-1, -1, 2), (1.5, 1, 1), (-3, 1, 2)],
)
def test_the_general_form_holds_at_special_values_and_any_n(parameters, last):
    values = dict(zip(("alpha", "beta", "gamma"), parameters, strict=True))
    family = si.family("general", **values)
    expected = str(si.partial_sum(family, last))
    assert str(evaluate(formulas("general").partial_sum, N=last, **values)) == expected
    assert str(evaluate(formulas(family).partial_sum, N=last)) == expected


def test_zeros_and_ties_are_exact():
    assert evaluate(formulas().partial_sum, N=0).is_exact
    assert str(evaluate(formulas().partial_sum, 2, N=2)) == "0.12"  # 1/8, to even
    assert str(evaluate(formulas("general").total, alpha=0.5, beta=1, gamma=1)) == "0"


def test_far_bumps_and_long_sums():
    expected = si.Encoding("paper").f(500, "400.3")
    assert str(evaluate(formulas().bumps, N=500, t="400.3")) == str(expected)
    assert str(evaluate(sympy.Sum(n**2 * z**n, (n, 1, sympy.oo)), 5, z=0.5)) == "6.0000"


@pytest.mark.parametrize("values", [{"alpha": 1, "gamma": 0.5}, {"alpha": 2, "gamma": 2}])
def test_a_divergent_series_gets_no_value(values):
    with pytest.raises(si.DivergentError):
        evaluate(formulas("general").total, beta=1, **values)


@pytest.mark.parametrize(
    ("formula", "values", "cause"),
    [
        ([N + 1], {"N": 1}, "needs text, a formula"),
        (N + z, {"N": 1}, "value for z"),
        (N + 1, {"N": 1, "delta": 2}, "no symbol 'delta'"),
        (1 / N, {"N": 0}, "division by zero"),
        (sympy.sqrt(z), {"z": -1}, "not real"),
        (sympy.airyai(z), {"z": 1}, "cannot evaluate"),
        (harmonic(N), {"N": "10^1001"}, "at most"),
        (harmonic(z), {"z": -1}, "pole"),
        (sympy.Sum(sympy.erfc(n), (n, 1, N)), {"N": 10**9}, "at most"),
        (sympy.Sum(sympy.log(n), (n, 1, sympy.oo)), {}, "diverges"),
    ],
)
def test_bad_input_names_its_cause(formula, values, cause):
    with pytest.raises(si.SmoothintError, match=cause):
        evaluate(formula, **values)


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("total", {"alpha": 0, "beta": 1, "gamma": -1}, "gamma > 0"),
        ("tail", {"alpha": 0, "beta": 1, "gamma": 1, "N": 2.5}, "N is whole"),
        ("local-inverse", {"alpha": 0.5, "beta": 1, "gamma": 1, "k": 7, "y": 1}, "<= k \\+ 1"),
    ],
)
def test_a_record_is_held_to_its_conditions(name, values, cause):
    with pytest.raises(si.SmoothintError, match=cause):
        evaluate(formulas("general")[name], **values)
