"""Each algorithm for z^n/n^s, against Arb's special functions and plain sums."""

import pytest
import sympy
from flint import acb, arb
from hypothesis import given, settings
from hypothesis import strategies as st

from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.series.power import direct, euler_maclaurin, near_one, unit_circle
from smoothint_sym.series.power.kernel import kernel_of
from smoothint_sym.series.power.remainder import constant, reaches, remainder

RATIOS = ["1/7", "1/2", "exp(-1)", "9/10", "999/1000", "1-10**-9", "1"]
ORDERS = ["-7", "-5/2", "0", "1/3", "1", "3/2", "2", "3", "pi", "12"]


def kernel(z, s):
    return kernel_of(sympy.sympify(z), sympy.sympify(s))


def plain_sum(term, first, stop):
    z, s = ball(term.term.z), ball(term.term.s)
    terms = [z**n / arb(n) ** s for n in range(first, stop)]
    return sum(terms, arb(0)), sum(map(abs, terms), arb(0))


@settings(max_examples=120)
@given(
    st.sampled_from([*RATIOS, "101/100", "3", "pi"]),
    st.sampled_from("+-"),
    st.sampled_from(ORDERS),
    st.sampled_from([1, 2, 90, 10**6]),
    st.integers(1, 700),
    st.sampled_from([40, 200, 1300]),
)
def test_a_finite_sum_holds_the_plain_one(z, sign, s, first, count, bits):
    term = kernel(f"{sign}({z})", s)
    with working_precision(bits):
        found = direct.finite_sum(term, first, first + count)
    with working_precision(bits + 300):
        total, size = plain_sum(term, first, first + count)
        assert found.contains(total) or (found.is_exact() and total.contains(found))
        assert found.rad() < size * arb(2) ** (12 - bits)


@settings(max_examples=120)
@given(
    st.sampled_from(RATIOS),
    st.sampled_from("+-"),
    st.sampled_from(ORDERS),
    st.sampled_from([0, 5, 600]),
    st.sampled_from([40, 200, 700]),
)
def test_the_constant_and_the_remainder_hold_the_polylogarithm(z, sign, s, n, bits):
    term = kernel(f"{sign}({z})", s)
    with working_precision(bits):
        total, rest = constant(term), remainder(term, n)
    with working_precision(bits + 150):
        if term.term.z == 1:
            expected = arb.const_euler() if s == "1" else ball(term.term.s).zeta()
        else:
            expected = acb(ball(term.term.z)).polylog(ball(term.term.s)).real
        head, size = plain_sum(term, 1, n + 1)
        assert expected.rad() < (1 + abs(expected)) * arb(2) ** (-40 - bits)
        assert total.overlaps(expected)
        assert rest.overlaps(expected - head)
        if term.order > 0:
            assert total.rad() + rest.rad() < (1 + size + abs(expected)) * arb(2) ** (14 - bits)


@pytest.mark.parametrize("z", ["2/5", "-2/5", "9/10", "-9/10", "exp(-1/9)"])
@pytest.mark.parametrize("s", [2, 3, 8])
def test_the_expansion_about_one_holds_the_plain_sum(z, s):
    with working_precision(300):
        found = near_one.polylog(kernel(z, s))
    with working_precision(500):
        assert found.contains(direct.tail(kernel(z, s), 1))
        assert found.rel_accuracy_bits() > 295


@pytest.mark.parametrize(("z", "s"), [("1/5", "pi"), ("-2/5", "-5/2"), ("4", "3/2"), ("-2", "40")])
@pytest.mark.parametrize("first", [1, 10**4, 10**18])
def test_euler_maclaurin_holds_the_plain_sum_far_from_one(z, s, first):
    with working_precision(150):
        found = euler_maclaurin.range_sum(kernel(z, s), first, first + 900)
    with working_precision(400):
        assert found.contains(direct.finite_sum(kernel(z, s), first, first + 900))
        assert found.rel_accuracy_bits() > 135


@pytest.mark.parametrize("s", ["2", "3/2", "-5/2", "sqrt(2)"])
def test_a_long_expansion_at_one_holds_the_hurwitz_zeta_function(s):
    with working_precision(4000):
        found, alternating = (unit_circle.tail(kernel(z, s), 5000) for z in ("1", "-1"))
    with working_precision(4100):
        order = ball(sympy.sympify(s))
        assert found.contains(order.zeta(5000))
        assert alternating.contains((order.zeta(2500) - order.zeta(2500.5)) / 2**order)
        assert min(found.rel_accuracy_bits(), alternating.rel_accuracy_bits()) > 3985


@pytest.mark.parametrize(("z", "s"), [("3", "-4"), ("-1001/1000", "-2"), ("2", "pi"), ("-5", "3")])
def test_a_growing_sum_holds_the_plain_one(z, s):
    with working_precision(100):
        found = -remainder(kernel(z, s), 3500)
    with working_precision(300):
        assert found.contains(plain_sum(kernel(z, s), 1, 3501)[0])
        assert found.rel_accuracy_bits() > 85


@pytest.mark.parametrize(
    ("z", "s", "n", "expected"),
    [
        ("1/2", "3", None, True),
        ("1", "3", None, True),
        ("-1", "1", 1000, True),
        ("1", "2", 10**7, False),
        ("1/2", "3/2", None, False),
        ("9999/10000", "3", None, False),
    ],
)
def test_which_terms_reach_a_million_digits(z, s, n, expected):
    assert reaches(kernel(z, s), n, 3_400_000) is expected
