import copy
import math
import operator
import pickle
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import smoothint_sym as si

SIXTH, ZERO, BASEL = si.partial_sum("paper", 3), si.total("paper"), si.total("1/n^2")


def value_of(fraction, digits=12):
    return si.coefficient(str(fraction), 1, digits)


def test_balls_and_intervals_hold_the_true_number():
    stored = pickle.loads(pickle.dumps(BASEL))
    with flint.ctx.workprec(400):
        true = flint.arb.pi() ** 2 / 6
        for made in (flint.arb(BASEL), flint.acb(BASEL).real, flint.arb(0) + BASEL):
            assert made.contains(true) and made.rad() < 1e-20
        assert flint.arb(stored).contains(true)
    with mpmath.workdps(100):
        assert mpmath.pi**2 / 6 in mpmath.iv.mpf(BASEL)


@pytest.mark.parametrize(
    "zero",
    [0, 0.0, Fraction(0), Decimal(0), mpmath.mpf(0), sympy.S.Zero, np.float32(0), np.int8(0)],
)
def test_zero_is_zero(zero):
    assert ZERO == zero and not ZERO != zero and not ZERO  # noqa: SIM202, SIM300
    assert SIXTH < zero <= ZERO < BASEL and SIXTH


def test_comparisons_are_of_the_true_number():
    assert SIXTH == Fraction(-1, 6) and BASEL == sympy.pi**2 / 6  # noqa: SIM300
    assert SIXTH not in (Decimal(str(SIXTH)), -1 / 6, "-1/6", None, math.nan)
    assert Fraction(-1, 6) - Fraction(1, 10**300) < SIXTH < math.inf
    assert 0 < si.tail("2^-n", 10**100) < Decimal("1e-999999")
    assert sorted([BASEL, SIXTH, ZERO]) == [SIXTH, ZERO, BASEL]


def test_a_pickle_proves_only_what_its_enclosure_does():
    stored = pickle.loads(pickle.dumps(SIXTH))
    assert stored == SIXTH and stored < 0 and str(stored * 2) == "-0.33333333333333333333"
    with pytest.raises(si.UndecidedError):
        _ = stored == Fraction(-1, 6)
    assert copy.deepcopy(SIXTH) == Fraction(-1, 6)


def test_values_are_equal_when_they_print_alike():
    assert value_of("1/3", 3) == value_of("333/1000", 3) != value_of("1/3", 4)
    assert len({value_of("1/3", 3), value_of("333/1000", 3)}) == 1
    for number in (0, -1, 1000, -0.125, Fraction(1, 5)):
        assert {number: "found"}[value_of(number)] == "found"


FRACTIONS = st.fractions(-50, 50, max_denominator=24).filter(bool)


@given(FRACTIONS, FRACTIONS, st.sampled_from(["add", "sub", "mul", "truediv"]))
def test_arithmetic_rounds_the_true_result(x, y, name):
    apply = getattr(operator, name)
    expected = value_of(apply(x, y), 3)
    assert apply(value_of(x, 3), value_of(y, 5)) == expected
    assert apply(value_of(x, 3), y) == apply(x, value_of(y, 3)) == expected
    for whole in (int, round, math.floor, math.ceil):
        assert whole(value_of(x, 1)) == whole(x)
    assert round(value_of(x, 1), 2) == round(x, 2)


def test_cancellation_and_powers():
    assert str(BASEL - si.partial_sum("1/n^2", 10**30)) == str(si.tail("1/n^2", 10**30))
    assert str((6 * BASEL) ** 0.5) == "3.1415926535897932385"
    assert (abs(SIXTH) * 6, -SIXTH, SIXTH**-3, 64**SIXTH) == (1, Fraction(1, 6), -216, 0.5)
    with pytest.raises(ZeroDivisionError):
        _ = BASEL / ZERO
    with pytest.raises(si.SmoothintError):
        _ = SIXTH**0.5


def test_a_long_sum_of_values():
    assert sum(si.coefficient("1/n^2", n) for n in range(1, 401)) == si.partial_sum("1/n^2", 400)


def test_mpmath_and_sympy_keep_their_own_types():
    assert type(BASEL - mpmath.mpf(1)) is type(mpmath.mpf(1) - BASEL) is mpmath.mpf
    assert (BASEL * sympy.Symbol("x")).has(sympy.Float)
    assert mpmath.nstr(BASEL, 5) == "1.6449"
    assert np.array([SIXTH, ZERO], dtype=float).tolist() == [-1 / 6, 0]
