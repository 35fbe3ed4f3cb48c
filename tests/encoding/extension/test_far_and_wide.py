"""Inputs whose work must not grow with the size of N or the width of the bumps."""

import itertools
from fractions import Fraction

import mpmath
import pytest
import sympy

import smoothint_sym as si
from smoothint_sym.encoding.extension.level_runs import level_runs
from smoothint_sym.encoding.integral_map import IntegralMap


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("eval f 10^6 --t 500000 --delta 200", "cancel"),
        ("eval f 10^6 --t 500000 --delta 200 --extension logistic", "cancel"),
        ("eval I 10^6 --extension gaussian --sharpness 0.001", "more sharpness"),
        ("invert 1e-900", "over 10000 preimages"),
        ("invert 1e-900 --extension logistic", "limit the range"),
        ("invert 2000 --family 1/n", "10^1000"),
    ],
)
def test_hopeless_work_is_refused(cli, line, named):
    assert cli(line).is_refusal(named)


@pytest.mark.parametrize("more", ["--t 300", "--t 5e5 --family 1/n", "--t 5e5 --places 3"])
def test_wide_bumps_within_reach_are_summed(cli, more):
    assert cli(f"eval f 10^6 --delta 60 {more}").status == 0


@pytest.mark.parametrize("order", [0, 1])
def test_bumps_that_cancel_agree_with_poisson_summation(order):
    curve = si.Encoding("(-1)^n", delta=15).extension()
    found = curve.f(10**6, "500000.25", digits=15, t_derivative=order)
    # The sum is 2δ√(2π)·exp(-π²δ²/2)·cos(πt), and the next frequency is 10^-3858 of that.
    with mpmath.workdps(30):
        pi = mpmath.pi
        size = 30 * mpmath.sqrt(pi) * mpmath.exp(-((15 * pi) ** 2) / 2)
        assert abs(mpmath.mpf(str(found)) / (size * (-pi) ** order) - 1) < 1e-14


def test_a_value_beyond_all_the_sums_needs_no_search():
    assert not si.Encoding().extension("logistic", "0.001").invert("0.1")


def test_preimages_to_more_digits_than_a_comparison_tries():
    found = si.Encoding().extension().invert("1e-4", digits=10000, n_max=40)
    assert [p.segment for p in found] == list(range(1, 40))  # I swings past it on each


def test_a_far_preimage_of_the_harmonic_sums():
    (found,) = si.Encoding("1/n", delta="1/sqrt(2*pi)").extension().invert(1000)
    with mpmath.workdps(500):  # H(N) = log(N + 1/2) + γ + O(1/N²)
        assert found.segment == int(mpmath.exp(1000 - mpmath.euler) - 0.5)


@pytest.mark.parametrize(
    ("formula", "term"),
    [
        ("(-1)^n/n", lambda n: Fraction((-1) ** n, n)),
        ("(9-n)/n^3", lambda n: Fraction(9 - n, n**3)),
        ("(-1)^n", lambda n: (-1) ** n),
        ("(1+(-1)^n)*(6-n)", lambda n: (1 + (-1) ** n) * (6 - n)),
    ],
)
def test_the_search_gives_the_signs_of_the_exact_sums(formula, term):
    code = IntegralMap(si.family(formula), sympy.S.One)
    sums = [0, *itertools.accumulate(map(term, range(1, 41)))]
    levels = (0, sums[1], sums[8], sums[13] + Fraction(1, 999))
    for level, parity, first in itertools.product(levels, (0, 1), (0, 9)):
        runs = level_runs(code, sympy.Rational(level) * code.scale, parity, first, None)
        found = [
            (k, run.sign)
            for run in runs
            for k in range(run.first, min(40, 40 if run.last is None else run.last) + 1, 2)
        ]
        wanted = [k for k in range(first, 41) if k % 2 == parity]
        assert found == [(k, (sums[k] > level) - (sums[k] < level)) for k in wanted]
