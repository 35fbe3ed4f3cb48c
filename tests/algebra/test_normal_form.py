"""The normal form: identities that it must find, and its agreement with mpmath at points."""

import random
from contextlib import suppress

import mpmath
import pytest
import sympy
from sympy import (
    Abs,
    Rational,
    S,
    binomial,
    cos,
    exp,
    factorial,
    floor,
    gamma,
    harmonic,
    log,
    pi,
    rf,
    sin,
    sqrt,
    tan,
    zeta,
)

from smoothint_sym.algebra import (
    NoValue,
    TooLarge,
    factored,
    in_one_ring,
    normal_form,
    partial_fractions,
    term_ratio,
)
from smoothint_sym.language.conditions import Requirement

N, k, x, y, a = sympy.symbols("N k x y a")
M = sympy.Symbol("M", integer=True, positive=True)
HALF, MINUS = S.Half, S.NegativeOne


def form(formula):
    return normal_form(formula, (N, k))


UNCONDITIONAL = [
    (sin((2 * N + 1) * x) + sin(N * x) ** 2 / sin(x), sin((N + 1) * x) ** 2 / sin(x)),
    (x ** (N + 1), (x ** (N + 2) - x ** (N + 1)) / (x - 1)),
    (a * gamma(N + 1), a * N * gamma(N)),
    (1 / factorial(N), (N + 1) / factorial(N + 1)),
    (gamma(2 * N + 1) * sqrt(pi), 4**N * gamma(N + HALF) * factorial(N)),
    (
        gamma(3 * x) * 2 * pi,
        3 ** (3 * x - HALF) * gamma(x) * gamma(x + S(1) / 3) * gamma(x + S(2) / 3),
    ),
    (gamma(HALF - N) * gamma(HALF + N), MINUS**N * pi),
    (MINUS ** (2 * N), S.One),
    (MINUS ** (N**2), MINUS**N),
    (MINUS ** (N * (N + 1) / 2), MINUS ** (N * (N - 1) / 2 + N)),
    (6**N, 2**N * 3**N),
    (2 ** ((N + 1) ** 2), 2 * 4**N * 2 ** (N**2)),
    ((1 - x**2) ** N, (1 - x) ** N * (1 + x) ** N),
    ((-x) ** N, MINUS**N * x**N),
    ((sqrt(x + 1) - sqrt(x)) * (sqrt(x + 1) + sqrt(x)), S.One),
    (sqrt(x**2 + 2 * x + 1), Abs(x + 1)),
    (sqrt(x * y), sqrt(x) * sqrt(y)),
    (sqrt(M**2 + M), sqrt(M) * sqrt(M + 1)),
    (log(x * y), log(x) + log(y)),
    (log(1 + 1 / M), log(M + 1) - log(M)),
    (log(1 - x**2), log(1 - x) + log(1 + x)),
    (log(12 * 2**N), log(3) + (N + 2) * log(2)),
    (exp(N * log(M)), M**N),
    (sympy.factorial2(2 * M) * sympy.factorial2(2 * M - 1), factorial(2 * M)),
    (exp((2 * x + 1) / (x**2 + x)), exp(1 / x) * exp(1 / (x + 1))),
    (
        sin((x + y) / (x * y + y)),
        sin(1 / (x + 1)) * cos(x / (x * y + y)) + cos(1 / (x + 1)) * sin(x / (x * y + y)),
    ),
    (log(factorial(M + 1)), log(factorial(M)) + log(M + 1)),
    (harmonic(N + 1), harmonic(N) + 1 / (N + 1)),
    (harmonic(N + 1, 2), harmonic(N, 2) + 1 / (N + 1) ** 2),
    (harmonic(N), sympy.digamma(N + 1) + sympy.EulerGamma),
    (harmonic(N, 2), pi**2 / 6 - sympy.polygamma(1, N + 1)),
    (2 * harmonic(2 * N), harmonic(N) + harmonic(N - HALF) + 2 * log(2)),
    (4 * harmonic(2 * N, 2), harmonic(N, 2) + harmonic(N - HALF, 2) + pi**2 / 3),
    (zeta(a, M), zeta(a, M + 1) + M**-a),
    (sympy.lerchphi(x, 2, a), x * sympy.lerchphi(x, 2, a + 1) + a**-2),
    (sin(x) ** 2 + cos(x) ** 2, S.One),
    (1 - cos(x), 2 * sin(x / 2) ** 2),
    (tan(x + y), (tan(x) + tan(y)) / (1 - tan(x) * tan(y))),
    (2 * sin(x + pi / 3), sin(x) + sqrt(3) * cos(x)),
    (cos(pi * N), MINUS**N),
    (2 * cos(pi * N / 2) ** 2, 1 + MINUS**N),
    (floor(N / 2) + floor((N + 1) / 2), N),
    (sympy.cosh(x) ** 2 - sympy.sinh(x) ** 2, S.One),
    (sympy.sinh(2 * x), 2 * sympy.sinh(x) * sympy.cosh(x)),
    (N * sqrt(3 + 2 * sqrt(2)), N + N * sqrt(2)),
    (sympy.Function("S")((N**2 - 1) / (N - 1)), sympy.Function("S")(N + 1)),
    (binomial(M + 1, k + 1), binomial(M, k) + binomial(M, k + 1)),
    (binomial(-HALF, M), Rational(-1, 4) ** M * binomial(2 * M, M)),
    (binomial(-3, M), MINUS**M * (M + 1) * (M + 2) / 2),
    (rf(-5, N), MINUS**N * 120 / factorial(5 - N)),
]


@pytest.mark.parametrize(("left", "right"), UNCONDITIONAL, ids=str)
def test_an_identity_is_found_between_forms_that_were_read_apart(left, right):
    difference = form(left) - form(right)
    assert difference.is_zero
    assert not difference.conditions
    assert not (difference + form(left) / 1000).is_zero


@pytest.mark.parametrize(
    ("formula", "requirement", "of"),
    [
        (x ** (N - k) * (x**k + 1) - x**N - x ** (N - k), Requirement.NONZERO, x),
        ((x * y) ** a - x**a * y**a, Requirement.NONNEGATIVE, x),
        (log(x**a) - a * log(x), Requirement.POSITIVE, x),
        (rf(a, N + 1) - (a + N) * rf(a, N), Requirement.NO_POLE, a + N),
        (binomial(N, k) - binomial(N, N - k), Requirement.NO_POLE, N + 1),
    ],
    ids=str,
)
def test_a_law_that_has_exceptions_lists_its_condition(formula, requirement, of):
    assert form(formula).is_zero
    assert (requirement, of) in form(formula).conditions


@pytest.mark.parametrize(
    "formula",
    [sqrt(x**2) - x, (x**2) ** a - x ** (2 * a), MINUS ** (2 * x) - 1, sin(pi * x), floor(x) - x],
    ids=str,
)
def test_a_law_that_fails_for_some_real_number_is_not_used(formula):
    assert not form(formula).is_zero


def test_a_symbol_is_whole_only_where_it_is_an_index():
    assert not normal_form(sin(pi * N)).is_zero
    assert (normal_form(sin(pi * N)) + normal_form(0, [N])).is_zero


@pytest.mark.parametrize(
    ("term", "ratio"),
    [
        (binomial(N, k) ** 2 * x**k, x * (N - k) ** 2 / (k + 1) ** 2),
        (binomial(2 * k, k) / 4**k, (2 * k + 1) / (2 * k + 2)),
        (rf(a, k) * MINUS**k / factorial(2 * k), -(a + k) / (2 * k + 1) / (2 * k + 2)),
        (x**k * y ** (N - k), x / y),
        (factorial(k) + factorial(k + 1), (k + 1) * (k + 3) / (k + 2)),
    ],
    ids=str,
)
def test_term_ratio(term, ratio):
    assert (term_ratio(term, k, [N]) - ratio).is_zero


@pytest.mark.parametrize("term", [harmonic(k), 2**k + 1, sqrt(k), sin(k), k**k, S.Zero], ids=str)
def test_a_term_that_is_not_hypergeometric_has_no_ratio(term):
    assert term_ratio(term, k) is None


@pytest.mark.parametrize(
    ("formula", "product"),
    [
        (x ** (N + 2) - x**N, x**N * (x - 1) * (x + 1)),
        (factorial(N + 1) - factorial(N), N * factorial(N)),
        ((N + 2) / factorial(N + 2), 1 / factorial(N + 1)),
        (gamma(x) - 1, gamma(x) - 1),
        (binomial(2 * M, M), factorial(2 * M) / factorial(M) ** 2),
        (sin(N * x + 1) * (x**2 + x), x * (x + 1) * sin(N * x + 1)),
    ],
    ids=str,
)
def test_factored(formula, product):
    assert factored(formula, [N]) == product


def test_factored_keeps_a_formula_whose_condition_is_not_granted():
    formula = (x * y) ** a - x**a * y**a
    assert factored(formula) == formula
    assert factored(formula, holds=lambda condition: True) == 0


def test_access_as_a_polynomial():
    found = form((a * k**2 + 2**N) / (N + 1))
    assert found.is_polynomial_in(k) and not found.is_rational_in(N)
    assert found.degree(k) == 2
    assert [c.expression() for c in found.coefficients(k)] == [2**N / (N + 1), 0, a / (N + 1)]
    first, second = in_one_ring([form(k + 1), form(a)])
    assert first.from_polynomials(first.top * second.top) == form(a * k + a)


def test_partial_fractions_with_parameters():
    function = form((k**7 + a) / ((k + a) ** 2 * (k**2 + x) * (2 * k - 1) * (a + 1)))
    polynomial, fractions = partial_fractions(function, k)
    assert polynomial.degree(k) == 2
    assert sorted((f.degree(k), times) for _, f, times in fractions) == [
        (1, 1),
        (1, 1),
        (1, 2),
        (2, 1),
    ]
    assert all(top.is_polynomial_in(k) and top.degree(k) < f.degree(k) for top, f, _ in fractions)
    assert (polynomial + sum(top / f**times for top, f, times in fractions) - function).is_zero


def test_a_recurrence_is_applied_by_replacing_atoms():
    u = sympy.Function("u")
    cassini = form(u(N + 1) ** 2 - u(N + 1) * u(N) - u(N) ** 2)
    following = cassini.shifted(N).replaced({u(N + 2): u(N + 1) + u(N)})
    assert (cassini + following).is_zero
    assert following.collected([u(N + 1)]) == {
        (2,): form(-1),
        (1,): form(u(N)),
        (0,): form(u(N) ** 2),
    }


def test_what_cannot_be_done_is_refused():
    with pytest.raises(NoValue):
        form(1 / (sin(x) ** 2 + cos(x) ** 2 - 1))
    for huge in ((x + y + a + N + 1) ** 200, (x + 1) ** 10**9, 2 ** (N + 10**9)):
        with pytest.raises(TooLarge):
            form(huge)
    assert not form(gamma(N + 10**9) - gamma(N) + sin(10**9 * x) - sin(x)).is_zero


def real_value(formula, point):
    """The value by the package's conventions, in mpmath; ArithmeticError where there is none."""
    if formula.is_Symbol or formula.is_Rational:
        exact = S(point.get(formula, formula))
        return mpmath.mpf(exact.p) / exact.q
    if formula.is_Atom and not formula.is_finite:
        raise ArithmeticError
    if formula.is_Atom:
        return mpmath.mpf(formula.evalf(70))
    if formula.is_Pow and formula.exp.is_negative and formula.base.func in (gamma, factorial):
        inner = real_value(formula.base.args[0], point) + (formula.base.func is factorial)
        return mpmath.rgamma(inner) ** -int(formula.exp)
    parts = [real_value(part, point) for part in formula.args]
    names = {"Add": lambda *p: mpmath.fsum(p), "Mul": lambda *p: mpmath.fprod(p), "Abs": abs}
    names |= {"Pow": mpmath.power, "Gamma": mpmath.gamma}
    name = formula.func.__name__
    try:
        value = (names.get(name) or getattr(mpmath, name))(*parts)
    except ValueError:
        raise ArithmeticError from None
    if not (isinstance(value, mpmath.mpf) and mpmath.isfinite(value)):
        raise ArithmeticError
    if abs(value) < 1e40 and abs(value - mpmath.nint(value)) < 1e-50:
        return mpmath.nint(value)
    return value


def holds(condition, point):
    value = real_value(condition.formula, point)
    return {
        Requirement.NONZERO: value != 0,
        Requirement.NONNEGATIVE: value >= 0,
        Requirement.POSITIVE: value > 0,
        Requirement.NO_POLE: value > 0 or value != int(value),
    }[condition.requirement]


def random_formula(rng):
    """A few relatives of one kind, so that the rules among them are used."""

    def line(*symbols):
        slopes = (rng.choice([0, 1, 1, 2, -1, HALF]) * symbol for symbol in symbols)
        return sum(slopes) + rng.choice([0, 0, 1, 2, -1, HALF])

    def base():
        return rng.choice([x, x, -x, 2 * x, x * y, x**2, x / y, 1 - x**2, 1 - x, y, sqrt(x), x**N])

    kinds = [
        lambda: base() ** line(N),
        lambda: base() ** line(N, a),
        lambda: rng.choice([MINUS, S(-2), S(4), S(6)]) ** line(N, N**2),
        lambda: log(base()),
        lambda: gamma(line(N)) ** rng.choice([1, -1]),
        lambda: gamma(line(N, a)) ** rng.choice([1, -1]),
        lambda: harmonic(line(N)),
        lambda: rng.choice([exp, sin])(line(1 / x, 1 / (x + 1))),
        lambda: rng.choice([log, sqrt])(gamma(line(N))),
        lambda: rng.choice([sin, cos])(line(x, pi * N, pi / 3)),
        lambda: floor(line(N, x)) + Abs(base()),
    ]
    kind = rng.choice(kinds)
    return kind() * kind() + kind() / rng.choice([1, x, kind() + 3])


def compare_with_mpmath(seed, count):
    rng, compared = random.Random(seed), 0
    for _ in range(count):
        formula = random_formula(rng)
        if formula.has(sympy.I):
            continue
        try:
            found = form(formula)
        except NoValue:
            found = None
        writings = [found.expression(), found.factored()] if found else []
        for _ in range(12):
            point = {s: rng.choice([0, 1, -1, 2, -2, HALF, S(-3) / 2, S(7) / 3]) for s in (x, y, a)}
            point[N] = rng.randint(-3, 4)
            wanted = None
            with suppress(ArithmeticError):
                wanted = real_value(formula, point)
            if wanted is None or (found and not all(holds(c, point) for c in found.conditions)):
                continue
            assert found, (formula, point)
            for writing in writings:
                try:
                    error = abs(real_value(writing, point) - wanted)
                except ArithmeticError:
                    error = mpmath.inf
                assert error < 1e-25 * (1 + abs(wanted)), (formula, writing, point)
            compared += 1
    return compared


@mpmath.workdps(60)
def test_a_form_equals_its_formula_also_at_zeros_poles_and_negative_bases():
    assert compare_with_mpmath(1, 40) > 130


@pytest.mark.slow
@mpmath.workdps(60)
def test_many_forms_equal_their_formulas():
    assert compare_with_mpmath(2, 300) > 1000
