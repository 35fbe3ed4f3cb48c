"""Published values, and inputs on which a general-purpose library goes wrong."""

import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import smoothint_sym as si

OEIS = json.loads(Path(__file__).with_name("oeis_values.json").read_text())["rows"]
ENGINES = pytest.mark.parametrize("engine", ["arb", "mpmath"])


@ENGINES
@pytest.mark.parametrize("row", OEIS, ids=lambda row: "-".join(row["oeis"]))
def test_oeis(row, engine):
    published = Fraction(row["S"])
    if row["N"] != "inf":
        assert si.exact_value(row["family"], "S", row["N"]) == published
    places = len(row["S"].partition(".")[2]) or 60
    value = si.partial_sum(row["family"], row["N"], places=places, engine=engine)
    assert abs(Fraction(str(value)) - published) <= Fraction(2, 10**places)


@ENGINES
@pytest.mark.parametrize(
    ("family", "after", "right"),
    [
        ("1/n^30", 1000, "3.398525857935742599e-89"),  # mpmath's zeta: absolute accuracy
        ("(10^-40)^n/n", 0, "1.0000000000e-40"),  # mpmath's polylog: 0
        ("(-0.95)^n/n^(1+1e-15)", 0, "-0.66782937257565558264"),  # mpmath's polylog: 4 digits
        ("n^(-3/2)", 0, "2.6123753486854883433"),  # mpmath's nsum: 2.5989
        ("0.9^(n-1001)/n^1.5", 1000, "0.00031159341528521278332"),  # Arb's lerch_phi: no digit
        ("0.5^n/n", 0, "0.69314718055994530942"),  # SymPy raises on the float
        ("0.1^n/n^2", 0, "0.1026177910993911311138"),  # a binary 0.1 gives 17 digits
    ],
)
def test_tails_that_libraries_miss(family, after, right, engine):
    digits = len(Decimal(right).as_tuple().digits)
    assert str(si.tail(family, after, digits, engine=engine)) == right


@ENGINES
def test_a_tail_of_1e_minus_300000_keeps_its_relative_accuracy(engine):
    # Φ(1/2, 3, 10^6 + 1), which mpmath's lerchphi gives as 0.
    tail = si.tail("0.5^n/n^3", 10**6, 30, engine=engine)
    assert f"{float(tail.mpf * tail.mpf.context.ldexp(1, 10**6 + 1)):.12e}" == "1.999988000072e-18"


def test_sums_that_sympy_cannot_do():
    assert si.exact_value("(-1)^n (1/n + 1)", "S", 10) == Fraction(-1627, 2520)


@pytest.mark.parametrize("family", ["1/sqrt(n)", "1/n", "(-1)^n", "2^n/n^9", "1/n^2 + (-1)^n n"])
def test_a_divergent_series_has_no_total_and_no_tail(family):
    for quantity in (lambda: si.total(family), lambda: si.tail(family, 5)):
        with pytest.raises(si.DivergentError, match="diverges"):
            quantity()


@pytest.mark.parametrize(
    ("alpha", "beta", "gamma"),
    [
        ("1/2", 1, 1),
        ("1-2^(-3/2)", "3/2", 1),
        ("2/3", "log(3)/log(2)", 1),
        (1, 2, 2),
        ("sqrt(3)-2", 0, -3),
        ("9/10", "Li(3/2, 9/10)/eta(3/2)", "3/2"),
    ],
)
def test_a_zero_total_is_exactly_zero(alpha, beta, gamma):
    total = si.total(si.family("general", alpha=alpha, beta=beta, gamma=gamma), engine="mpmath")
    assert (str(total), total.is_exact) == ("0", True)


@pytest.mark.parametrize(
    ("family", "n", "places", "expected"),
    [
        ("paper", 2, 2, "0.12"),  # 1/8, a tie, goes to even
        ("3/8", 1, 2, "0.38"),
        ("0.15", 1, 1, "0.2"),  # a tie that no binary ball holds exactly
        ("sqrt(2)^n/4 - (-sqrt(2))^n/4", 2, 0, "1"),  # √2/2
        ("sqrt(2)^n/8 + (-sqrt(2))^n/8", 2, 1, "0.5"),
        ("3*2^-n/8", 10**18, 2, "0.37"),  # below 3/8 by 2^(-10^18)
        ("-3*(-2)^-n/8", 10**18 + 1, 2, "0.13"),  # above 1/8 by as little
        ("(-1)^n", 10**1000, 3, "0.000"),
        ("n/2", 10**20 + 1, 0, str(round(Fraction((10**20 + 1) * (10**20 + 2), 4)))),
        ("-1e-30", 1, 2, "0.00"),
    ],
)
def test_ties_and_zeros(family, n, places, expected):
    assert str(si.partial_sum(family, n, places=places)) == expected


def test_a_coefficient_that_cancels_on_one_parity():
    assert str(si.coefficient("(1+(-1)^n)/sqrt(n)", 10**30 + 1)) == "0"
    assert str(si.coefficient("(1+(-1)^n)/n + 0.1^n", 10**6 + 1, 3)) == "1.00e-1000001"


def test_the_limits_of_n_and_digits():
    n = 10**1000
    # 1/M - 1/M³ + 5/M⁵ - … with Euler's numbers; the next term is below 10^-12000.
    euler = (1, -1, 5, -61, 1385, -50521)
    expansion = sum(Fraction(e, (2 * n + 1) ** (2 * k + 1)) for k, e in enumerate(euler))
    value = si.partial_sum("paper", n, 10_000)
    assert len(str(value)) == 10_001 + len("e-1001")
    assert abs(Fraction(Decimal(str(value))) - expansion) <= Fraction(1, 2 * 10**11_000)
