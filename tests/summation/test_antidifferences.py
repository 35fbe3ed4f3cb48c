"""Antidifferences and telescopers, held against exact values at whole numbers."""

import pytest
import sympy
from sympy import atan, binomial, factorial, fibonacci, harmonic, lucas

from smoothint_sym.algebra import normal_form
from smoothint_sym.summation.gosper import antidifference, reduction
from smoothint_sym.summation.telescoping import telescoped
from smoothint_sym.summation.zeilberger import zeilberger

n, k, x = sympy.symbols("n k x")


def assert_telescopes(term, whole):
    gap = (whole.subs(n, n + 1) - whole - term).subs(x, sympy.Rational(3, 7))
    for value in range(1, 5):
        assert abs(gap.subs(n, value).evalf(40, chop=1e-35)) < 1e-30


@pytest.mark.parametrize(
    "term",
    [
        n * factorial(n),
        n**3 + 2**n,
        1 / (n * (n + 3)),
        n**2 * x**n,
        binomial(2 * n, n) / 4**n,
        (-1) ** n * binomial(x, n),
        n * harmonic(n) ** 2,
        fibonacci(n) ** 2,
        n * fibonacci(n) * x**n,
        sympy.sin(n * x),
    ],
    ids=str,
)
def test_gosper_finds(term):
    assert_telescopes(term, antidifference(term, n))


@pytest.mark.parametrize(
    "term", [1 / n, factorial(n), 2**n / n, sympy.log(n), 1 / fibonacci(n)], ids=str
)
def test_gosper_finds_none(term):
    assert antidifference(term, n) is None


def test_a_term_is_reduced_to_a_known_one():
    # The second moment of Poisson's distribution is x² + x.
    _, (multiple,) = reduction(n**2 * x**n / factorial(n), [x**n / factorial(n)], n)
    assert sympy.expand(multiple) == x**2 + x


@pytest.mark.parametrize(
    "term",
    [
        atan(2 / n**2),
        atan(1 / (n**2 - 9 * n + 21)),
        atan(8 * n / (n**4 - 2 * n**2 + 5)),
        6**n / ((3 ** (n + 1) - 2 ** (n + 1)) * (3**n - 2**n)),
        x**n / ((1 - x**n) * (1 - x ** (n + 2))),
        1 / (fibonacci(n) * fibonacci(n + 2)),
        1 / (fibonacci(2 * n) * fibonacci(2 * n + 2)),
        (-1) ** n / (lucas(n) * lucas(n + 1)),
    ],
    ids=str,
)
def test_telescoping_beyond_gosper(term):
    assert_telescopes(term, telescoped(term, n, 1))


def test_a_jump_of_the_arctangent_is_not_telescoped_over():
    # This is atan(4n - 18) - atan(4n - 22), except at n = 5, where it is π less.
    term = atan(4 / (1 + (4 * n - 18) * (4 * n - 22)))
    assert telescoped(term, n, 1) is None
    assert telescoped(term, n, 6) is not None


def test_zeilberger_gives_aperys_recurrence():
    term = normal_form((binomial(n, k) * binomial(n + k, k)) ** 2, (n, k))
    low, middle, high = zeilberger([term], n, k).multiples
    assert (low / high - (n + 1) ** 3 / (n + 2) ** 3).is_zero
    assert (middle / high + (2 * n + 3) * (17 * n**2 + 51 * n + 39) / (n + 2) ** 3).is_zero
