"""``decode_array`` against the certified decoder, and against exact fractions."""

from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest

from smoothint_sym import Encoding, SmoothintError
from smoothint_sym.encoding.arrays import NOT_FINITE, UNRESOLVED, decode_array, integral_array
from smoothint_sym.encoding.arrays.nearest import codebook_of
from smoothint_sym.encoding.decoding.decoder import decode

PAPER = Encoding()._code


def spread(count, seed, top):
    return (2 ** np.random.default_rng(seed).uniform(0, top, count)).astype(np.int64)


def certified(code, values, n_max):
    return [decode(code, Fraction(v), "1e-60", n_max).nearest for v in values.tolist()]


def around_midpoints(code, ns, step):
    middle = (integral_array(code, ns) + integral_array(code, ns + step)) / 2
    return np.concatenate([middle + k * np.spacing(middle) for k in (-1, 0, 1)])


@pytest.mark.parametrize(("dtype", "top"), [(np.float64, 49), (np.float32, 22), (np.float16, 9)])
def test_every_n_that_the_type_resolves_comes_back(dtype, top):
    ns = np.concatenate([np.arange(1, min(5000, 2**top)), spread(40_000, 1, top)])
    assert (decode_array(PAPER, integral_array(PAPER, ns).astype(dtype)) == ns).all()


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.float16])
@pytest.mark.parametrize("family", ["paper", "trig", "1/n^2", "(e^-n + (-1)^n)/n", "1/n"])
def test_a_round_trip_is_right_or_visibly_unresolved(family, dtype):
    code, ns = Encoding(family)._code, spread(5000 if family == "paper" else 300, 2, 62.99)
    found = decode_array(code, integral_array(code, ns).astype(dtype))
    assert ((found == ns) | (found == UNRESOLVED)).all()
    assert (found[ns < 4] == ns[ns < 4]).all()
    assert (found[ns > 2**56] == UNRESOLVED).all()


@pytest.mark.parametrize("n_max", [None, 25])
@pytest.mark.parametrize(
    ("family", "step", "top"),
    [
        ("paper", 2, 46),
        ("trig", 2, 4),
        ("1/n^2", 1, 20),
        ("(0.9^n + 2*(-1)^n)/n^(3/2)", 2, 20),
        ("(1 - 10^-4)^n/n", 1, 12),
        ("1/sqrt(n)", 1, 40),
        ("(-2)^n/n", 2, 8),
    ],
)
def test_the_certified_decoder_agrees(family, step, top, n_max):
    code, ns = Encoding(family)._code, spread(5, 3, top)
    noisy = integral_array(code, ns) * (1 - np.random.default_rng(4).uniform(0, 1e-5, ns.size))
    values = np.concatenate([around_midpoints(code, ns, step), noisy])
    assert decode_array(code, values, n_max).tolist() == certified(code, values, n_max)


@pytest.mark.parametrize("family", ["paper", "1/n^2", "(e^-n + (-1)^n)/n", "trig"])
@pytest.mark.parametrize("n_max", [None, 30, 10**5])
def test_the_quick_routes_agree_with_the_search(family, n_max):
    code, ns = Encoding(family)._code, spread(6000, 5, 4 if family == "trig" else 18)
    near, far = integral_array(code, ns), integral_array(code, ns + 2)
    values = near + (far - near) * np.random.default_rng(6).choice([0.2, 0.4999, 0.5001], ns.size)
    with np.errstate(all="ignore"):
        searched, is_sure = codebook_of(code, n_max).nearest(values, 2 * np.abs(np.spacing(values)))
    assert is_sure.all()
    assert (decode_array(code, values, n_max) == searched).all()


def test_brute_force_in_fractions_agrees_at_midpoints_and_outside():
    code = Encoding("(-1)^n/n + n*(4/5)^n/9 - (9/10)^n/5", "1/sqrt(2*pi)")._code
    terms = (
        Fraction((-1) ** n, n) + n * Fraction(4, 5) ** n / 9 - Fraction(9, 10) ** n / 5
        for n in range(1, 41)
    )
    sums = list(accumulate(terms))
    ordered = np.sort([float(s) for s in sums])
    middle = (ordered[1:] + ordered[:-1]) / 2
    values = np.concatenate([middle, np.nextafter(middle, 9), [-1e308, -7, 0, 7, 1e308]])
    expected = [1 + min(range(40), key=lambda k: abs(sums[k] - Fraction(v))) for v in values]
    assert decode_array(code, values, 40).tolist() == expected
    assert decode_array(code, np.tile(values, 60), 40).tolist() == expected * 60


@pytest.mark.parametrize("copies", [1, 1000])
def test_sentinels_and_values_outside_the_range(copies):
    values = [np.nan, np.inf, -np.inf, 0.0, 1e-30, 5.0, -1e308, 0.028] * copies
    lost = [NOT_FINITE] * 3
    assert decode_array(PAPER, values).tolist() == [*lost, -2, -2, 2, 1, 8] * copies
    assert decode_array(PAPER, values, 30).tolist() == [*lost, 30, 30, 2, 1, 8] * copies
    assert decode_array(PAPER, values, 10**40).tolist() == [*lost, -2, -2, 2, 1, 8] * copies


def test_a_limit_that_is_only_approached_has_no_nearest_n():
    code = Encoding("1/n^2")._code
    assert decode_array(code, [5.0, -5.0]).tolist() == [UNRESOLVED, 1]
    assert decode_array(code, [5.0], 10**18).tolist() == [10**18]


@pytest.mark.parametrize("copies", [1, 1000])
@pytest.mark.parametrize(
    ("family", "expected"),
    [
        ("(2^-n + 11/16*(-1)^n)/n", [1, -2, 3, -2, 5]),
        ("(1 + (-1)^n)/n^2", [1, -2, -2, -2, -2]),
        ("(-1)^n", [-2] * 5),
        ("0", [-2] * 5),
    ],
)
def test_equal_codes_are_unresolved_with_or_without_noise(family, expected, copies):
    code = Encoding(family)._code
    values = integral_array(code, [1, 2, 3, 4, 5] * copies)
    for noise in (0, 1e-9, -1e-9):
        assert decode_array(code, values + noise, 50).tolist() == expected * copies


def test_an_exact_midpoint_is_unresolved():
    code = Encoding("1", "1/sqrt(2*pi)")._code
    assert decode_array(code, [2.5, np.nextafter(2.5, 3), 7]).tolist() == [UNRESOLVED, 3, 7]


@pytest.mark.parametrize(
    "values", [0.028, [], np.full((20, 30), 0.028).T, np.full(600, 0.028, ">f4")[::2]]
)
def test_shapes_and_types(values):
    found = decode_array(PAPER, values)
    assert (found.shape, found.dtype) == (np.shape(values), np.int64)
    assert (found == 8).all()


def test_masked_entries_count_as_nan_and_the_input_is_kept():
    values = np.ma.array([0.028] * 300, mask=[0, 1] * 150)
    assert decode_array(PAPER, values).tolist() == [8, NOT_FINITE] * 150
    assert (values.data == 0.028).all()


@pytest.mark.parametrize(
    ("values", "n_max", "cause"),
    [
        (["0.028"], None, "floats"),
        ([1j], None, "complex"),
        ([None], None, "object"),
        ([2**60 + 1], None, "too large"),
        ([0.028], 0, "n_max"),
        ([0.028], 2.5, "n_max"),
    ],
)
def test_bad_input_is_named(values, n_max, cause):
    with pytest.raises(SmoothintError, match=cause):
        decode_array(PAPER, values, n_max)
