import dataclasses
import pickle
import sys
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

SIXTH = si.partial_sum("paper", 3, 50)  # -1/6


@pytest.mark.parametrize(
    ("number", "digits", "text"),
    [
        ("0.99996", 4, "1.000"),
        ("0.99994", 4, "0.9999"),
        ("0.099996", 5, "0.099996"),
        ("1000", 4, "1000"),
        ("1000", 3, "1.00e+3"),
        ("0.0001", 2, "0.00010"),
        ("-0.00001", 1, "-1e-5"),
        ("2.5", 1, "2"),
        ("9.5", 1, "1e+1"),
    ],
)
def test_layout(number, digits, text):
    assert str(si.coefficient(number, 1, digits)) == text


def test_conversions_keep_the_digits():
    assert float(SIXTH) == -1 / 6
    assert abs(sympy.sympify(SIXTH) + sympy.Rational(1, 6)) < sympy.Rational(1, 10**50)
    with mpmath.workdps(50):
        assert mpmath.mpf(SIXTH) == mpmath.mpf(-1) / 6
    assert si.tail("2^-n", 100, 3)._repr_latex_() == r"$7.89 \times 10^{-31}$"


@given(
    st.integers(-4000, 4000).filter(bool),
    st.sampled_from([".2f", "+.1e", "12.3f", "<9.0f", "010.2f", ",.1f", ".1%", "f", ".3E", " .2f"]),
)
def test_format_rounds_like_a_float_that_is_exact(numerator, spec):
    assert format(si.coefficient(f"{numerator}/8", 1, 30), spec) == format(numerator / 8, spec)


def test_format_does_not_round_twice():
    assert str(above := si.coefficient("1/8 + 10^-90", 1, 5)) == "0.12500"
    assert f"{above:.2f}" == "0.13"


def test_format_refuses_digits_it_does_not_have():
    with pytest.raises(si.UndecidedError):
        format(SIXTH, ".200f")


def test_a_value_is_immutable_and_picklable():
    assert pickle.loads(pickle.dumps(SIXTH)) == SIXTH
    with pytest.raises(dataclasses.FrozenInstanceError):
        SIXTH._side = 0


def test_pickles_of_the_first_format_still_load():
    value = b"csmoothint_sym.numeric.value\n_restore\n"
    value += b"((I12\nI-2\nt(I2\nI01\ntI1\n(I1\nI-3\nt(I0\nI0\nttR."
    family = b"csmoothint_sym.series.family\n_restore\n(Vexp-poly\n(dVp\nV3/2\nstR."
    assert (str(pickle.loads(value)), float(pickle.loads(value))) == ("0.12", 0.125)
    assert pickle.loads(family) == si.family("exp-poly", p=1.5)
    code = pickle.loads(
        b"csmoothint_sym.encoding.encoder\nEncoding\n(" + family[:-1] + b"V1/3\ntR."
    )
    assert (code.family, code.delta) == (pickle.loads(family), sympy.Rational(1, 3))


def test_long_numbers_leave_pythons_digit_limit_alone():
    limit = sys.get_int_max_str_digits()
    assert str(si.partial_sum("paper", 3, 6000)) == "-0.1" + "6" * 5998 + "7"
    assert sys.get_int_max_str_digits() == limit


@pytest.mark.parametrize(
    "n", [1000, "1e3", "10^3", 1e3, np.int32(1000), Fraction(1000), Decimal(1000), sympy.S(1000)]
)
def test_ways_to_give_n(n):
    assert str(si.coefficient("n", n, 4)) == "1000"


@pytest.mark.parametrize("n", [-1, 2.5, float("nan"), "N", None, True, [None], 10**1000 + 1, 1j])
def test_what_is_not_an_n(n):
    with pytest.raises(si.SmoothintError):
        si.partial_sum("paper", n)


def test_arbs_exact_conversions_work():
    eighths = si.partial_sum("1/2^n", 3)
    assert eighths.is_exact is True
    assert (eighths.man_exp(), eighths.fmpq()) == ((7, -3), flint.fmpq(7, 8))
    assert si.partial_sum("1/10^n", 2).fmpq() == flint.fmpq(11, 100)
    assert si.partial_sum("n", 3).fmpz() == 6
    for convert in (si.total("1/n^2").man_exp, si.total("1/n^2").fmpq, eighths.fmpz):
        with pytest.raises(ValueError, match="exact"):
            convert()
