"""The certified route, the mpmath route and exact rational sums, held against each other."""

import decimal
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import mpmath
import pytest
import strategies
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import smoothint_sym as si
from smoothint_sym.errors import DisagreementError
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.numeric import quantities
from smoothint_sym.numeric.cross_check import confirmed
from smoothint_sym.series.power import direct, euler_maclaurin
from smoothint_sym.series.power.kernel import kernel_of


def to_fraction(number):
    return Fraction(*mpmath.libmp.to_rational(number._mpf_))


@settings(max_examples=250)
@given(strategies.rational_terms(), st.integers(0, 400), st.integers(1, 60))
def test_digits_and_places_match_exact_arithmetic(terms, n, count):
    family, truth = strategies.formula(terms), strategies.partial_sums(terms, n)[-1]
    value = si.partial_sum(family, n, count)
    context = decimal.Context(count, decimal.ROUND_HALF_EVEN)
    assert decimal.Decimal(str(value)) == context.divide(truth.numerator, truth.denominator)
    lower, upper = map(to_fraction, value.enclosure)
    assert lower <= truth <= upper
    assert value.is_exact <= (Fraction(str(value)) == truth)
    assert Fraction(str(si.partial_sum(family, n, places=count))) == round(truth, count)
    assert si.exact_value(family, "S", n) == truth


@settings(max_examples=80)
@given(
    st.sampled_from(
        ["1", "-1", "0.3", "-0.9", "0.999", "-0.9999", "1-10^-6", "1.0001", "-3", "1/e"]
    ),
    st.sampled_from(["-2.5", "-1", "0", "1/3", "1", "1+10^-12", "3/2", "pi", "12"]),
    st.sampled_from([0, 1, 77, 1000, 10**6 + 1, 10**18, 10**100 + 1]),
    st.integers(1, 35),
)
def test_mpmath_reproduces_the_certified_digits(z, s, n, digits):
    family = si.family(f"({z})^n/n^({s})")
    functions = [si.partial_sum, si.tail] if family.converges else [si.partial_sum]
    for function in functions:
        assert function(family, n, digits, engine="mpmath") == function(family, n, digits)


@settings(max_examples=150)
@given(
    st.fractions(Fraction(4, 5), Fraction(6, 5), max_denominator=2000).filter(lambda z: z != 1),
    st.sampled_from([1, -1]),
    st.fractions(-6, 9, max_denominator=4),
    st.integers(1, 500),
    st.integers(0, 1200),
    st.integers(32, 200),
)
def test_euler_maclaurin_encloses_the_plain_sum(size, sign, s, first, count, bits):
    kernel = kernel_of(sympy.Rational(sign * size), sympy.Rational(s))
    with working_precision(bits):
        enclosure = euler_maclaurin.range_sum(kernel, first, first + count)
    with working_precision(bits + 200):
        terms = [kernel.at(n) for n in range(first, first + count)]
        assert enclosure.contains(sum(terms, flint.arb(0)))
        assert enclosure.contains(direct.finite_sum(kernel, first, first + count))
        assert enclosure.rad() <= sum(map(abs, terms), flint.arb(0)).upper() * 2.0 ** (20 - bits)


def test_a_wrong_second_route_is_an_error():
    with pytest.raises(DisagreementError):
        confirmed(quantities.partial_sum(si.family(), 3), lambda mp: -mp.one / 6 + mp.mpf("1e-14"))
    with pytest.raises(DisagreementError):
        confirmed(quantities.total(si.family()), lambda mp: mp.mpf("1e-40"))


@pytest.mark.parametrize(("family", "delta"), [("paper", "0.2"), ("trig", 3), ("2^n", "1e-9")])
def test_quadrature_of_the_bumps_gives_the_integral(family, delta):
    code = si.Encoding(family, delta)
    assert code.integral(6, 30, engine="quadrature") == code.integral(6, 30)


@settings(max_examples=60)
@given(
    strategies.rational_terms(),
    st.sampled_from(["0.01", "0.2", "1", "4"]),
    st.integers(0, 100),
    st.fractions(-30, 130, max_denominator=4),
)
def test_the_cut_sum_of_bumps_matches_the_whole_one(terms, delta, n, t):
    code = si.Encoding(strategies.formula(terms), delta)
    assert code.f(n, t, 25, engine="mpmath") == code.f(n, t, 25)


def test_bumps_at_a_huge_index():
    # Only the bump at t matters to ten digits: the next ones are exp(-50) of it.
    assert str(si.Encoding("paper", "0.1").f(10**60, 10**50 + 1, 10)) == "-1.000000000e-50"


def test_the_callers_precision_is_neither_read_nor_changed():
    def compute(shift):
        family = si.family(f"(0.9^n + (-1)^n*Li(3/2, 1/3))/n^1.{shift}")
        return si.partial_sum(family, 10**5, 40, engine="mpmath"), si.Encoding(family).f(9, 2)

    with mpmath.workprec(7), flint.ctx.workprec(9):
        coarse = compute(37)
        assert (mpmath.mp.prec, flint.ctx.prec) == (7, 9)
    assert list(map(str, coarse)) == list(map(str, compute(37)))


def test_threads_get_the_answers_of_a_single_thread():
    jobs = [(f"(0.{k}^n + (-1)^n)/n^1.5", 10**k, 10 + 37 * k) for k in range(1, 10)] * 3
    before, start = (mpmath.mp.prec, flint.ctx.prec), threading.Barrier(3)

    def compute(job):
        start.wait(timeout=60)
        return str(si.partial_sum(*job))

    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(compute, jobs))
    assert together == [str(si.partial_sum(*job)) for job in jobs]
    assert (mpmath.mp.prec, flint.ctx.prec) == before
