import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import GROWING, RATIOS

from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.series.monomial_expansion import (
    expansion_coefficient,
    least_order,
    remainder_constant,
)
from smoothint_sym.series.power.kernel import kernel_of
from smoothint_sym.series.power.remainder import remainder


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
