import mpmath
import pytest
import sympy
from sympy import Catalan, EulerGamma, Rational, S, log, pi

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact import special
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.polylog import power_moment
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric import mpmath_route
from smoothint_sym.numeric.cross_check import confirmed

POINTS = S("[1, 7, 1/2, -5/2, 1/3, 8/3, 1/4, -1/4, 23/4, 1/6, 11/6, 3/7, 2001/2, sqrt(2), -pi]")
TWO = log(4) / log(2)


def agrees(constant, reference):
    confirmed(Real.of(constant), reference, 100)
    confirmed(Real.of(constant), lambda mp: mpmath_route.constant(mp, constant), 100)
    return True


@pytest.mark.parametrize("x", POINTS, ids=str)
def test_functions_of_one_argument_agree_with_mpmath(x):
    def at(mp):
        return mpmath_route.constant(mp, x)

    assert agrees(special.gamma(x), lambda mp: mp.gamma(at(mp)))
    assert agrees(special.digamma(x), lambda mp: mp.digamma(at(mp)))
    assert agrees(special.arctangent(x), lambda mp: mp.atan(at(mp)))
    assert agrees(special.log_gamma(abs(x)), lambda mp: mp.loggamma(abs(at(mp))))
    for s in [2, 3, -2] + [2.5, -0.5] * bool(x > 0):
        assert agrees(special.hurwitz(Rational(s), x), lambda mp, s=s: mp.zeta(s, at(mp)))


@pytest.mark.parametrize(("k", "s"), [(0, 3), (1, 0), (1, 2), (1, -4), (2, 0.5), (12, 2), (1, 200)])
def test_derivatives_of_zeta(k, s):
    assert agrees(special.zeta_derivative(k, Rational(s)), lambda mp: mp.zeta(s, 1, k))


def test_known_values_are_written_out():
    assert special.gamma(TWO + 3) == 24
    assert special.gamma(S(7) / 3) == special.gamma(S(1) / 3) * 4 / 9
    assert special.digamma(S(1) / 4) == -EulerGamma - pi / 2 - 3 * log(2)
    assert special.hurwitz(S(2), S(3) / 4) == pi**2 - 8 * Catalan
    assert special.stieltjes(0) == EulerGamma
    assert str(Real.of(special.stieltjes(1)).accurate()).startswith("[-0.0728158454836767")


@pytest.mark.parametrize("x", [S(10) ** 1000, S(10) ** 1000 + S.Half, S(50), sympy.exp(2000)])
def test_large_arguments_keep_their_relative_accuracy(x):
    values = [f(x) for f in (special.gamma, special.log_gamma, special.digamma)]
    values += [special.hurwitz(s, x) for s in (S(1000), S(5) / 2, -S(7) / 2)]
    with working_precision(128):
        assert all(ball(value).rel_accuracy_bits() > 64 for value in values)


def test_hurwitz_far_to_the_left_and_with_a_high_order():
    assert agrees(
        special.hurwitz(S(3), -600 + S(1) / 4),
        lambda mp: mp.zeta(3, 0.25) + mp.fsum(mp.mpf(0.25 - n) ** -3 for n in range(1, 601)),
    )
    found = float(Real.of(special.hurwitz(S(100), S(50))))
    assert mpmath.almosteq(found / mpmath.fsum(n**-100.0 for n in range(50, 200)), 1, 1e-14)


@pytest.mark.parametrize(
    "call",
    [
        lambda: special.gamma(TWO - 2),
        lambda: special.digamma(S(-(10**1000))),
        lambda: special.log_gamma(-S.Half),
        lambda: special.hurwitz(TWO - 1, S.Half),
        lambda: special.hurwitz(S.Half, -S.Half),
        lambda: special.hurwitz(S(2), S(-3)),
        lambda: special.zeta_derivative(1, S.One),
        lambda: special.stieltjes(S.Half),
    ],
)
def test_poles_are_refused(call):
    with pytest.raises(SmoothintError):
        call()


def test_written_forms():
    assert plain(sympy.gamma(sympy.Symbol("n"))) == "Gamma(n)"
    value = special.gamma(S(1) / 3) ** 2 * special.stieltjes(1)
    assert plain(value) == "Gamma(1/3)^2*stieltjes(1)"
    assert sympy.latex(special.hurwitz(S(3), S(1) / 5)) == r"\zeta\left(3, \frac{1}{5}\right)"


@pytest.mark.parametrize("degree", [100, 101, 128])
def test_high_moments_of_a_geometric_series(degree):
    def added(mp):
        return mp.fsum(mp.mpf(n) ** degree / 3**n for n in range(1, 800))

    assert agrees(power_moment(degree, S(1) / 3), added)
