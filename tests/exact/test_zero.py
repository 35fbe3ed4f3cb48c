import random
from contextlib import suppress

import pytest
import sympy
from sympy import Rational, S

from smoothint_sym.errors import DivergentError, SmoothintError, UndecidedError
from smoothint_sym.exact import constants, special
from smoothint_sym.exact.balls import Power, ball, working_precision
from smoothint_sym.exact.polylog import Li
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.zero import sign, simplified
from smoothint_sym.language.inputs import exact

ZEROS = [
    "sqrt(3+2sqrt(2)) - 1 - sqrt(2)",
    "(2+sqrt(5))^(1/3) - (1+sqrt(5))/2",
    "log(12) - 2log(2) - log(3)",
    "log(1+sqrt(2)) + log(sqrt(2)-1)",
    "2^(log(3)/log(2)) - 3",
    "4^pi - (2^pi)^2",
    "zeta(2) - 2eta(2)",
    "Li(3, 1/3) + Li(3, -1/3) - Li(3, 1/9)/4",
    "12^0.123456789 - 3^0.123456789 * 4^0.123456789",
    "cos(1)^2 + sin(1)^2 - 1",
    "sin(3) - 3sin(1) + 4sin(1)^3",
    "sin(1001) - sin(1000)cos(1) - cos(1000)sin(1)",
    "sin(1)/(1 - cos(1)) - cos(1/2)/sin(1/2)",
    "cos(sqrt(2) + pi/3) + cos(sqrt(2) - pi/3) - cos(sqrt(2))",
    "cos(pi/7) - cos(2pi/7) + cos(3pi/7) - 1/2",
    "log(2 - 2cos(1)) - 2log(2sin(1/2))",
    "log(pi^2 - 1) - log(pi - 1) - log(pi + 1)",
    "log(1 + e^pi) - log(1 + e^-pi) - pi",
    "pi*log(3 + 2sqrt(2)) - 2pi*log(1 + sqrt(2)) + log(2 + sqrt(3)) + log(2 - sqrt(3))",
    "log((2^89 - 1)(2^61 - 1)) - log(2^89 - 1) - log(2^61 - 1)",
    "exp(1 + 1/2) - e - e*(sqrt(e) - 1)",
    "exp(log(1 + pi)/2 + 1) - e*sqrt(1 + pi)",
    "log(exp(sqrt(2))*3) - sqrt(2) - log(3)",
    "1/(EulerGamma - pi) + 1/(EulerGamma + pi) - 2EulerGamma/(EulerGamma^2 - pi^2)",
    "1/(1 + 1/(1 + 1/pi)) - (pi + 1)/(2pi + 1)",
    "pi*sqrt(3 + 2sqrt(2)) - pi*sqrt(2) - pi",
    "sqrt(log(log(2))^2) + log(log(2))",
    "eta(log(4)/log(2) - 1) - log(2)",
    "zeta(log(4)/log(2)) - pi^2/6",
    "Li(1, log(2)/log(4)) - log(2)",
    "Li(2, (sqrt(2) + 1)(sqrt(2) - 1)) - pi^2/6",
    "(-2)^(log(8)/log(2)) + 8",
]
HUGE = S(10) ** 18
SPECIAL_ZEROS = [
    special.gamma(HUGE + 2) - HUGE * (HUGE + 1) * special.gamma(HUGE),
    special.gamma(S(1) / 4) * special.gamma(S(3) / 4) - sympy.pi * sympy.sqrt(2),
    special.digamma(HUGE + 1) - special.digamma(HUGE) - 1 / HUGE,
    special.digamma(S(7) / 8) - special.digamma(S(1) / 8) - sympy.pi * (1 + sympy.sqrt(2)),
    special.hurwitz(S(3), HUGE) - special.hurwitz(S(3), HUGE + 1) - HUGE**-3,
    special.log_gamma(HUGE + 1) - special.log_gamma(HUGE) - 18 * sympy.log(10),
    Power(S.Half, HUGE) - 2 * Power(S.Half, HUGE + 1),
    sympy.cosh(1) ** 2 - sympy.sinh(1) ** 2 - 1,
    sympy.GoldenRatio**2 - sympy.GoldenRatio - 1,
]
ONE = sympy.log(4) / sympy.log(2) - 1


@pytest.mark.parametrize("given", ZEROS + SPECIAL_ZEROS, ids=lambda x: x if x in ZEROS else "")
def test_a_zero_in_disguise_is_zero_and_its_neighbours_are_not(given):
    zero, tiny = exact(given, "x") if isinstance(given, str) else given, Rational(1, 10**200)
    assert [sign(zero - tiny), sign(zero), sign(zero + tiny)] == [-1, 0, 1]


def test_a_denominator_inside_a_denominator_is_kept():
    inner = 1 / (1 + sympy.pi)
    assert simplified((2 + sympy.pi) / (1 + inner)) == 1 + sympy.pi
    assert simplified((2 + 2 * inner) / (1 + inner)) == 2


def test_a_zero_without_a_proof_is_undecided():
    with pytest.raises(UndecidedError):
        sign(sympy.atan(sympy.E) + sympy.atan(1 / sympy.E) - sympy.pi / 2)


@pytest.mark.parametrize("infinite", [Li(ONE, 1), 1 / (ONE**2 - 1), sympy.log(ONE - 1)])
def test_zero_times_infinity_is_not_zero(infinite):
    with pytest.raises(SmoothintError):
        sign((ONE - 1) * sympy.pi * infinite)


@pytest.mark.parametrize(
    ("order", "ratio"), [(S.Half, 1), (1, 1), (ONE, ONE), (0, -1), (ONE - 1, -ONE), (-2, 1)]
)
def test_li_is_a_series_and_zeta_its_continuation(order, ratio):
    with pytest.raises(DivergentError):
        constants.convergent_polylog(S(order), S(ratio))
    assert (constants.eta(ONE - 1), constants.zeta(-ONE)) == (S.Half, Rational(-1, 12))


def test_only_rationals_lose_their_disguise():
    assert as_rational(ONE / 3 + 10**40) == Rational(1, 3) + 10**40
    for near in (Li(151, 1), sympy.cos(Rational(1, 10**20)), 1 + sympy.exp(-100)):
        assert as_rational(near) == near


@pytest.mark.parametrize("exponent", [4, 20, 200])
def test_a_logarithm_near_one_keeps_its_sign(exponent):
    small = exact(f"log(cos(10^-{exponent}))", "x")
    for size in (abs(small), sympy.sqrt(small**2), sympy.exp(constants.logarithm(-small))):
        assert sign(size + small) == 0


def random_constant(rng, depth):
    if depth == 0:
        atoms = [sympy.pi, sympy.E, sympy.sqrt(2), sympy.log(6), sympy.pi / 7, S.One]
        return rng.choice(atoms) * Rational(rng.choice([-3, -1, 1, 2, 4]), rng.choice([1, 2, 3]))
    x, y = random_constant(rng, depth - 1), random_constant(rng, rng.randrange(depth))
    return rng.choice(
        [
            lambda: x + y,
            lambda: x - y,
            lambda: x * y,
            lambda: x * constants.power(y, S.NegativeOne),
            lambda: constants.power(
                constants.absolute(x), rng.choice([S.Half, -S(2) / 3, S(3), y])
            ),
            lambda: constants.logarithm(constants.absolute(x)),
            lambda: constants.exponential(x),
            lambda: sympy.sin(x),
            lambda: sympy.cos(x),
        ]
    )()


def test_simplifying_keeps_the_value(count=150):
    rng, made = random.Random(1), []
    while len(made) < count:
        with suppress(SmoothintError):
            made.append(random_constant(rng, 3))
    for constant in made:
        with working_precision(300):
            before, after = ball(constant), ball(simplified(constant))
            assert before.overlaps(after) and after.is_finite(), constant


@pytest.mark.parametrize("text", ["Li(1/2, 1)", "Li(0, -1)", "zeta(log(4)/log(2) - 1)"])
def test_a_typed_sum_that_diverges_is_refused(text):
    with pytest.raises(SmoothintError, match=r"diverges|infinite"):
        exact(text, "x")
