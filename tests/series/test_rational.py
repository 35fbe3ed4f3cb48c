"""The rational kind, against exact sums, the general kind and mpmath."""

import math
import pickle
import random
from fractions import Fraction

import mpmath
import pytest
from flint import acb, arb, fmpq, fmpq_poly, fmpz

import smoothint_sym as si
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.series.block import Quotients
from smoothint_sym.series.general.term import GeneralTerm
from smoothint_sym.series.rational import lerch, unit_circle
from smoothint_sym.series.rational.shifted import ShiftedTerm
from smoothint_sym.series.rational.term import RationalTerm


def random_term(seed):
    """A text, its first index, and the same term on fractions."""
    pick = random.Random(seed)
    z = Fraction(pick.choice(["1", "1", "-1", "-1", "1/2", "-2/3", "49/50", "-49/50"]))
    top = [pick.randint(-5, 5) for _ in range(pick.randint(0, 3))] + [pick.randint(1, 4)]
    choices = [[2, 1], [5, 1], [1, 2], [-7, 2], [-10, 3], [3, 0, 1], [-2, 0, 1], [1, 1, 0, 2]]
    bottom = pick.choices(choices, k=pick.randint(1, 3))

    def written(coefficients):
        return "(" + " + ".join(f"({c})*n^{k}" for k, c in enumerate(coefficients)) + ")"

    def at(n):
        values = [sum(c * n**k for k, c in enumerate(p)) for p in (top, *bottom)]
        return z**n * Fraction(values[0], math.prod(values[1:]))

    return f"({z})^n*{written(top)}/({'*'.join(map(written, bottom))})", pick.randint(1, 4), at


@pytest.mark.parametrize("seed", range(24))
def test_random_terms_agree_with_exact_sums_and_the_general_kind(seed):
    text, first, at = random_term(seed)
    family = si.family(text, first_index=first)
    exact = sum(map(at, range(first, 201)))
    assert si.exact_value(family, "S", 200) == exact
    with working_precision(100):
        for n in (first - 1, 200, 10**7):
            ours = sum(term.remainder(n) for term in family.terms)
            assert ours.rel_accuracy_bits() > 70
            if n == 200:
                whole = sum(term.remainder(first - 1) for term in family.terms)
                assert (whole - ours).overlaps(arb(fmpq(exact.numerator, exact.denominator)))
            if n == 10**7 or seed % 3 == 0:
                assert ours.overlaps(GeneralTerm(family.formula, first).remainder(n))


@pytest.mark.parametrize("alternates", [False, True])
@pytest.mark.parametrize("order", [2, 3, 4, 7])
@pytest.mark.parametrize("root", [fmpq(1, 100), fmpq(-5)])
def test_a_short_expansion_holds_the_tail_at_its_least_index(alternates, order, root):
    with working_precision(128):
        found = unit_circle._expansion(
            fmpq_poly([1]), fmpq_poly([root, 1]), alternates, order, fmpz(16)
        )
        x = arb(16 + root)
        true = ((x / 2 + 0.5).digamma() - (x / 2).digamma()) / 2 if alternates else -x.digamma()
        assert found(16).contains(true)
        assert found(16).rad() < 1000 * abs(found(16).mid() - true)


@pytest.mark.parametrize("x", [0.5, -7.25, 3 + 40j])
def test_lerch_near_one_matches_the_terms_added(x):
    with working_precision(100):
        rate = arb(1) / 16
        for k, value in enumerate(lerch.near_one(rate, acb(x), 3), start=1):
            added = sum((-rate * j).exp() / (acb(x) + j) ** k for j in range(1200))
            assert abs(value - added) < 1e-22


@pytest.mark.parametrize(
    ("text", "total"),
    [
        ("1/(n^2+10^8)", lambda m: (m.pi * m.coth(m.pi * 10**4) * 10**4 - 1) / (2 * 10**8)),
        ("1/(n^2+10^40)", lambda m: (m.pi * 10**20 - 1) / (2 * m.mpf(10) ** 40)),
        ("1/(2n-10^30-1)^2", lambda m: m.pi**2 / 4 - m.mpf(10) ** -30 / 2),
        ("1/((n+1/3)(n+1/3+10^-60))", lambda m: m.zeta(2, m.mpf(4) / 3)),
        ("1/(2^n*(2n-10^50-1)^2)", lambda m: m.mpf(10) ** -100),
        ("1/(n+sqrt(2))^3", lambda m: m.zeta(3, 1 + m.sqrt(2))),
        ("1/(n^2+2*pi*n+pi^2)", lambda m: m.zeta(2, 1 + m.pi)),
        ("1/(n^3+pi)", lambda m: m.nsum(lambda n: 1 / (n**3 + m.pi), [1, m.inf])),
        ("0.9999^n/(2n+1)", lambda m: m.atanh(x := m.sqrt(m.mpf("0.9999"))) / x - 1),
        ("(-0.9999)^n/(2n+1)", lambda m: m.atan(x := m.sqrt(m.mpf("0.9999"))) / x - 1),
        ("0.9999^n/(n+1)", lambda m: m.log(10**4) / m.mpf("0.9999") - 1),
        ("e^-n/(2n+1)", lambda m: m.atanh(x := m.exp(-0.5)) / x - 1),
        ("1/(3n+1)^(3/2)", lambda m: m.zeta(1.5, m.mpf(4) / 3) / m.sqrt(27)),
        ("(-1)^n/sqrt(2n+1)", lambda m: m.dirichlet(0.5, [0, 1, 0, -1]) - 1),
        ("(-1)^n/sqrt(n+1)", lambda m: m.altzeta(0.5) - 1),
    ],
)
def test_totals_with_awkward_poles(text, total):
    assert isinstance(si.family(text).terms[0], RationalTerm | ShiftedTerm)
    with mpmath.workdps(60):
        assert abs(si.total(text, 40).mpf / total(mpmath.mp) - 1) < 1e-39


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("1/n - 1/(n+1)", "1/(n^2+n)"),
        ("1/((n-sqrt(2))(n+sqrt(2)))", "1/(n^2-2)"),
        ("(n-sqrt(2))/(n^2-2)", "1/(n+sqrt(2))"),
        ("1/(n^2+2*sqrt(3)*n+3)", "(n+sqrt(3))^-2"),
        ("(n^2-1)/(n+1)", "n - 1"),
        ("(2^-n + (-1)^n)/(n+1)", "cos(pi*n)/(1+n) + 2/(2^n*(2n+2))"),
        ("n!/(n+2)!", "1/((n+1)(n+2))"),
        ("1/sqrt(4n+2)", "(n+1/2)^(-1/2)/2"),
    ],
)
def test_equal_families_compare_equal(left, right):
    assert si.family(left) == si.family(right) == pickle.loads(pickle.dumps(si.family(left)))
    assert hash(si.family(left)) == hash(si.family(right))
    assert si.family(left) != si.family(f"{right} + 1/(n+7)")


@pytest.mark.parametrize(
    ("text", "first", "index"),
    [
        ("1/(n-3)", 1, 3),
        ("(n^2-9)/(n-3)", 1, 3),
        ("1/(1/(n-5))", 1, 5),
        ("1/((n-9)(n-4))", 1, 4),
        ("1/(n^2+(pi-6)*n-6*pi)", 1, 6),
        ("1/(n-10^30)", 1, 10**30),
        ("1/(n+2)", -3, -2),
        ("1/sqrt(n-2)", 2, 2),
        ("1/(n+(-1)^n)", 1, 1),
    ],
)
def test_a_pole_at_an_index_is_named(text, first, index):
    with pytest.raises(si.SmoothintError, match=f"no value at n = {index},"):
        si.family(text, first_index=first)


@pytest.mark.parametrize(
    ("text", "converges", "absolutely"),
    [
        ("1/n - 1/(n+1)", True, True),
        ("1/(n+1) - 1/(2n+1)", False, False),
        ("(-1)^n*n/(n^2+1)", True, False),
        ("(-1)^n*n/(n+1)", False, False),
        ("1/sqrt(n) - 1/sqrt(n+1)", True, True),
        ("2^n/(n^2+1)", False, False),
    ],
)
def test_convergence_is_decided_on_the_whole(text, converges, absolutely):
    family = si.family(text)
    assert (family.converges, family.converges_absolutely) == (converges, absolutely)


@pytest.mark.parametrize("seed", range(8))
def test_a_block_is_within_its_error(seed):
    text, _, at = random_term(seed)
    span = range(4, 40)
    with working_precision(128):
        (term,) = si.family(text).terms
        values, error = term.block(arb(10**20), span)
        units = values.over(span) if isinstance(values, Quotients) else values
        gaps = (abs(int(x) - 10**20 * at(n)) for x, n in zip(units, span, strict=True))
        assert float(sum(gaps)) < error < 10**6


def test_the_highest_degree():
    family = si.family("1/(n^200+2)")
    assert isinstance(family.terms[0], RationalTerm)
    with mpmath.workdps(50):
        added = mpmath.fsum(1 / (mpmath.mpf(n) ** 200 + 2) for n in range(2, 9))
        assert abs(si.tail(family, 1, 30).mpf / added - 1) < 1e-29


@pytest.mark.parametrize(
    "text", ["n^3/(n+1)", "n^20/(2n+1)", "(-1)^n*n^20/(n+1)", "(n+1)^(5/2)", "(2n+1)^(41/2)"]
)
def test_a_divergent_sum_has_the_general_kinds_constant(text):
    """The expansions come from the general kind, so the values must follow its choice."""
    (term,) = si.family(text).terms
    with working_precision(256):
        for n in (3, 300):
            gap = term.remainder(n) - GeneralTerm(term.tree, 1).remainder(n)
            assert abs(gap) < 1e-6
            assert abs(ball(term.exact_remainder(n)) - term.remainder(n)) < 1e-6


@pytest.mark.parametrize(
    ("text", "first", "same"),
    [
        ("1/(n+(-1)^n)", 2, "(n-(-1)^n)/(n^2-1)"),
        ("n!/(n+2)!", 1, "1/((n+1)(n+2))"),
        ("(log(2n)-log(n))/(n+1)^2", 1, "log(2)/(n+1)^2"),
        ("sqrt(n^2+2n+1)^-3", 1, "1/(n+1)^3"),
    ],
)
def test_a_rational_term_is_recognised_however_it_is_written(text, first, same):
    assert si.family(text, first_index=first) == si.family(same, first_index=first)


@pytest.mark.parametrize(
    ("text", "index"),
    [("(n-3)!/(n-2)!", 1), ("sqrt(5-n)^2/(n+1)^3", 6), ("(1+(-1)^n)/(1+(-1)^n)/(n+1)^2", 1)],
)
def test_a_part_without_a_value_is_not_cancelled(text, index):
    with pytest.raises(si.SmoothintError, match=f"no value at n = {index},"):
        si.family(text)
