"""Fibonacci numbers and a user's own recurrences: values, families, inequalities and errors."""

import math
import pickle
import random
from fractions import Fraction

import pytest

import smoothint_sym as si
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.language.expression import N
from smoothint_sym.language.where import read_where
from smoothint_sym.series.family import _restore

TRIBONACCI = "t(n+3) = t(n+2) + t(n+1) + t(n), t(0) = 0, t(1) = 0, t(2) = 1"
APERY = "n^3 A(n) = (34n^3-51n^2+27n-5)A(n-1) - (n-1)^3 A(n-2), A(0) = 1, A(1) = 5"


def recurrence(where):
    (function,) = read_where(where, ()).values()
    return function.recurrence


def seeded(seed, count):
    """The text of a recurrence with constant coefficients and a forcing, and its first values."""
    rng = random.Random(seed)
    order, first = rng.randint(1, 4), rng.randint(-2, 2)
    factors = [rng.choice((-2, -1, 1, 3)), *(rng.randint(-2, 2) for _ in range(order - 1))]
    values, (c, z) = (
        [rng.randint(-3, 3) for _ in factors],
        (rng.randint(0, 1), rng.choice((1, -1, 2))),
    )
    terms = " + ".join(f"({x})*u(n+{i})" for i, x in enumerate(factors))
    given = ", ".join(f"u({first + i}) = {x}" for i, x in enumerate(values))
    for n in range(first, first + count):
        forcing = c * n * Fraction(z) ** n
        values.append(sum(x * y for x, y in zip(factors, values[-order:], strict=True)) + forcing)
    return f"u(n+{order}) = {terms} + {c}*n*({z})^n, {given}", first, values


@pytest.mark.parametrize(
    "seed", [0, 1, 2, 3, *(pytest.param(x, marks=pytest.mark.slow) for x in range(4, 16))]
)
def test_values_and_the_closed_form_agree_with_the_recurrence(seed):
    where, first, values = seeded(seed, 1100)
    term = read_where(where, ())["u"](N)
    for place in (4, 30, 1090):
        value = Fraction(values[place])
        assert Fraction(str(term.exact_at(first + place))) == value
        with working_precision(4000):
            gap = term.body.ball_at(first + place) * value.denominator - value.numerator
            assert gap.contains(0) and gap.rad() < 1e-9


@pytest.mark.parametrize(
    "right", ["sqrt(2)*u(n+1) + u(n)", "sqrt(2)*u(n+1) - 3u(n)", "2sqrt(2)*u(n+1) - 2u(n)"]
)
def test_the_closed_form_with_irrational_coefficients(right):
    term = read_where(f"u(n+2) = {right}, u(3) = 1, u(4) = 5", ())["u"](N)
    with working_precision(200):
        gap = term.body.ball_at(12) - term.at(12).enclose()
        assert gap.contains(0) and gap.rad() < 1e-40


@pytest.mark.slow
def test_far_values_with_polynomial_coefficients():
    n = 1030
    expected = sum((math.comb(n, k) * math.comb(n + k, k)) ** 2 for k in range(n + 1))
    assert recurrence(APERY).value(n) == expected
    assert recurrence("u(n+1) = u(n) + 1/(n+1), u(0) = 0").value(1200) == sum(
        Fraction(1, k) for k in range(1, 1201)
    )


@pytest.mark.slow
def test_the_least_counterexample_comes_late():
    values, n = [0, 0, 1], 0
    while values[n] * 1000**n < 1838**n:
        values.append(sum(values[-3:]))
        n += 1
    assert n > 2000
    assert si.check("t(n) < 1.838^n", start=0, where=TRIBONACCI).counterexample == n


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        ("F_n < (((1+sqrt(5))/2)^n + 1)/sqrt(5)", None),
        ("F_{2n} < F_{n+1}^2 + 1 < L_{2n+2}", None),
        ("t(n) < 1.84^n", TRIBONACCI),
        ("u(n)^2 < 2^n", "u(n+2) = u(n+1) - 2u(n), u(0) = 0, u(1) = 1"),
        ("a(n) < 2^n", "a_n = 2a_{n-1} + 1, a_0 = 0"),
        ("u(n) <= 2^n", "u(n) = 2u(n-1) for n >= 2, u(0) = u(1) = 1"),
    ],
)
def test_inequalities_by_the_dominant_root(statement, where):
    assert si.check(statement, start=0, where=where, time_limit=120).verdict == "proved"


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        ("sum(F_k/2^k, k=0..inf) = 2", None),
        ("sum(t(k)/2^k, k=0..inf) = 2", TRIBONACCI),
        ("sum((-1)^(k+1)/(F_k*F_{k+1}), k=1..inf) = (sqrt(5)-1)/2", None),
        ("F_n = floor(((1+sqrt(5))/2)^n/sqrt(5) + 1/2)", None),
    ],
)
def test_totals_and_rounding(statement, where):
    assert si.check(statement, where=where, time_limit=120).verdict == "proved"


def test_no_value_before_the_first():
    with pytest.raises(si.SmoothintError, match=r"no value at N = 51, because of u\(-1\)"):
        si.check("u(50-n)^2 >= 0", where="u(n+1) = 2u(n), u(0) = 1")


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("u(n+2) = u(n+1) + u(n), u(0) = 1", r"needs 2 first values in a row: u\(1\) is missing"),
        ("u(n+1) = 2u(n)", r"u\(0\) is missing"),
        ("u(n+1) = u(n)^2, u(0) = 2", "not linear"),
        ("u(n+1) = 1/u(n), u(0) = 2", "not linear"),
        ("(n-500)u(n+1) = u(n), u(0) = 1", r"u\(501\), because of a division by zero"),
        ("u(n+1) = u(n)*(n-7)/(n-7), u(0) = 1", r"u\(8\), because of a division by zero"),
        ("u(n+1) = 2u(n), u(0) = 1, u(1) = 3", "the recurrence gives '2'"),
        ("u(2n) = u(n), u(1) = 1", "n plus or minus a whole number"),
        ("u(n+1) = v(n) + u(n), v(n+1) = u(n), u(0) = v(0) = 1", "defined before it"),
        ("u(0) = 1", "no recurrence"),
        ("hello", "defines no sequence"),
    ],
)
def test_a_bad_recurrence_gets_one_line(where, message):
    with pytest.raises(si.SmoothintError, match=message):
        si.family("u(n)", where=where)


def test_a_family_keeps_its_sequences():
    found = si.family("t(n)/2^n", where=TRIBONACCI)
    copy = pickle.loads(pickle.dumps(found))
    assert (copy, copy.where, str(copy)) == (found, TRIBONACCI, "t(n)/2^n")
    # The generating function x²/(1 - x - x² - x³) is 2 at x = 1/2.
    assert str(si.total(copy, digits=10)) == "2.000000000"
    assert found != si.family("t(n)/2^n", where=TRIBONACCI.replace("t(0) = 0", "t(0) = 1"))


@pytest.mark.parametrize("name", ["where", "lucas", "fibonacci", "fib", "F"])
def test_a_stored_parameter_is_not_captured(name):
    expected = si.family("3*(n+1)/2^n")
    assert _restore(f"{name}(n+1)/2^n", {name: "3"}) == expected
    assert si.family(f"{name}(n+1)/2^n", **{name: 3}) == expected


def test_the_key_tells_equal_families_apart():
    one, other = (si.family("1/((n+p)(n+q))", p=p, q=4 - p) for p in (1, 3))
    assert one == other and one.key != other.key
