"""The totals of a wave over a power, against Arb's polylogarithm and Fourier series."""

import pytest
import sympy
from flint import acb, arb
from sympy import Rational, pi, sqrt

from smoothint_sym.asymptotics.wave import Wave
from smoothint_sym.deadline import time_budget
from smoothint_sym.errors import TimeLimitError
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.series.general import clausen


@pytest.mark.parametrize("s", [2, 3, 4, 5, 19, Rational(1, 2), Rational(39, 2), pi, sqrt(2) / 9])
@pytest.mark.parametrize("turn", [1 / pi, Rational(1, 1000), Rational(99, 100)])
def test_it_agrees_with_arb(s, turn, monkeypatch):
    monkeypatch.setattr(clausen, "_ARB_BITS", 0)
    s = sympy.S(s)
    with working_precision(600):
        true = acb(ball(turn)).exp_pi_i().polylog(ball(s))
    with working_precision(300):
        for is_sine, part in ((False, true.real), (True, true.imag)):
            found = clausen.clausen(s, Wave(turn, is_sine))
            assert found.contains(part) and found.rel_accuracy_bits() > 250


def test_a_fourier_series_of_a_polynomial():
    with working_precision(33_300):
        found = clausen.clausen(sympy.S(3), Wave(1 / pi, True))
        assert abs(found - (arb.pi() ** 2 / 6 - arb.pi() / 4 + arb(1) / 12)) < arb(10) ** -10_000


@pytest.mark.parametrize("s", [3, Rational(3, 2)])
def test_it_consults_the_time_limit(s):
    with working_precision(33_300), time_budget(0), pytest.raises(TimeLimitError):
        clausen.clausen(sympy.S(s), Wave(1 / pi))
