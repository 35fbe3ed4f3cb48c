"""Closed forms as a textbook prints them: their length, their values and their conditions."""

import pytest
import sympy
from first_course import POINTS, ROWS, direct_sum, read

import smoothint_sym as si
from smoothint_sym.deadline import time_budget
from smoothint_sym.errors import TimeLimitError
from smoothint_sym.series.closed_forms.proposals import is_sum_of
from smoothint_sym.symbolic.bound_proofs import has_signs

LONGER = {"n*sin(n*x)"}  # by three operations


def record(name, term, first=1):
    return si.formulas(si.family(term, first_index=first))[name]


@pytest.mark.parametrize(
    ("name", "term", "first", "textbook"),
    [pytest.param(*row, marks=[pytest.mark.slow] * bool(k % 12)) for k, row in enumerate(ROWS)],
)
def test_right_and_as_short_as_the_textbook(name, term, first, textbook):
    found, free = record(name, term, first), si.family(term, first_index=first).free_parameters
    assert not found.expression.has(sympy.Sum)
    assert term in LONGER or sympy.count_ops(found.expression) <= sympy.count_ops(read(textbook))
    for point in POINTS[: 1 + bool(free)]:
        values = {key: point[key] for key in free}
        try:
            value = float(si.evaluate(found, 15, N=7, **values))
        except si.SmoothintError as error:
            assert point is not POINTS[0] and "holds only if" in str(error)
        else:
            assert value == pytest.approx(direct_sum(term, first, name, values), rel=1e-11)


@pytest.mark.parametrize(
    ("name", "term", "first", "values"),
    [
        ("total", "x^n/Gamma(n+a)", 1, {"x": "1/2", "a": 1}),
        ("total", "x^n/Gamma(n+a)", 1, {"x": -2, "a": 0}),
        ("total", "x^n/(n+1)", 0, {"x": 0}),
        ("total", "x^n/(n+1)", 0, {"x": -1}),
        ("total", "x^n/(n(n+1))", 1, {"x": 1}),
        ("total", "x^n/(2n)!", 0, {"x": -3}),
        ("total", "1/((n+a)(n+b))", 1, {"a": "1/3", "b": "1/3"}),
        ("total", "x^n*binomial(a,n)/(n+1)", 0, {"x": "1/3", "a": -1}),
        ("partial-sum", "n*x^n", 1, {"x": 1}),
        ("partial-sum", "cos(n*x)", 1, {"x": "2*pi"}),
    ],
)
def test_special_values_are_covered(name, term, first, values):
    value = float(si.evaluate(record(name, term, first), 15, N=7, **values))
    assert value == pytest.approx(direct_sum(term, first, name, values), rel=1e-11)


@pytest.mark.parametrize(
    ("name", "term", "values"),
    [
        ("total", "x^n/(n+1)", {"x": 1}),  # it diverges
        ("total", "1/((n+c)(n+c+1))", {"c": -4}),  # a term has no value
        ("total", "sin(n*x)/n", {"x": 7}),  # the next period has another formula
        ("partial-sum", "sin(n*x)/n^2", {"x": 1, "N": -1}),
    ],
)
def test_conditions_exclude_what_the_formula_misses(name, term, values):
    with pytest.raises(si.SmoothintError, match="holds only if"):
        si.evaluate(record(name, term), **values)


def test_a_proposal_must_solve_the_equation_and_begin_rightly():
    x = sympy.Dummy(positive=True)
    series, root = sympy.hyper([], [sympy.S.Half], x), 2 * sympy.sqrt(x)
    assert is_sum_of(sympy.cosh(root), series, x)
    for wrong in (sympy.exp(root), 2 * sympy.cosh(root), sympy.cosh(root) + x**5):
        assert not is_sum_of(wrong, series, x)


def test_running_out_of_time_never_shapes_a_formula():
    with pytest.raises(TimeLimitError), time_budget(0):
        has_signs(si.N**2 - 7 * si.N + 13 + sympy.sin(si.N) / 9, (1,), 1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sum(binomial(n,k)^2, k=0..n)", "binomial(2*N, N)"),
        ("sum(x^k/k!, k=0..inf)", "exp(x)"),
        ("sum(k, k=1..2N)", "N*(2*N + 1)"),
        ("limit(sqrt(n^2+n) - n, n, inf)", "1/2"),
    ],
)
def test_a_typed_expression(text, expected):
    assert si.formulas()[text].expression == read(expected)


def test_one_name_for_a_quantity_and_text_for_evaluate():
    assert si.formulas()["S"] == si.formulas()["sum"] == si.formulas()["partial-sum"]
    assert si.evaluate("sum(k*x, k=1..N)", N=4, x="1/2") == 5
    with pytest.raises(si.SmoothintError, match="no closed form"):
        si.formulas()["sum(1/(2^k+1), k=1..inf)"]
