"""The short cuts for fractions and named constants give what the general routes give."""

import random
from fractions import Fraction

import pytest
from sympy import E, Rational, S, exp, log, pi, sqrt

from smoothint_sym import SmoothintError, limits
from smoothint_sym.exact import constants
from smoothint_sym.exact.balls import height_bits
from smoothint_sym.exact.rationals import as_rational


def test_whole_powers_of_fractions():
    rng = random.Random(5)
    for _ in range(200):
        base = Fraction(rng.choice([-1, 1]) * rng.randint(1, 99), rng.randint(1, 99))
        exponent = rng.randint(-30, 30)
        assert constants.power(Rational(base), S(exponent)) == Rational(base**exponent)


@pytest.mark.parametrize(
    ("base", "exponent", "cause"),
    [
        (0, -1, "division by zero"),
        (10, limits.MAX_NUMBER_DIGITS + 1, "digits"),
        (-10, -limits.MAX_NUMBER_DIGITS - 1, "digits"),
    ],
)
def test_a_whole_power_keeps_its_refusals(base, exponent, cause):
    with pytest.raises(SmoothintError, match=cause):
        constants.power(S(base), S(exponent))


def test_an_order_just_beyond_the_limit_is_refused():
    hair = pi / 10**40
    constants.require_order(limits.MAX_ORDER - hair)
    with pytest.raises(SmoothintError, match="a power of n"):
        constants.require_order(-limits.MAX_ORDER - hair)


def test_height_is_that_of_the_longest_number_inside():
    assert height_bits(pi) == 0
    assert height_bits(3 * pi + log(2 + exp(Rational(1, 1024)))) == 11


def test_pi_and_e_do_not_hide_a_fraction():
    for constant in (pi, -3 / pi, sqrt(pi) / 2, 2 * E, exp(-2)):
        assert as_rational(constant) == constant
    assert as_rational(pi ** (log(4) / log(2) - 2)) == 1
