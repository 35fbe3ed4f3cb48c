"""Identities that no expansion shows, so that only the exact form can prove them."""

import pytest

import smoothint_sym as si

IDENTITIES = [
    ("log((N+1)!)", "log(N!) + log(N+1)", 1),
    ("log((N-2)!)", "log(N!) - log(N) - log(N-1)", 2),
    ("sqrt((N+1)!)", "sqrt(N+1)*sqrt(N!)", 1),
    ("(N!)^(1/N)*(N+1)^(1/N)", "((N+1)!)^(1/N)", 1),
    ("log(Gamma(2N))", "log(Gamma(N)) + log(Gamma(N+1/2)) + (2N-1)*log(2) - log(pi)/2", 1),
    ("Gamma(N/2+1)*Gamma(N/2+1/2)*2^N", "sqrt(pi)*N!", 1),
    ("Gamma(1/2-N)*Gamma(1/2+N)", "(-1)^N*pi", 1),
    ("sqrt(N^2-9)", "sqrt(N-3)*sqrt(N+3)", 3),
    ("sqrt((N-7)^2)*sqrt(N+1)", "(N-7)*sqrt(N+1)", 7),
    ("log(N^2-5N+6)", "log(N-2) + log(N-3)", 4),
    ("(N-3)^sqrt(2)*(N-3)^pi", "(N-3)^(sqrt(2)+pi)", 4),
    ("(1+1/N)^N*N^N", "(N+1)^N", 1),
    ("(N-1)^(N+1)", "(N-1)^N*(N-1)", 1),
    ("exp(sqrt(N+1))*exp(1/N)", "exp(sqrt(N+1)+1/N)", 1),
    ("1/(sqrt(N+1)+sqrt(N))", "sqrt(N+1) - sqrt(N)", 1),
    ("1/(2+sin(N)) + 1/(2-sin(N))", "4/(3+cos(N)^2)", 1),
    ("sin(2/N)", "2*sin(1/N)*cos(1/N)", 1),
    ("N!*sin(3N)", "N!*(3*sin(N) - 4*sin(N)^3)", 1),
    ("((1+sqrt(5))/2)^(2N)*S(N)", "((3+sqrt(5))/2)^N*S(N)", 1),
    ("digamma(N+1)*S(N)", "(H_N - EulerGamma)*S(N)", 1),
    ("2*digamma(2N)", "digamma(N) + digamma(N+1/2) + 2*log(2)", 1),
    ("digamma(N+sqrt(2)+1)", "digamma(N+sqrt(2)) + 1/(N+sqrt(2))", 1),
    ("exp(S(N+1))", "exp(S(N))*exp(a(N+1))", 1),
    ("atan(S(N+1))", "atan(S(N) + a(N+1))", 1),
    ("tanh(N)^2", "1 - 1/cosh(N)^2", 1),
]


@pytest.mark.parametrize(("left", "right", "start"), IDENTITIES)
def test_an_identity_is_proved(left, right, start):
    assert si.check(f"{left} = {right}", start=start).verdict == "proved"


def test_a_factor_that_all_terms_share_is_taken_out():
    assert si.check("abs(bernoulli(2n)) > 2*(2n)!/(2*pi)^(2n)").verdict == "proved"


@pytest.mark.parametrize(
    ("statement", "counterexample"),
    [
        ("sqrt((N-50)^2)*sqrt(N+1) = (50-N)*sqrt(N+1)", 51),
        ("1/(N-50.5) - 1/(N-49.5) = 1/abs((N-50.5)*(N-49.5))", 50),
    ],
)
def test_an_identity_is_not_used_where_it_fails(statement, counterexample):
    assert si.check(statement).counterexample == counterexample


@pytest.mark.parametrize(
    "statement",
    ["log((50-N)*(60-N)) = log(50-N) + log(60-N)", "Gamma(51-N) = (50-N)*Gamma(50-N)"],
)
def test_an_identity_ends_where_a_side_has_no_value(statement):
    with pytest.raises(si.SmoothintError, match="no value at N = 50"):
        si.check(statement)
