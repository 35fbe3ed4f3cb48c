"""The encoding of rational, factorial and periodic terms from any first index, by brute force."""

import itertools
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from decoding_oracle import KINDS, UNIT_DELTA, kind_code, kind_sums
from flint import arb, fmpq

import smoothint_sym as si
from smoothint_sym.encoding.arrays.piecewise import piecewise_of
from smoothint_sym.encoding.bumps import Bump
from smoothint_sym.encoding.decoding.result import compacted
from smoothint_sym.encoding.extension.curve import Weight
from smoothint_sym.encoding.extension.steps import step_of
from smoothint_sym.encoding.factors import WeightedRange
from smoothint_sym.encoding.window import window
from smoothint_sym.exact.balls import working_precision

pytestmark = pytest.mark.slow

every_kind = pytest.mark.parametrize("kind", KINDS, ids=str)


def members(runs, last):
    return sorted(n for a, b, step in runs for n in range(a, (last if b is None else b) + 1, step))


def as_mpf(fraction):
    return mpmath.mpf(fraction.numerator) / fraction.denominator


@every_kind
def test_the_decoders_find_exactly_the_matches(kind):
    code, sums, rng = kind_code(kind), kind_sums(kind, 70), random.Random(1)
    last = max(sums)
    for n in [kind[1], *rng.sample(sorted(sums), 4)]:
        tolerance = Fraction(1, rng.choice([7, 301, 10**7]))
        value = sums[n] + tolerance / 3
        matches = [m for m in sums if abs(sums[m] - value) < tolerance]
        found = code.decode(value, tolerance, last)
        assert members(found.candidates, last) == matches
        assert found.nearest == min(sums, key=lambda m: abs(sums[m] - value))
        assert code.table_lookup(value, tolerance, last) == matches[0]


@every_kind
def test_the_smallest_gap_is_that_of_a_sorted_table(kind):
    sums = kind_sums(kind, 120)
    gap = min(b - a for a, b in itertools.pairwise(sorted(sums.values())))
    found = kind_code(kind).epsilon(max(sums))
    assert abs(sums[found.pair[0]] - sums[found.pair[1]]) == gap
    assert found.to_dict().get("first_index", 1) == kind[1]


@every_kind
def test_the_threshold_rule_starts_at_the_first_index(kind):
    sizes = {n: abs(x) for n, x in kind_sums(kind, 41).items()}
    last = max(sizes) - 1
    epsilon = sorted(sizes.values())[25]
    minima = (
        n for n in sizes if n <= last and sizes[n] <= min(sizes.get(n - 1, sizes[n]), sizes[n + 1])
    )
    expected = next((n for n in minima if sizes[n] < epsilon), None)
    assert kind_code(kind).threshold_rule(epsilon, last) == expected


@every_kind
def test_f_and_the_logistic_map_are_their_defining_sums(kind):
    code, first = kind_code(kind, 2), kind[1]
    with mpmath.workdps(40):
        terms = {n: as_mpf(KINDS[kind](n)) for n in range(first, first + 130)}
        for k in (0, 21):
            at = mpmath.mpf(first + k) - 0.25
            bumps = (a * mpmath.exp(-((at - n) ** 2) / 8) for n, a in terms.items())
            f = mpmath.fsum(itertools.islice(bumps, 100))
            assert mpmath.almosteq(mpmath.mpf(str(code.f(first + 99, float(at)))), f, 1e-19, 0)
            steps = (a / (1 + mpmath.exp(n - at)) for n, a in terms.items())
            integral = mpmath.fsum(steps) * 2 * mpmath.sqrt(2 * mpmath.pi)
            found = code.extension("logistic", 1).integral(float(at))
            assert mpmath.almosteq(mpmath.mpf(str(found)), integral, 1e-19, 0)


@every_kind
def test_the_linear_map_has_a_preimage_wherever_the_sums_cross(kind):
    sums = {kind[1] - 1: 0} | kind_sums(kind, 40)
    value = (sums[kind[1] + 2] + 2 * sums[kind[1] + 5]) / 3 + Fraction(1, 10**9)
    crossed = [k for k in sums if k + 1 in sums and (sums[k] - value) * (sums[k + 1] - value) < 0]
    linear = kind_code(kind).extension()
    found = linear.invert(value, n_max=max(sums))
    assert [p.segment for p in found] == crossed
    for p in found:
        n = p.segment + (value - sums[p.segment]) / (sums[p.segment + 1] - sums[p.segment])
        assert Fraction(p.lower) <= n <= Fraction(p.upper)
    stable = [k for k in range(kind[1] - 1, max(sums)) if abs(KINDS[kind](k + 1)) > Fraction(1, 70)]
    runs = linear.stable_segments("1/70")
    assert [k for k in members(runs, max(sums)) if k < max(sums)] == stable


@every_kind
def test_the_arrays_are_within_two_ulp_and_decode_back(kind):
    code, sums = kind_code(kind), kind_sums(kind, 400)
    ns, exact = np.array(list(sums)), np.array([float(x) for x in sums.values()])
    np.testing.assert_array_max_ulp(code.integral_array(ns), exact, 2)
    far = [5003, 10**6 + 1, 10**12 + 2, 2**63 - 1]
    np.testing.assert_array_max_ulp(
        code.integral_array(far), np.array([float(code.integral(n)) for n in far]), 2
    )
    halves = code.extension().integral_array(ns[:-1] + 0.5, n_max=max(sums))
    np.testing.assert_allclose(
        halves, (exact[:-1] + exact[1:]) / 2, 0, 8 * np.spacing(abs(exact).max())
    )
    if kind[1] < 0:
        with pytest.raises(si.SmoothintError, match="negative entries are marks"):
            code.decode_array(exact)
        return
    decoded = code.decode_array(exact[:60], max(sums))
    is_alone = [(np.abs(exact - x) <= 8 * np.spacing(abs(x))).sum() == 1 for x in exact[:60]]
    assert ((decoded == ns[:60]) | ((decoded == -2) & ~np.array(is_alone))).all()


@every_kind
def test_the_bound_covers_what_the_window_leaves_out(kind):
    """At a few bits the part left out is large enough to show a wrong bound."""
    family, first = kind_code(kind).family, kind[1]
    for at in map(sympy.Integer, (first + 3, first + 60)):
        logistic = step_of("logistic", 1)
        for stretch in (
            WeightedRange(first, first + 199, (Bump(sympy.Integer(4), at),)),
            WeightedRange(first, int(at), (Weight(logistic, at, 1, True),)),
            WeightedRange(int(at) + 1, None, (Weight(logistic, at, 0, False),)),
        ):
            with working_precision(8):
                found = window(family, [stretch])
            last = first + 199 if stretch.last is None else stretch.last
            with working_precision(128):
                sizes = (
                    abs(fmpq(*KINDS[kind](n).as_integer_ratio()) * stretch.factors[0].at(n))
                    for n in set(range(stretch.first, last + 1)) - set(found.kept[0])
                )
                assert sum(sizes, arb(0)) <= found.rest.rad()


@pytest.mark.parametrize(
    "formula",
    ["(-1)^n/(n+1/4)^2", "1/(n^2+400)", "log(n)/n", "cos(2*pi*n/3)/sqrt(n)", "exp(-sqrt(n))"],
)
def test_a_cell_is_within_its_proved_error(formula):
    code = si.Encoding(formula)
    ns = (2 ** np.random.default_rng(0).uniform(6, 16, 12)).astype(np.int64)
    for n, *parts in zip(ns.tolist(), *piecewise_of(code._code)._parts(ns), strict=True):
        unit, high, low, error = map(Fraction, parts)
        assert abs(Fraction(str(code.integral(n, 45))) / unit - high - low) <= error + Fraction(
            1, 10**43
        )


def test_each_axis_of_a_tuple_has_its_own_first_index():
    kinds = [("(-1)^n/(2n+1)", 0), ("(-1)^n/(2n-41)", -2)]
    code = si.TupleEncoding([kind_code(kind).family for kind in kinds], delta=UNIT_DELTA)
    rows, columns = (kind_sums(kind, 7 - kind[1]) for kind in kinds)
    table = {(m, n): rows[m] * columns[n] for m in rows for n in columns}
    value, tolerance = table[0, -1], Fraction(1, 900)
    found = code.decode(value, tolerance, 6)
    assert list(found) == [ns for ns in table if abs(table[ns] - value) < tolerance]
    assert found.nearest == (0, -1)
    assert (0, -1) in found
    one, other = code.smallest_gap(6).pair
    gaps = (b - a for a, b in itertools.pairwise(sorted(table.values())))
    assert abs(table[one] - table[other]) == min(gaps)
    assert code.lexicographic_rule("0.01", 6) == min(ns for ns in table if abs(table[ns]) < 0.01)


def test_the_codes_start_at_the_first_index():
    code = kind_code(("paper", 50))
    assert code.integral(49) == 0
    assert code.integral(52, engine="quadrature") == code.integral(52)
    with pytest.raises(si.SmoothintError, match="N must be at least 49"):
        code.integral(48)
    with pytest.raises(si.SmoothintError, match="n_max must be at least 50"):
        code.decode(0, 1, 49)
    assert kind_code(("(-1)^n/(2n+1)", 0)).largest_n_max(1) == 0


def test_a_far_code_of_a_rational_term_decodes():
    code = kind_code(("(-1)^n/(2n+1)", 0))
    assert code.decode(code.integral(10**20, digits=50)).candidates == ((10**20, 10**20, 1),)


def test_a_wave_without_a_period_decodes_only_up_to_n_max():
    code = si.Encoding("sin(n)/n")
    with pytest.raises(si.SmoothintError, match=r"not proved monotone.*give n_max"):
        code.decode("0.5")
    assert str(code.decode(code.integral(77), n_max=100)) == "77"


@pytest.mark.parametrize(("kind", "cause"), [("logistic", "diverges"), ("gaussian", "at most")])
def test_a_smooth_step_refuses_terms_that_outgrow_exponentials(kind, cause):
    with pytest.raises(si.SmoothintError, match=cause):
        si.Encoding("n!").extension(kind)


@pytest.mark.parametrize("modulus", [3, 4, 6])
def test_compacted_runs_of_any_modulus_hold_the_same_n(modulus):
    rng = random.Random(modulus)
    for _ in range(200):
        firsts = [r + modulus * rng.randrange(-3, 4) for r in range(modulus) if rng.random() < 0.7]
        pieces = [(n, rng.choice([None, n, n + 5 * modulus])) for n in firsts]
        expected = members([(*piece, modulus) for piece in pieces], 99)
        assert members(compacted(pieces, modulus), 99) == expected
