"""What holds for all N: the partial sums by induction, and the bounds by the prover."""

import math

import pytest
import sympy

import smoothint_sym as si
from smoothint_sym.language import substitution
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.symbolic.catalogue import formulas
from smoothint_sym.symbolic.evaluation import evaluate
from smoothint_sym.symbolic.induction import base_case_holds, step_holds
from smoothint_sym.symbolic.symbols import N

pytestmark = pytest.mark.slow

CONVERGENT = [
    "paper",
    "trig",
    "0",
    "(e^-n + (-1)^n)/n^2",
    "(0.9^n - 3*(-1)^n)/n^1.5",
    "1/n^2 + 1/n^3 - 2^-n",
    "n^3*(2/3)^n",
    "(-0.8)^n*n^1.5",
    "1/n^2 + 2*(-1)^n/n",  # the leading terms cancel at even N
    "(2^-n + 3*(-1/2)^n)/n^2",
]
DIVERGENT = ["1/n", "1", "(-1)^n", "2^n/n", "(-2)^n/n + 3^n/n^2", "1/sqrt(n) + (-1)^n*sqrt(n)"]
UNUSUAL = ["n^30/3^n + n^25", "(1 + sqrt(2))^n*n^2", "zeta(3)/pi^n/n^e", "(-0.99)^n/n^1.5"]
SYMBOLIC = ["general", "exp-poly", "(alpha^n + beta*(-1)^n)/n", "alpha^n*n^2", "1/n^p"]


def as_tree(formula):
    return substitution.as_tree(formula, N)


def proves_partial_sum(formula, family):
    return base_case_holds(formula) and step_holds(formula, family)


@pytest.mark.parametrize("name", [*CONVERGENT, *DIVERGENT, *UNUSUAL, *SYMBOLIC])
def test_partial_sum_is_proved_by_induction(name):
    assert proves_partial_sum(formulas(name).partial_sum, si.family(name))


@pytest.mark.parametrize("name", ["paper", "general", "1/n^2", "2^n/n"])
def test_wrong_formulas_are_rejected(name):
    right, family = formulas(name).partial_sum, si.family(name)
    tiny = sympy.Rational(1, 10**100)
    assert step_holds(right + tiny, family) and not base_case_holds(right + tiny)
    vanishing_early = tiny * math.prod(N - j for j in range(12))
    for wrong in (right + vanishing_early, 2 * right, right + tiny * (2**N - 1)):
        assert base_case_holds(wrong) and not step_holds(wrong, family)
    assert not proves_partial_sum(right.xreplace({N: N + 1}), family)


@pytest.mark.parametrize("name", ["paper", "0", "2^n/n", "1/sqrt(n)"])
def test_verify_reports_the_identity(name):
    result = si.verify(name, claims="closed-form")["closed-form"]
    assert (result.verdict, result.evidence) == ("holds", "symbolic identity")


@pytest.mark.parametrize("name", CONVERGENT)
def test_remainder_bounds_hold_for_all_n_and_are_sharp(name):
    size = abs(Series("tail", si.family(name)))
    for record, signs in [("remainder-bound", {0, 1}), ("remainder-lower-bound", {-1, 0})]:
        bound = formulas(name)[record]
        margin = as_tree(bound.expression) - size
        assert first_exception(margin, signs, bound.valid_from) is None
        for n in (10**8, 10**8 + 1):
            truth = abs(si.tail(name, n).mpf)
            assert abs(evaluate(bound, N=n).mpf - truth) <= truth / 10**6


def test_the_papers_bounds_are_within_one_percent_from_100():
    size = abs(Series("tail", si.family("paper")))
    for bound in (formulas().remainder_bound, formulas().remainder_lower_bound):
        assert first_exception(size - abs(as_tree(bound) - size) * 100, {1}, 100) is None


@pytest.mark.parametrize("name", [*CONVERGENT, *DIVERGENT])
@pytest.mark.parametrize("order", [1, 3])
def test_expansion_error_is_bounded_for_all_n(name, order):
    series, error = (formulas(name).get(r, order=order) for r in ("asymptotic", "asymptotic-error"))
    miss = as_tree(series.expression) - Series("S", si.family(name))
    for side in (miss, -miss):
        assert first_exception(as_tree(error.expression) + side, {0, 1}, error.valid_from) is None


def test_the_papers_expansion_has_the_euler_numbers():
    expected = sum(sympy.euler(2 * j) / (2 * N + 1) ** (2 * j + 1) for j in range(6))
    assert formulas().get("asymptotic-size", order=6).expression == expected


@pytest.mark.parametrize(
    ("name", "options", "first"),
    [
        ("paper", {}, 3),
        ("trig", {}, None),
        ("2^-n", {}, None),
        ("0.6^n/9", {}, 10),
        ("paper", {"C": 100}, 12),
    ],
)
def test_geometric_bound_is_marked_as_the_prover_finds(name, options, first):
    bound = formulas(name).get("geometric-bound", **options)
    margin = as_tree(bound.expression) - abs(Series("tail", si.family(name)))
    assert first_exception(margin, {0, 1}, 0) == first
    assert bound.warning is None if first is None else f"first at N = {first}," in bound.warning


def test_a_late_failure_of_the_geometric_bound_has_a_witness():
    bound = formulas().get("geometric-bound", rho="0.999")
    at = int(bound.warning.split("N = ")[1].split(",")[0])
    assert evaluate(bound, N=at).mpf < abs(si.tail("paper", at).mpf)
