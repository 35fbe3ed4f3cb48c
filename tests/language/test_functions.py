"""Functions at the edges of their domains, against their definitions."""

import math
from fractions import Fraction

import pytest
from flint import arb
from mpmath import mp

from smoothint_sym.asymptotics.expansion import Truncation
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.language.expression import period_of
from smoothint_sym.language.reading import Reader
from smoothint_sym.language.syntax import parse


def tree(text):
    return Reader({}, "n").read(parse(text))


@pytest.mark.parametrize("top", ["-n", "n-3", "2*n-1", "4-n", "1/2-n", "-3", "5", "n*n-9"])
def test_binomials_and_rising_factorials_are_their_products(top):
    binomial, rising = tree(f"binomial({top}, n)"), tree(f"rising({top}, n)")
    for n in range(7):
        x = Fraction(eval(top, {"n": n}))
        falling = math.prod(x - j for j in range(n))
        assert binomial.exact_at(n) == Fraction(falling, math.factorial(n))
        assert binomial.reindexed(1, 1).exact_at(n - 1) == binomial.exact_at(n)
        assert rising.exact_at(n) == math.prod(x + j for j in range(n))


def test_a_power_of_zero():
    assert [tree("0^(n-1)").exact_at(n) for n in (1, 2)] == [1, 0]


@pytest.mark.parametrize(
    ("text", "period", "value"),
    [
        ("(-1)^(n(n+1)/2)", 4, lambda n: (-1) ** (n * (n + 1) // 2)),
        ("(-1)^floor(n/3)", 6, lambda n: (-1) ** (n // 3)),
        ("(-1)^binomial(n,4)", 8, lambda n: (-1) ** math.comb(n, 4)),
        ("(-2)^ceiling(n^2/4)", 4, lambda n: (-2) ** -(-n * n // 4)),
        ("cos(pi n^2/4)", 4, lambda n: mp.cospi(n * n / 4)),
    ],
)
def test_a_periodic_sign_or_angle_becomes_waves(text, period, value):
    found = tree(text)
    assert period_of(found) == period
    for n in range(20):
        assert float(found.at(n)) == pytest.approx(float(value(n)), abs=1e-12)


@pytest.mark.parametrize("function", ["Gamma", "digamma"])
@pytest.mark.parametrize("argument", ["1+1/n", "1/n", "-1/2+2/n", "7/5-3/sqrt(n)", "1/10+1/n"])
def test_gamma_of_a_bounded_argument_lies_in_its_expansion(function, argument):
    found = tree(f"{function}({argument})")
    with working_precision(256):
        long = [] if "sqrt" in argument else [Truncation(24, exact=2)]
        for truncation in (Truncation(2), Truncation(4), *long):
            expansion = found.expansion(truncation)
            for n in (expansion.start, 3 * expansion.start, 10**6):
                assert expansion.ball_at(n).overlaps(found.ball_at(n))
            assert expansion.ball_at(10**12).rad() < abs(found.ball_at(10**12)) * arb(10) ** -10
