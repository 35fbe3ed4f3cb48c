"""The exact rules prove nothing false, even when no sample warns them off a false goal."""

import random

import mpmath
import pytest
import sympy
from sympy import Rational, exp, log, sin, sqrt

import smoothint_sym as si
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.prover.regions.box import Box, end_points, symbol, with_index
from smoothint_sym.prover.regions.cell import first_cell
from smoothint_sym.prover.regions.derivatives import derivative
from smoothint_sym.prover.regions.enclosure import BITS
from smoothint_sym.prover.regions.exact_proof import Effort, ExactProof
from smoothint_sym.prover.regions.formulas import INDEX as N
from smoothint_sym.prover.regions.formulas import Size
from smoothint_sym.prover.regions.intervals import Intervals
from smoothint_sym.prover.regions.problem import Problem
from smoothint_sym.prover.regions.rules.inspection import Inspection
from smoothint_sym.prover.regions.rules.monotonicity import _has_value_termwise
from smoothint_sym.prover.regions.signs import has_value, possible_signs, sign_prover
from smoothint_sym.prover.regions.translation import series_of
from smoothint_sym.series.ranges import read_range

x, y = symbol("x"), symbol("y")
RANGES = ["(0,1)", "[0,1]", "(-1,1)", "[-1,inf)", "(0,inf)", "[1,inf)", "(-inf,0]", "(-inf,inf)"]
PARTS = [x, y, x * y, x**2, N * x, x**N, (1 + x) ** N, N**-y, exp(x), log(1 + x), sqrt(x), sin(x)]
PARTS += [1 / N, x / N, Size(x), Size(x - y), 1 / (1 - x), x**y, (-1) ** N, sympy.atan(y), x**3]


def box_of(**sides):
    return Box(tuple(read_range(*side) for side in sides.items()))


@pytest.fixture
def blind(monkeypatch):
    monkeypatch.setattr(Inspection, "sampled_signs", lambda *_: frozenset())


@pytest.mark.parametrize(
    ("formula", "sides", "signs"),
    [
        (exp(x) - 1 - x, {"x": "(-inf,inf)"}, {0, 1}),
        (exp(x) - 1 - x, {"x": "(0,inf)"}, {1}),
        (1 - 3 * x, {"x": "[0,1/3)"}, {1}),
        (1 - 3 * x, {"x": "[0,1/3]"}, {0, 1}),
        (x * log(x) - x + 1, {"x": "(0,inf)"}, {0, 1}),
        (x**2 + x * y + y**2, {"x": "(-inf,inf)", "y": "(0,inf)"}, {1}),
        (sin(x), {"x": "(pi,2*pi)"}, {-1}),
        (x**y - 1, {"x": "(0,1)", "y": "(0,inf)"}, {-1}),
    ],
    ids=str,
)
def test_possible_signs(formula, sides, signs):
    assert possible_signs(formula, box_of(**sides)) == signs


@pytest.mark.parametrize(
    ("formula", "inside", "beyond"),
    [
        (1 / (1 - x), "[0,1)", "[0,1]"),
        (log(x), "(0,inf)", "[0,inf)"),
        (sqrt(x), "[0,inf)", "(-1,inf)"),
        (x**x, "(0,1]", "(-1,1]"),
        (sympy.gamma(x), "(0,inf)", "(-1,inf)"),
        (sympy.acosh(x), "[1,inf)", "(0,inf)"),
    ],
    ids=str,
)
def test_a_domain_ends_where_it_should(formula, inside, beyond):
    assert has_value(formula, box_of(x=inside)) and not has_value(formula, box_of(x=beyond))


@pytest.mark.parametrize(
    ("statement", "term", "sides"),
    [
        ("1 + N*x < (1+x)^N", "paper", {"x": "[-1,inf)"}),
        ("1 + N*x <= (1+x)^N", "paper", {"x": "[-3,-2]"}),
        ("floor(N*x) < N*x", "paper", {"x": "(0,1)"}),
        ("S(N) < x/(1-x)", "x^n", {"x": "[0,1)"}),
        ("tail(N) <= x^(N+1)", "x^n/n^(1/2)", {"x": "(0,1)"}),
        ("tail(N) <= 1/((p-1)*(N+1)^(p-1))", "1/n^p", {"p": "(1,inf)"}),
        ("tail(N) >= 1/((p-1)*(N+1/2)^(p-1))", "1/n^p", {"p": "(1,inf)"}),
        ("S(N) > N^(1-p)/(1-p) - 1/(1-p) + 1", "1/n^p", {"p": "(0,1)"}),
        ("abs(tail(N)) <= 1/(2*(N+1)^p)", "(-1)^n/n^p", {"p": "(0,inf)"}),
        ("abs(tail(N)) >= 1/(2*N^p)", "(-1)^n/n^p", {"p": "(0,inf)"}),
        ("abs(tail(N)) < abs(b)/N", "b*(-1)^n/n^p", {"p": "[1,2]", "b": "(-1,1)"}),
        ("abs(S(N)) <= 0.99/sin(t/2)", "sin(n*t)", {"t": "(0,pi)"}),
        ("abs(S(N)) <= 1/sin(t/2)", "n*sin(n*t)", {"t": "(0,pi)"}),
        ("S(N) < pi^2/6", "1/n^p", {"p": "[1.99,3]"}),
        ("S(N) > 1", "1/n^p", {"p": "[2,3]"}),
    ],
)
def test_a_statement_that_just_fails_is_not_proved(blind, statement, term, sides):
    family = si.family(term, **sides)
    problem = Problem(statement, family, Box(family.ranges))
    obligations = first_cell(problem, problem.box).obligations
    with working_precision(BITS):
        exact = ExactProof(problem, problem.box)
        assert not all(exact.proof(one, Effort(15, (0,))) for one in obligations)


def test_a_sum_is_not_differentiated_where_a_term_has_no_derivative():
    one = series_of(sqrt(x) / N**2, 1)
    slope = derivative(one.partial_sum(N), x)
    with working_precision(BITS):
        inside, beyond = (with_index(box_of(x=side), 1) for side in ("(0,1]", "[0,1]"))
        assert _has_value_termwise(sign_prover(), slope, inside)
        assert not _has_value_termwise(sign_prover(), slope, beyond)


def _values(formula, box, rng):
    """The formula by mpmath at points of the box, ends included. None where it has no value."""
    function = sympy.lambdify((x, y, N), formula.replace(Size, sympy.Abs), "mpmath")
    for _ in range(40):
        ends = [end_points(box[name], rng.randint(1, 2)) for name in "xy"]
        shares = (rng.choice((0, 1, Rational(1, 2), Rational(rng.randrange(64), 64))) for _ in ends)
        point = [mpmath.mpf(a + (b - a) * t) for (a, b), t in zip(ends, shares, strict=True)]
        try:
            value = mpmath.mpmathify(function(*point, mpmath.mpf(rng.choice((1, 2, 3, 4, 9, 50)))))
        except ZeroDivisionError:
            value = None
        yield value if isinstance(value, mpmath.mpf) and mpmath.isfinite(value) else None


def count_proofs_held_against_mpmath(seed):
    rng = random.Random(seed)
    terms = (rng.choice((1, 1, -1, 2)) * rng.choice(PARTS) for _ in range(rng.randint(2, 3)))
    formula = sympy.Add(*terms, rng.choice((0, 0, 1, -1)))
    box = with_index(box_of(x=rng.choice(RANGES), y=rng.choice(RANGES)), 1)
    with working_precision(BITS), mpmath.workprec(600):
        prover, values = sign_prover(steps=25), list(_values(formula, box, rng))
        if not prover.has_value(formula, box):
            return 0
        assert None not in values, (formula, box)
        low, high = (float(end) for end in Intervals(box).of(formula))
        assert all(
            low - 1e-9 * abs(low) <= v <= high + 1e-9 * abs(high) for v in map(float, values)
        )
        count = 0
        for side, is_strict in ((1, False), (1, True), (-1, False), (-1, True)):
            prover.steps = 25
            if prover.prove(side * formula, box, is_strict):
                count += 1
                is_right = all(side * v > 0 if is_strict else side * v > -1e-100 for v in values)
                assert is_right, (side * formula, box, is_strict)
        return count


@pytest.mark.slow
def test_random_formulas(blind):
    assert sum(map(count_proofs_held_against_mpmath, range(20))) >= 4
