"""Limits, orders and convergence at each point of a range, against the textbook's answers."""

import pytest
from sympy import cos, exp, factorial, gamma, log, oo, sqrt
from sympy.abc import N, n, p, t, x

import smoothint_sym as si
from smoothint_sym.prover.regions import pointwise
from smoothint_sym.prover.regions.box import Box, symbol
from smoothint_sym.prover.regions.problem import Problem, statement_at
from smoothint_sym.series.ranges import read_range

REAL = "(-inf,inf)"


def box_of(**sides):
    return Box(tuple(read_range(*side) for side in sides.items()))


@pytest.mark.parametrize(
    ("formula", "side", "limit"),
    [
        ((1 + x / N) ** N, REAL, exp(symbol("x"))),
        (sqrt(N**2 + x * N) - N, REAL, symbol("x") / 2),
        (x**N / factorial(N), REAL, 0),
        (N**5 * x**N, "(-1,1)", 0),
        (N**x, "(0,inf)", oo),
        (gamma(N + x) / gamma(N) / N**x, REAL, 1),
        (x**N, "(-1,1]", None),
        (x**N, "(-inf,-1)", None),
        (N**-x, "[0,1]", None),
        (cos(x * N), "(0,1)", None),
    ],
    ids=str,
)
def test_limits(formula, side, limit):
    assert pointwise.limit_of(formula, box_of(x=side)) == limit


@pytest.mark.parametrize(
    ("term", "sides", "plainly", "absolutely"),
    [
        (1 / (n * log(n) ** p), {"p": "(1,inf)"}, True, True),
        (1 / (n * log(n) ** p), {"p": "(-inf,1]"}, False, False),
        (1 / n**p, {"p": "[1,2]"}, None, None),
        ((-1) ** n / n**p, {"p": "(0,1]"}, True, False),
        ((-1) ** n / n**p, {"p": "[0,1]"}, None, False),
        (x**n / n, {"x": "[-1,1)"}, True, None),
        (x**n / n, {"x": "(-1,1]"}, None, None),
        (cos(t * n) / n**2, {"t": REAL}, True, True),
        (cos(t * n) / n, {"t": "(0,2*pi)"}, True, None),
        (cos(t * n) / n, {"t": "(0,2*pi]"}, None, None),
        (log(1 + (-1) ** n / n**p), {"p": "(1/2,1]"}, True, False),
        (log(1 + (-1) ** n / n**p), {"p": "[1/2,1]"}, None, False),
    ],
    ids=str,
)
def test_convergence(term, sides, plainly, absolutely):
    box = box_of(**sides)
    assert pointwise.converges(term, box) is plainly
    assert pointwise.converges(term, box, absolutely=True) is absolutely


@pytest.mark.parametrize(
    ("other", "is_big_o", "is_little_o"),
    [("1/N^gamma", True, False), ("1/N^(gamma/2)", True, True), ("1/N^(gamma+1)", False, False)],
)
def test_the_order_of_a_tail(other, is_big_o, is_little_o):
    family = si.family("general", alpha="(-1,1)", beta=REAL, gamma="(0,inf)")
    box = Box(family.ranges)
    (link,) = statement_at(Problem(f"tail(N) < {other}", family, box), box).links
    assert pointwise.is_big_o(link.left, link.right, box) is is_big_o
    assert pointwise.is_little_o(link.left, link.right, box) is is_little_o
