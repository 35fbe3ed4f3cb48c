"""Sums with a rational term ratio, against exact fractions and known constants."""

import pytest
from flint import arb, fmpq, fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st

from smoothint_sym.exact.balls import working_precision
from smoothint_sym.series import binary_splitting

n = fmpz_poly([0, 1])
ONE = n**0
polynomials = st.lists(st.integers(-9, 9), min_size=1, max_size=4).map(fmpz_poly)


@settings(max_examples=150)
@given(polynomials, polynomials, polynomials, st.integers(-5, 40), st.integers(0, 300))
def test_a_finite_sum_holds_the_exact_one(p, q, factor, first, count):
    q = 2 * q * n + 1  # odd, so never zero
    term, total, size = fmpq(1), fmpq(0), fmpq(0)
    for k in range(first, first + count):
        total, size = total + term * factor(k), size + abs(term * factor(k))
        term *= fmpq(p(k), q(k))
    with working_precision(70):
        found = binary_splitting.finite_sum(p, q, first, first + count, factor)
    with working_precision(400):
        assert (found * total.q).contains(total.p) or found.contains(arb(total))
        assert found.rad() <= arb(size).upper() * 2.0**-66


@pytest.mark.parametrize("bits", [40, 300, 30_000])
@pytest.mark.parametrize(
    ("p", "q", "first", "factor", "value"),
    [
        (ONE, n + 1, 0, ONE, arb.const_e),
        (ONE, n + 1, 0, n**3 - 5, lambda: arb(0)),  # Bell's number 5, less 5
        (-(n**3), (n + 1) ** 2 * (4 * n + 2), 1, ONE, lambda: arb(3).zeta() * 4 / 5),
        (9 * n, 10 * n + 10, 1, ONE, lambda: arb(10).log() * 10 / 9),
        (ONE, 2 * ONE, -3, n**2, lambda: arb(12)),
        (3000 * ONE, n + 1, 0, ONE, lambda: arb(3000).exp()),  # the terms rise first
        (10 - n, n + 1, 0, ONE, lambda: arb(1024)),  # the series ends
        (2 * n - 1001, 4 * n - 1998, 0, 2 * n - 1001, lambda: arb(-2002)),  # a pole nearby
    ],
)
def test_an_infinite_sum_holds_its_closed_form(p, q, first, factor, value, bits):
    with working_precision(bits):
        found = binary_splitting.infinite_sum(p, q, first, factor)
    with working_precision(bits + 200):
        assert found.contains(value())
        assert found.rad() < (abs(value()) + 1) * arb(2) ** (4 - bits)


@pytest.mark.parametrize(("p", "q"), [(n, n + 2), (n**2, n + 1), (ONE, n - 7)])
def test_without_a_proof_there_is_no_sum(p, q):
    with working_precision(64):
        assert not binary_splitting.infinite_sum(p, q, 1).is_finite()


def test_a_million_digits_are_promised_only_where_the_terms_fall_fast():
    assert binary_splitting.reaches(-(n**3), (n + 1) ** 2 * (4 * n + 2), 1, 3_400_000)
    assert not binary_splitting.reaches(9999 * n, 10000 * (n + 1), 1, 3_400_000)
