"""``integral_array`` against Arb's enclosures, and the bound that each cell claims."""

import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest
from flint import arb

from smoothint_sym import Encoding, SmoothintError
from smoothint_sym.encoding.arrays import integral_array
from smoothint_sym.encoding.arrays.piecewise import Piecewise, piecewise_of
from smoothint_sym.encoding.arrays.reciprocal import reciprocal_of
from smoothint_sym.exact.balls import working_precision

LAST = 2**63 - 1
EDGES = [*range(10), 4095, 4096, 4097, 2**53 - 1, 2**53, 2**53 + 1, 2**62, LAST - 1, LAST]


def code_of(family="paper", delta="0.2"):
    return Encoding(family, delta)._code


def spread(count, seed, top=62.99):
    return (2 ** np.random.default_rng(seed).uniform(3, top, count)).astype(np.int64)


def worst_ulps(code, ns):
    worst = 0
    for n, found in zip(ns.tolist(), integral_array(code, ns).tolist(), strict=True):
        true = code.integral(n).accurate(80)
        if math.isinf(float(true)):
            assert found == float(true)
            continue
        assert math.isfinite(found)
        with working_precision(128):
            worst = max(worst, float(abs(true - found) / math.ulp(float(true))))
    return worst


@pytest.mark.parametrize("delta", ["0.2", "0.39", "1/sqrt(2*pi)", "1e-25", "1e200"])
def test_the_papers_family_is_within_two_ulp_up_to_the_int64_maximum(delta):
    ns = np.concatenate([EDGES, spread(2000 if delta == "0.2" else 200, seed=1)])
    assert worst_ulps(code_of(delta=delta), ns) <= 2


@pytest.mark.parametrize(
    "family",
    [
        "trig",
        "1/n^2 - 3/n^3",
        "(e^-n + (-1)^n)/n",
        "(0.99^n + (-1)^n)/n + 5*(-1)^n/n^2",
        "(0.9^n + 2*(-1)^n)/n^(3/2)",
        "(1 + 2*(-1)^n)/n^2",
        "(1 - 10^-6)^n/n",
        "(10^-6 - 1)^n/sqrt(n)",
        "(1 + 10^-9)^n/n^2",
        "1/n",
        "(-1)^n",
        "(-1)^n*n",
        "(-2)^n/n",
        "n^40",
        "(n - 2)*2^-n",
        "0",
    ],
)
def test_any_family_is_within_two_ulp(family):
    assert worst_ulps(code_of(family), np.concatenate([EDGES, spread(25, seed=2)])) <= 2


@pytest.mark.parametrize(
    ("family", "ns"),
    [
        ("n - 10^6", range(1999980, 2000020)),  # S changes sign, and is 0 at 1999999
        ("(n - 2)*2^-n", range(1020, 1100, 3)),  # through the subnormal numbers to 0
        ("(-2)^n", range(1020, 1036)),  # into overflow
    ],
)
def test_the_bound_holds_at_zeros_and_at_both_ends_of_float64(family, ns):
    assert worst_ulps(code_of(family), np.array(ns)) <= 2


def test_exact_rational_sums_agree():
    sums = accumulate((Fraction(1, 2**n) + (-1) ** n) / n for n in range(1, 601))
    found = integral_array(code_of(delta="1/sqrt(2*pi)"), np.arange(1, 601))
    np.testing.assert_array_max_ulp(found, np.array([float(s) for s in sums]), 1)


@pytest.mark.parametrize("family", ["paper", "1/sqrt(n)", "(-0.9999)^n*n"])
def test_a_cell_keeps_to_its_error_bound(family):
    code, ns = code_of(family), spread(60, seed=3)
    parts = piecewise_of(code)._parts(ns)
    for n, unit, high, low, error in zip(ns.tolist(), *(p.tolist() for p in parts), strict=True):
        true = code.integral(n).accurate(200)
        with working_precision(256):
            assert abs(true / unit - high - low) <= arb(error)
        assert error <= abs(high + low) * 2.0**-54 * 1.001


def test_the_two_routes_agree_on_many_n():
    code, ns = code_of(), np.random.default_rng(4).integers(4096, 10**5, 10**5)
    assert reciprocal_of(code).start == 4096
    np.testing.assert_array_max_ulp(integral_array(code, ns), piecewise_of(code).values(ns), 2)


def test_a_result_depends_on_neither_its_neighbours_nor_the_order_of_calls():
    code, ns = code_of(), np.concatenate([EDGES, spread(40, seed=5)])
    assert integral_array(code, ns).tolist() == [float(integral_array(code, n)) for n in ns]
    fresh = Piecewise(code)
    with ThreadPoolExecutor(4) as pool:
        singly = np.concatenate(list(pool.map(fresh.values, ns[::-1, None])))
    assert singly[::-1].tolist() == Piecewise(code).values(ns).tolist()
    assert (integral_array(code, np.tile(ns[:10], 50)) == np.tile(singly[::-1][:10], 50)).all()


@pytest.mark.parametrize(
    "ns",
    [
        8,
        [],
        np.zeros((2, 0, 3), int),
        [[8, 8], [8, 8]],
        np.full((3, 4), 8, np.uint8).T,
        np.full(9, 8, ">i8")[::2],
        np.array([8], np.uint64),
        [8.0],
    ],
)
def test_shapes_and_types(ns):
    found = integral_array(code_of(), ns)
    assert (found.shape, found.dtype) == (np.shape(ns), np.float64)
    assert (found.round(4) == 0.0292).all()


@pytest.mark.parametrize(
    ("ns", "cause"),
    [
        ([3, -1], "at least 0"),
        ([1.5], "whole"),
        ([math.nan], "whole"),
        ([True], "bool"),
        (["8"], "whole"),
        ([2**63], r"2\^63"),
        ([10**30], r"2\^63"),
        ([1e18], "int64"),
        ([[1], [1, 2]], "rectangular"),
        (np.ma.array([1, 2], mask=[0, 1]), "masked"),
    ],
)
def test_bad_indices_are_named(ns, cause):
    with pytest.raises(SmoothintError, match=cause):
        integral_array(code_of(), ns)


def test_a_parameter_without_a_value_is_named():
    with pytest.raises(SmoothintError, match="value for p"):
        integral_array(code_of("exp-poly"), [1])
