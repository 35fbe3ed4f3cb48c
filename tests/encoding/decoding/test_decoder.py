import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from decoding_oracle import UNIT_DELTA, general, sums, triples
from hypothesis import given, settings
from hypothesis import strategies as st

import smoothint_sym as si
from smoothint_sym.encoding.decoding.result import compacted
from smoothint_sym.encoding.decoding.search import first_reaching
from smoothint_sym.exact.real import Real

CODE = si.Encoding()


def test_the_papers_example_is_ambiguous():
    found = CODE.decode("0.028", "0.005", 30)
    assert (found.status, found.nearest, found.count) == ("ambiguous", 8, 2)
    assert found.candidates == ((8, 10, 2),)
    assert pickle.loads(pickle.dumps(found)) == found


@settings(max_examples=60)
@given(triples, st.integers(1, 80), st.integers(1, 80), st.sampled_from([0, Fraction(1, 997)]))
def test_candidates_and_nearest_match_exact_fractions(triple, centre, edge, shift):
    table = sums(triple, 80)
    value = table[centre] + shift
    tolerance = abs(table[edge] - value) or Fraction(1, 50)  # a row exactly on the edge
    found = si.Encoding(general(triple), UNIT_DELTA).decode(value, tolerance, 80)
    expected = [n for n in table if abs(table[n] - value) < tolerance]
    assert [n for a, b, step in found.candidates for n in range(a, b + 1, step)] == expected
    assert found.count == len(expected)
    assert found.nearest == min(table, key=lambda n: abs(table[n] - value))


@pytest.mark.parametrize(
    ("family", "n", "digits"),
    [
        ("paper", 10**50, 55),
        ("paper", 10**999 + 1, 1005),
        ("paper", 8, 10_000),
        ("trig", 500, 230),
        ("1/n^2", 10**20, 45),
        ("(e^-n + (-1)^n)/n^(1/2)", 10**9 + 7, 20),
        ("1/n", 10**30, 40),
        ("2^n/n", 5000, 5),
    ],
    ids=lambda x: str(x)[:12],
)
def test_a_value_with_enough_digits_decodes(family, n, digits):
    code = si.Encoding(family)
    found = code.decode(code.integral(n, digits))
    assert (found.status, found.nearest) == ("unique", n)


def test_the_ends_of_a_long_run_are_exact():
    found = CODE.decode("1.000e-30")
    ((first, last, step),) = found.candidates

    def is_inside(n):
        value = Fraction(str(CODE.integral(n, 60)))
        return abs(value - Fraction("1e-30")) < Fraction("5e-34")

    assert step == 2
    assert [is_inside(n) for n in (first - 2, first, last, last + 2)] == [False, True, True, False]


def test_a_value_near_the_limit_has_endless_candidates():
    found = CODE.decode("0", "0.001")
    assert (found.candidates, found.count, found.nearest) == (((251, None, 1),), None, None)
    assert 10**100 in found and 250 not in found
    assert si.Encoding("trig").decode(si.Encoding("trig").integral("inf", 8)).count is None


def test_no_n_is_nearest_beyond_the_limit_of_a_monotone_sum():
    found = si.Encoding("2^-n", UNIT_DELTA).decode("1.5", "0.1")
    assert (found.status, found.nearest, found.distance) == ("none", None, None)


def test_a_tolerance_that_ends_exactly_at_the_limit():
    found = si.Encoding("2^-n", UNIT_DELTA).decode("0.875", "0.125")
    assert (found.candidates, found.nearest) == (((3, None, 1),), 3)


def test_a_collision_is_reported():
    code = si.Encoding(si.family("general", alpha="1/2", beta="11/16", gamma=1))
    found = code.decode(code.integral(4, 50))
    assert (found.candidates, found.nearest) == (((2, 4, 2),), 2)


@pytest.mark.parametrize(
    ("value", "tolerance"),
    [
        ("0.0292", 5e-5),
        (0.0292, 5e-5),
        ("−2.920E-2", 5e-6),
        (Decimal("0.02920"), 5e-6),
        (np.float32(0.0292), 5e-5),
        (CODE.integral(8, 5), 5e-7),
        (3, 0.5),
    ],
)
def test_the_default_tolerance_is_half_a_unit_in_the_last_digit(value, tolerance):
    assert float(CODE.decode(value).tolerance) == tolerance


@pytest.mark.parametrize("kind", [float, np.float32])
def test_a_rounded_float_decodes(kind):
    for n in range(1, 40):
        assert CODE.decode(kind(float(CODE.integral(n)))).candidates == ((n, n, 1),)


@pytest.mark.parametrize(
    ("arguments", "naming"),
    [
        ((Fraction(1, 8),), "give a tolerance"),
        (("1/8",), "give a tolerance"),
        ((mpmath.mpf("0.1"),), "give a tolerance"),
        ((float("nan"),), "finite"),
        (("0.1", 0), "positive"),
        (("0.1", None, 0), "n_max"),
        (("1.0e-2000",), "give n_max"),
    ],
)
def test_refusals(arguments, naming):
    with pytest.raises(si.SmoothintError, match=naming):
        CODE.decode(*arguments)


@given(st.sets(st.integers(1, 24)))
def test_runs_list_exactly_their_members_in_order(members):
    runs = compacted((n, n) for n in members)
    assert [n for a, b, step in runs for n in range(a, b + 1, step)] == sorted(members)


@pytest.mark.parametrize("root", [1, 2, 17, 10**6, 10**50 + 1])
def test_the_search_needs_far_fewer_steps_than_bisection(root):
    asked = []

    def sequence(n):
        asked.append(n)
        return Real.of(Fraction(1, root) - Fraction(1, n))

    assert first_reaching(sequence, 1, None) == root
    assert len(asked) < 50
    assert first_reaching(sequence, 1, None, strictly=True) == root + 1


def test_two_far_sums_that_are_equal_are_both_candidates():
    """aₙ = (1 + (-1)ⁿ)/n^(3/2) is zero at n = 3001."""
    code = si.Encoding(si.family("general", alpha=1, beta=1, gamma="3/2"))
    found = code.decode("0.9077601752")
    assert (found.count, found.nearest, 3001 in found) == (2, 3000, True)


@pytest.mark.slow
def test_terms_without_an_expansion_decode_up_to_a_given_n():
    code = si.Encoding("sin(n^2)/n^2")
    assert code.decode(str(code.integral(37, 12)), n_max=100).nearest == 37
