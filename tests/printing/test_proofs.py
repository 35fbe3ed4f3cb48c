"""The formula that a proof displays is true as it is printed, and it fixes the sign."""

import re

import mpmath
import pytest

import smoothint_sym as si

mp = mpmath.mp.clone()
mp.dps = 60
NAMES = {
    name: getattr(mp, name) for name in ("sqrt", "pi", "e", "log", "exp", "sin", "cos", "zeta")
}


def stirling(n):
    return mp.sqrt(2 * mp.pi * n) * (n / mp.e) ** n


def value(text, n, theta):
    code = re.sub(r"[\d.]+(e[-+]?\d+)?", r"mpf('\g<0>')", text).replace("·", "*").replace("^", "**")
    return eval(code, NAMES | {"mpf": mp.mpf, "N": mp.mpf(n), "θ": theta})


@pytest.mark.parametrize(
    ("statement", "start", "margin"),
    [
        ("(1+1/N)^N < e", 1, lambda n: mp.e - (1 + 1 / n) ** n),
        ("N! > 2^N", 4, lambda n: mp.factorial(n) - 2**n),
        ("N! > sqrt(2*pi*N)*(N/e)^N", 1, lambda n: mp.factorial(n) - stirling(n)),
        ("N^N >= N!", 1, lambda n: n**n - mp.factorial(n)),
        ("H_n > log(n) + EulerGamma", 1, lambda n: mp.harmonic(n) - mp.log(n) - mp.euler),
        (
            "binomial(2N,N) < 4^N/sqrt(pi*N)",
            1,
            lambda n: 4**n / mp.sqrt(mp.pi * n) - mp.binomial(2 * n, n),
        ),
        ("log(1+2/N) > sin(N)/N", 1, lambda n: mp.log(1 + 2 / n) - mp.sin(n) / n),
    ],
)
def test_the_displayed_formula_holds_and_is_positive(statement, start, margin):
    (line,) = (row for row in si.check(statement, start=start).argument if row.startswith("For"))
    first, relation, text = re.fullmatch(r"For N ≥ (\d+).*, D\(N\) (.) (.*)", line).groups()
    for n in (*range(int(first), int(first) + 5), 10 * int(first), 1000):
        low, high = sorted(value(text, n, theta) for theta in (-1, 1))
        assert 0 < low <= margin(mp.mpf(n))
        assert relation == "≥" or margin(mp.mpf(n)) <= high


def test_no_coefficient_hides_in_the_error():
    # The expansion is e/(2N) - 11e/(24N²) + 7e/(16N³) - …
    (line,) = (row for row in si.check("(1+1/N)^N < e").argument if "θ" in row)
    assert re.search(r"= e/\(2·N\)( - 11·e/\(24·N\^2\))? \+ [\d.]+·θ/N\^\d$", line)


def test_stirlings_growth_is_written_once():
    proof = si.check("N! > 2^N", start=4)
    assert str(proof).count("sqrt(2·pi·N)·(N/e)^N") == str(proof).count("sqrt") == 1
    assert r"\sqrt{2 \pi N} \left( \frac{N}{e} \right)^{N}" in proof.latex()
