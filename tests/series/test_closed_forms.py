"""Closed forms, against classical values, exact arithmetic and SymPy's own evaluation."""

import math
import random
from fractions import Fraction

import pytest
import sympy
from flint import arb

import smoothint_sym as si
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.zero import is_zero
from smoothint_sym.series.closed_forms import step_limit
from smoothint_sym.series.closed_forms.search import checked
from smoothint_sym.series.closed_forms.step_limit import attempted
from smoothint_sym.series.family import constant_part

N = sympy.Symbol("N", integer=True, positive=True)


def constant(text):
    return si.family(text).formula.exact_at(1)


@pytest.mark.parametrize(
    ("term", "first", "value"),
    [
        ("(-1)^n/(2n+1)", 0, "pi/4"),
        ("n/((n+2)(n+4)(n+8))", 1, "4/35"),
        ("1/(n(n+1)(2n+1))", 1, "3 - 4*log(2)"),
        ("1/(n+1/4)^2", 0, "pi^2 + 8*Catalan"),
        ("(-1)^n/(4n+1)", 0, "(pi + 2*log(1+sqrt(2)))/(4*sqrt(2))"),
        ("(4/(8n+1) - 2/(8n+4) - 1/(8n+5) - 1/(8n+6))/16^n", 0, "pi"),
        ("(-1/3)^n/(2n+1)", 0, "pi/sqrt(12)"),
        ("1/(n^2+1)", 0, "(1 + pi/tanh(pi))/2"),
        ("(-1)^n/(n^2+1)", 0, "(1 + pi/sinh(pi))/2"),
        ("(-1)^n*(2n+1)/((2n+1)^2+4)", 0, "pi/(4*cosh(pi))"),
        ("1/(n^2-2)", 1, "1/4 - pi/(sqrt(8)*tan(pi*sqrt(2)))"),
        ("1/((n+sqrt(2))(n+1+sqrt(2)))", 1, "sqrt(2) - 1"),
        ("1/(2n-1)^(3/2)", 1, "(1 - 2^(-3/2))*zeta(3/2)"),
        ("1/((n+1)*sqrt(n) + n*sqrt(n+1))", 1, "1"),
        ("atan(n+1) - atan(n)", 1, "pi/4"),
        ("1/log(n) - 1/log(n+1)", 2, "1/log(2)"),
        ("n^3/n!", 1, "5*e"),
        ("(-100)^n/n!", 0, "e^-100"),
        ("(-1)^n/(2n+1)!", 0, "sin(1)"),
        ("binomial(2n,n)/(4^n*n)", 1, "log(4)"),
        ("binomial(2n,n)^2/(16^n*(n+1))", 0, "4/pi"),
        ("1/binomial(2n,n)", 1, "1/3 + 2*pi/(9*sqrt(3))"),
        ("1/(n^2*binomial(2n,n))", 1, "pi^2/18"),
        ("(-1)^(n-1)/(n^3*binomial(2n,n))", 1, "2*zeta(3)/5"),
        ("rising(1/2,n)*rising(1/3,n)/(n!*(n+1)!)", 0, "Gamma(7/6)/(Gamma(3/2)*Gamma(5/3))"),
        ("log(n)", 1, "log(2*pi)/2"),
        ("n*log(n)", 1, "1/12 - zeta_derivative(1, -1)"),
        ("log(n)/n", 1, "stieltjes(1)"),
        ("log(n)/n^2", 5, "-zeta_derivative(1, 2) - 3*log(2)/8 - log(3)/9"),
        ("(-1)^n*log(n)/n", 1, "EulerGamma*log(2) - log(2)^2/2"),
        ("1/n - log(1+1/n)", 1, "EulerGamma"),
        ("log(4n^2/(4n^2-1))", 1, "log(pi/2)"),
        ("log(1+1/n^2)", 1, "log(sinh(pi)/pi)"),
        ("sin(n)/n", 1, "(pi - 1)/2"),
        ("cos(n)/n^2", 1, "pi^2/6 - pi/2 + 1/4"),
        ("cos(2*pi*n/3)/n^2", 1, "-pi^2/18"),
        ("cos(pi*n/3)/n^3", 1, "zeta(3)/3"),
        ("sin(pi*n/2)/n^2", 1, "Catalan"),
        ("cos(n)/(2^n*n)", 1, "-log(5/4 - cos(1))/2"),
    ],
)
def test_classical_values(term, first, value):
    assert is_zero(constant_part(si.family(term, first_index=first)) - constant(value))


@pytest.mark.parametrize(
    ("term", "partial_sum"),
    [
        ("1/(n(n+1))", "n/(n+1)"),
        ("1/binomial(n+50,50)", "(1 - 1/binomial(n+50,49)*50)/49"),
        ("(2n+1)/((n^2+1)(n^2+2n+2))", "1/2 - 1/((n+1)^2+1)"),
        ("2^n*(n-1)/(n(n+1))", "2^(n+1)/(n+1) - 2"),
        ("1/(sqrt(n)+sqrt(n-1))", "sqrt(n)"),
        ("n*n!", "(n+1)! - 1"),
        ("n/(n+1)!", "1 - 1/(n+1)!"),
        ("log(1+1/n)", "log(n+1)"),
        ("binomial(2n,n)/4^n", "(2n+1)*binomial(2n,n)/4^n - 1"),
        ("sin(n)", "sin(n/2)*sin((n+1)/2)/sin(1/2)"),
    ],
)
def test_telescoping_sums_keep_their_kinds_constant(term, partial_sum):
    (found,), expected = si.family(term).terms, si.family(partial_sum).formula
    closed = found.closed_form
    for n in (1, 6):
        assert is_zero(closed.constant - closed.tree.exact_at(n) - expected.exact_at(n))
        with working_precision(80):
            assert abs(closed.tree.ball_at(n) - found.remainder(n)) < 1e-15


@pytest.mark.parametrize(
    "term",
    [
        "n^2/(2n+1)",
        "2n/(n^2+1)^2",
        "(n+3)/(n^2-2)^2",
        "1/(n^3+2)",
        "1/(2^n*(3n+1))",
        "(2n+1)^(1/2)",
        "log(n^2+2)",
        "(-1)^n*log(1+1/n)",
        "n^2/n!",
        "1/binomial(2n,n)",
        "binomial(2n,n)/4^n",
    ],
)
def test_a_formula_in_n_has_the_certified_value(term):
    (found,) = si.family(term, first_index=2).terms
    value = sympy.re(found.closed_form.remainder(N).subs(N, 4).evalf(20))
    with working_precision(80):
        assert abs(found.remainder(4) - arb(str(value))) < 1e-15


@pytest.mark.parametrize("seed", range(10))
def test_gospers_algorithm_undoes_a_random_difference(seed):
    pick = random.Random(seed)
    shape = pick.choice(["1/(n)!", "binomial(2*(n),n)/5^(n)", "(-2)^(n)*(n)!/(2*(n))!"])
    top = f"({pick.randint(1, 5)}*(n)^{pick.randint(0, 3)} + {pick.randint(1, 9)})"
    bottom = pick.choice(["1", "(n+2)", "(2*(n)+3)", "((n)^2+1)"])
    whole = f"{shape}*{top}/{bottom}"
    later = whole.replace("binomial", "BINOMIAL").replace("n", "n+1").lower()
    (term,) = si.family(f"{whole} - {later}").terms
    assert is_zero(term.closed_form.tree.exact_at(4) - si.family(whole).formula.exact_at(5))


def test_a_wrong_proposal_is_dropped():
    (term,) = si.family("log(n)/n^2").terms
    right = term.closed_form
    assert checked(right, term).constant == right.constant is not None
    wrong = right._replace(constant=right.constant + sympy.Rational(1, 10**25))
    assert checked(wrong, term).constant is None


@pytest.mark.parametrize("term", ["1/((n+1)*sqrt(n))", "1/(2^n+1)", "1/n!^3"])
def test_without_a_closed_form_the_constant_is_still_enclosed(term):
    family = si.family(term)
    assert family.terms[0].closed_form.constant is None
    with working_precision(64):
        assert ball(constant_part(family)).rel_accuracy_bits() > 40


def test_endless_work_is_given_up(monkeypatch):
    monkeypatch.setattr(step_limit, "_MAX_CALLS", 1000)

    def endless():
        while True:
            try:
                sympy.sympify(1)
            except Exception:
                continue

    assert attempted(endless) is None
    assert attempted(lambda: 3) == 3


@pytest.mark.parametrize(
    ("term", "at"),
    [
        ("1/n!", lambda n: Fraction(1, math.factorial(n))),
        ("binomial(3n,n)/(7^n*(n+1))", lambda n: Fraction(math.comb(3 * n, n), 7**n * (n + 1))),
        ("1/(2^n+1)", lambda n: Fraction(1, 2**n + 1)),
    ],
)
def test_long_exact_sums(term, at):
    family = si.family(term, first_index=0)
    assert si.exact_value(family, "S", 500) == sum(map(at, range(501)))
    assert family.terms[0].written_sum(1, 501, 1000) is None


@pytest.mark.parametrize(
    ("left", "right"),
    [("4*atan(1/5) - atan(1/239)", "pi/4"), ("atan(2/11) + atan(1/7)", "atan(1/3)")],
)
def test_machins_formulas(left, right):
    assert is_zero(constant(left) - constant(right))
