import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import GROWING, RATIOS

from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.inputs import exact
from smoothint_sym.series.power.expansion import (
    expansion_coefficient,
    least_order,
    remainder_constant,
)
from smoothint_sym.series.power.kernel import kernel_of
from smoothint_sym.series.power.remainder import remainder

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
]


@pytest.mark.parametrize("text", ZEROS)
def test_a_zero_in_disguise_is_zero_and_its_neighbours_are_not(text):
    zero, tiny = exact(text, "x"), sympy.Rational(1, 10**200)
    assert [sign(zero - tiny), sign(zero), sign(zero + tiny)] == [-1, 0, 1]


def test_a_zero_without_a_proof_is_undecided():
    with pytest.raises(UndecidedError):
        sign(exact("cos(1)^2 + sin(1)^2 - 1", "x"))


@settings(max_examples=300)
@given(
    st.sampled_from(RATIOS + GROWING),
    st.fractions(-4, 6, max_denominator=3),
    st.integers(0, 8),
    st.sampled_from([1, 2, 3, 7, 30, 200, 5001]),
)
def test_the_expansions_remainder_bound_holds(z, s, more, n):
    kernel = kernel_of(sympy.Rational(z), sympy.Rational(s))
    term, order = kernel.term, least_order(kernel.term) + more
    with working_precision(400):
        series = sum(expansion_coefficient(term, k) / n**k for k in range(order))
        error = remainder(kernel, n) - ball(series) * kernel.at(n)
        if z == 1:
            error -= ball(-sympy.log(n) if s == 1 else n ** (1 - term.s) / (term.s - 1))
        bound = abs(ball(remainder_constant(term, order) / n**order) * kernel.at(n))
        assert abs(error) < bound + abs(kernel.at(n)) * 2.0**-300
