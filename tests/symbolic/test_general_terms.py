"""Formulas for terms other than c·z^n/n^s, and for sums that start at any index."""

import pickle
from functools import cache

import pytest
import sympy
from formula_oracle import Member, check_all
from sympy import I, Rational, pi
from tex import compile_tex

import smoothint_sym as si
from smoothint_sym.series.closed_forms.induction import falls_by
from smoothint_sym.symbolic.induction import base_case_holds, step_holds

pytestmark = pytest.mark.slow

N = si.N
CLOSED = [
    ("(-1)^n/(2n+1)", 0),
    ("1/(n^2+1)", 1),
    ("1/(n^3+n+1)", 1),
    ("(2^-n + (-1)^n)/(n+1)", 1),
    ("log(n)", 2),
    ("1/n!", 0),
    ("sin(n)/n", 1),
]


@cache
def formulas(text, first=1):
    return si.formulas(si.family(text, first_index=first))


@pytest.mark.parametrize(
    ("text", "first"),
    [("(-1)^n/(2n+1)", 0), ("1/n!", 0), ("1/n^2", 20), ("2^-n", -2), ("log(n)", 1)],
)
def test_every_formula_agrees_with_certified_values(text, first):
    assert len(check_all(Member(text, None, first))) >= 15


@pytest.mark.parametrize(
    ("text", "first", "expected"),
    [
        ("(-1)^n/(2n+1)", 0, pi / 4),
        ("n/((n+2)*(n+4)*(n+8))", 1, Rational(4, 35)),
        ("1/n!", 0, sympy.E),
        ("x^n/n!", 0, sympy.exp(sympy.Symbol("x"))),
        ("1/n^2", 3, pi**2 / 6 - Rational(5, 4)),
    ],
)
def test_known_totals(text, first, expected):
    assert formulas(text, first).total == expected


@pytest.mark.parametrize(("text", "first"), CLOSED)
def test_closed_forms_hold_from_the_empty_sum_to_far_out(text, first):
    record = formulas(text, first)["partial-sum"]
    assert not record.expression.has(sympy.Sum)
    for n in (record.valid_from, 9, 10**18):
        assert str(si.evaluate(record, N=n)) == str(si.partial_sum(formulas(text, first).family, n))


def test_the_induction_notices_a_wrong_formula():
    leibniz = formulas("(-1)^n/(2n+1)", 0)
    right, family = leibniz.partial_sum, leibniz.family
    assert base_case_holds(right, family) and step_holds(right, family)
    assert not base_case_holds(right + Rational(1, 10**50), family)
    for shift, is_right in [(1, True), (2, False)]:
        now, before = (
            -sympy.im(sympy.polygamma(0, x + shift - I), evaluate=False) for x in (N, N - 1)
        )
        assert falls_by(now, before, 1 / (N**2 + 1), 1, N) == is_right
    for z, is_right in [(1, True), (2, False)]:
        now, before = (sympy.hyper([1], [x + 2], z) / sympy.factorial(x + 1) for x in (N, N - 1))
        assert falls_by(now, before, 1 / sympy.factorial(N), 1, N) == is_right


def test_without_a_closed_form_the_sum_itself_is_printed_and_evaluated():
    found = formulas("1/((n+1)*sqrt(n))")
    for name, quantity in [("partial-sum", si.partial_sum), ("tail", si.tail)]:
        assert "No closed form" in found[name].note
        assert str(si.evaluate(found[name], N=10**18)) == str(quantity(found.family, 10**18))
    assert float(found.total.evalf()) == pytest.approx(float(si.total(found.family)), rel=1e-14)


def test_an_unnamed_constant_is_defined_as_a_limit():
    found = formulas("1/sqrt(n^2+1)")
    assert "lim(" in str(found["asymptotic"])
    assert str(si.evaluate(found.asymptotic, N=10**9)) == str(si.partial_sum(found.family, 10**9))


@pytest.mark.parametrize(
    ("text", "first", "name", "expected"),
    [
        ("(-1)^n/(2n+1)", 0, "remainder-bound", 1 / (4 * N)),
        ("1/n!", 0, "remainder-lower-bound", 1 / sympy.factorial(N + 1)),
        ("log(n)", 1, "asymptotic-error", 1 / (12 * N)),  # Stirling's series
    ],
)
def test_classical_bounds(text, first, name, expected):
    assert formulas(text, first)[name].expression == expected


@pytest.mark.parametrize("extension", ["logistic", "gaussian", "smoothstep", "interpolating"])
def test_smooth_maps_of_a_general_term_invert(extension):
    found = formulas("(-1)^n*log(n+2)/(2n+1)", 0)
    y = si.evaluate(found.get("extension", extension=extension), N="2.701")
    inverse = si.evaluate(found.get("series-inverse", extension=extension), N0="2.7", y=y)
    assert float(inverse) == pytest.approx(2.701, abs=1e-7)


def test_parameters_of_a_general_term():
    family = si.family("(2^-n + beta*(-1)^n)/(n+h)", beta=2, h="1/2")
    beta = si.evaluate(si.formulas(family)["balance"], 30)
    assert abs(float(si.total(si.family(family, beta=beta)))) < 1e-28
    slope = si.evaluate(si.formulas(family, 1).get("derivative", wrt="h"), N=2)
    assert float(slope) == pytest.approx((1.5 / 2.25 - 2.25 / 6.25) * float(sympy.sqrt(2 * pi)))
    assert str(si.evaluate(formulas("x^n/n!", 0)["total"], 10, x=2)) == "7.389056099"
    for text, values in [("x^n/n!", {}), ("x^n/(n+a)", {"a": "1/2"})]:
        assert si.evaluate(formulas(text)["partial-sum"], N=2, x=0, **values) == 0


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("remainder-lower-bound --family sin(n)/n", "oscillate"),
        ("gap --family sin(n)/n", "no short period"),
        ("tail --family log(n)", "diverges"),
        ("asymptotic-inverse --family 1/(n+a)^2", "value for a"),
        ("asymptotic-inverse --family 1/n!", "inverted"),
        ("integral-representation --family 1/n!", "only for"),
        ("extension --extension logistic --family n!", "logistic"),
    ],
)
def test_a_formula_that_does_not_exist_is_refused(cli, line, cause):
    assert cli(f"formula {line}").is_refusal(cause)


def test_every_notation():
    names = ("partial-sum", "asymptotic", "local-inverse")
    others = [("log(n)/n^2", 1), ("binomial(2n,n)^2/16^n", 0)]
    records = [formulas(*family)[name] for family in CLOSED + others for name in names]
    assert (
        compile_tex("\n\n".join(r.latex(equation=True) for r in records), ["amsmath"]).overfull
        == []
    )
    for record in records:
        if record.name != "local-inverse":
            copies = record, sympy.sympify(record.sympy()), pickle.loads(pickle.dumps(record))
            assert len({str(si.evaluate(copy, 12, N=6)) for copy in copies}) == 1
