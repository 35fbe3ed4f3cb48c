"""The constants of sums with harmonic numbers, and of Landau's sums, against mpmath."""

import pytest
from mpmath import mp

import smoothint_sym as si
from smoothint_sym.exact.real import Real


def constant(term, first):
    (found,) = si.family(term, first_index=first).terms
    return float(Real.of(found.closed_form.constant))


@pytest.mark.parametrize(
    ("term", "first", "value"),
    [
        ("H_n/n^4", 1, lambda: 3 * mp.zeta(5) - mp.zeta(2) * mp.zeta(3)),
        ("H_{n-1}/n^2", 3, lambda: mp.zeta(3) - 0.25),
        ("H_n/(n(n+1))", 1, lambda: mp.zeta(2)),
        (
            "H_{n+1}/(-3)^n/(n+2)",
            2,
            lambda: sum(mp.harmonic(n + 1) / (-3) ** n / (n + 2) for n in range(2, 60)),
        ),
    ],
)
def test_an_euler_sum(term, first, value):
    assert constant(term, first) == pytest.approx(float(value()), rel=1e-13)


def test_a_zero_balanced_sum_is_a_logarithm_and_a_constant():
    third = mp.mpf(2) / 3
    terms = (mp.gammaprod([n + third] * 2, [n + 1, n + 2 * third]) for n in range(1, 1001))
    found = constant("Gamma(n+2/3)^2/(n!*Gamma(n+4/3))", 1)
    assert found == pytest.approx(float(sum(terms) - mp.log(1000)), abs=1e-3)
