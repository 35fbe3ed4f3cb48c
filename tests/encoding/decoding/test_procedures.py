from bisect import bisect_right
from fractions import Fraction

import pytest
import sympy
from decoding_oracle import PAPER, UNIT_DELTA, general, sums, triples
from hypothesis import given, settings
from hypothesis import strategies as st

import smoothint_sym as si
from smoothint_sym.encoding.decoding.centred_sums import level
from smoothint_sym.encoding.decoding.spline_bounds import BallSpline
from smoothint_sym.encoding.integral_map import IntegralMap

CODE = si.Encoding()


@settings(max_examples=20)
@given(triples, st.integers(1, 40), st.sampled_from([Fraction(1, 200), Fraction(1, 7), 2]))
def test_the_rules_match_their_definitions(triple, row, epsilon):
    code, table, rows = si.Encoding(general(triple), UNIT_DELTA), sums(triple, 41), range(1, 41)
    below = [k for k in rows if abs(table[k]) < epsilon]
    minima = [k for k in below if abs(table[k]) <= min(abs(table[j]) for j in (k - 1 or 1, k + 1))]
    assert code.threshold_rule(epsilon, 40, local_minimum=False) == next(iter(below), None)
    assert code.threshold_rule(epsilon, 40) == next(iter(minima), None)

    value = table[row] + Fraction(1, 997)
    matches = [k for k in rows if abs(table[k] - value) < epsilon]
    assert code.table_lookup(value, epsilon, 40) == next(iter(matches), None)
    way = -1 if table[40] < table[1] else 1
    found = bisect_right([way * table[k] for k in rows], way * value - epsilon) + 1
    assert code.binary_search(value, epsilon, 40) == (found if found in matches else None)


def test_the_threshold_rule_only_ever_returns_two():
    assert [CODE.threshold_rule(e) for e in ("1", "0.0627", "0.0626", "1e-9")] == [2, 2, None, None]


def test_binary_search_needs_no_table():
    code = si.Encoding("1/n^2")
    assert code.binary_search(code.integral(10**20, 50), n_max=10**30) == 10**20


def test_spline_roots_lie_on_scipys_spline():
    from scipy.interpolate import CubicSpline

    table = sums(PAPER, 30)
    spline = CubicSpline(list(table), [float(x) for x in table.values()])
    roots = si.Encoding(delta=UNIT_DELTA).spline_inversion("0.056")
    assert len(roots) == 8
    assert spline(roots) == pytest.approx(0.056, abs=1e-12)
    assert CODE.spline_inversion("1e400") == ()
    assert si.Encoding("1", UNIT_DELTA).spline_inversion(7) == pytest.approx((7,))


@pytest.mark.parametrize("family", ["paper", "1/n", "(n - 5)*(-0.8)^n"])
def test_the_spline_in_balls_is_scipys(family):
    code = si.Encoding(family)
    spline = BallSpline(code.family, 12)
    for n in range(1, 13):
        value = sympy.Rational(str(code.integral(n, 2)))
        proved = spline.rounded_roots(level(IntegralMap(code.family, code.delta), value))
        assert proved == {round(root): True for root in code.spline_inversion(value, 12)}


@pytest.mark.parametrize(("family", "n_max"), [("paper", 10**6), ("10^(20*n)", 30)])
def test_a_table_that_the_spline_cannot_hold_is_refused(family, n_max):
    with pytest.raises(si.SmoothintError, match="spline"):
        si.Encoding(family).spline_inversion(1, n_max)
