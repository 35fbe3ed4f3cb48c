"""Terms other than c·z^n/n^s, and series that do not start at n = 1."""

import math
import re

import mpmath
import pytest
import sympy

import smoothint_sym as si
from smoothint_sym.output import plots
from smoothint_sym.symbolic.induction import base_case_holds

LEIBNIZ = si.family("(-1)^n/(2n+1)", first_index=0)


def result(claim, family):
    return si.verify(family, claims=claim)[claim]


@pytest.mark.parametrize(
    ("claim", "family", "verdict"),
    [
        ("geometric-decay", "5^n/n!", "holds"),
        ("geometric-decay", "log(n)/n^2", "fails"),
        ("geometric-remainder", "(2^-n + (-1)^n)/(n+1)", "fails"),
        ("global-inverse", "1/(n(n+1))", "holds"),
        ("local-inverse", "log(n)/n^2", "holds"),  # a_1 = 0 is an exception that the paper allows
        ("alternating-signs", "sin(n)/n", "fails"),
        ("nearly-monotonic", "sin(n)/n", "undecided"),
        ("smooth-sigmoid", "n!", "conditional"),
        ("sigmoid-limit", "n!", "not-applicable"),
        ("closed-form", "log(n)/n^2", "not-applicable"),
        ("closed-form", "1/n!", "holds"),
        ("closed-form", "sin(n)/n", "holds"),
        ("closed-form", "cos(2*pi*n/3)/n^2", "holds"),
        ("global-inverse", "log(n)/n^2", "holds"),
        ("global-inverse", "(n-3)^2/2^n", "fails"),  # the inverse would jump over [2, 3]
        ("geometric-decay", "(2+sin(n))/n^2", "fails"),
        ("geometric-decay", "sin(n)/3^n", "holds"),
    ],
)
def test_verdicts_for_other_kinds_of_term(claim, family, verdict):
    assert result(claim, family).verdict == verdict


@pytest.mark.parametrize(
    ("family", "term"),
    [
        ("5^n/n!", lambda n: 5**n / math.factorial(n)),
        ("n^3*cos(2*pi*n/3)*0.8^n", lambda n: n**3 * math.cos(2 * math.pi * n / 3) * 0.8**n),
    ],
)
def test_the_geometric_constants_offered_work(family, term):
    witness = result("geometric-decay", family).witness
    factor, rho = map(float, re.search(r"≤ (\S+)·(\S+)\^n", witness).groups())
    assert rho < 1 and all(abs(term(n)) <= factor * rho**n for n in range(1, 150))


def test_claims_run_from_the_first_index():
    assert "0.7853981634" in result("total-zero", LEIBNIZ).witness
    assert result("alternating-signs", LEIBNIZ).verdict == "holds"
    # Only a_0 = -1 has the wrong sign.
    early = si.family("(-1)^n/(2n-1)", first_index=0)
    assert "At n = 0, a_n = -1." in result("alternating-signs", early).witness
    late = si.family("(-1)^n/(n-4)", first_index=5)
    assert "From N = 5 on, I(N) is negative" in result("local-minima", late).witness
    assert "from n = 5" in str(si.verify(late, claims="converges"))


def test_the_table_of_bounds_starts_at_the_first_index():
    rows = result("integral-bound", LEIBNIZ).table
    assert (rows[0].n, rows[-1].n) == (0, 10**18)
    assert all(float(r.lower) <= float(r.distance) <= float(r.upper) for r in rows[1:])
    with mpmath.workdps(40):
        scale = mpmath.sqrt(2 * mpmath.pi) / 5
        assert rows[0].integral == mpmath.nstr(scale, 20, strip_zeros=False)
        assert rows[0].distance == mpmath.nstr(scale * (1 - mpmath.pi / 4), 20, strip_zeros=False)


@pytest.mark.parametrize(("first", "term"), [(-3, "(-1)^n/(n+5)"), (12, "-(-1)^n/(n-10)")])
def test_moving_the_series_along_n_moves_only_the_indices(first, term):
    claims = ["5.1", "5.2", "5.4", "6", "7.1", "8", "10.2", "B", "table-lookup", "epsilon-example"]
    usual = si.verify("(-1)^n/(n+1)", claims=claims)
    moved = si.verify(si.family(term, first_index=first), claims=claims)
    for one, other in zip(usual, moved, strict=True):
        assert one.verdict == other.verdict, one.id
        assert one.mpmath_confirmed == other.mpmath_confirmed, one.id
    for claim in ("five-bumps", "table-lookup", "trapezoid-rule", "smoothstep", "tuple-integral"):
        decimals = [re.findall(r"\d\.\d+(?:e-\d+)?", a[claim].witness) for a in (usual, moved)]
        assert decimals[0] == decimals[1] != []
    assert f"at t = {first} to {first + 4}." in moved["five-bumps"].statement
    assert f"N ≤ {first + 29}" in moved["table-lookup"].statement


def test_a_turn_is_shown_by_steps_of_opposite_sign():
    witness = result("nearly-monotonic", "cos(2*pi*n/3)/n^2").witness
    assert "N = 1000 and 1002 are -2.507e-7 and 4.993e-7" in witness


def test_a_zero_term_is_no_turn():
    assert result("stable-inversion", "log(n)/n^2").note is None


def test_a_tail_that_returns_to_zero_keeps_its_upper_bound():
    rows = result("integral-bound", "cos(2*pi*n/3)/n^2").table
    assert all(row.lower is None and float(row.distance) <= float(row.upper) for row in rows)


def test_figures_show_as_many_codes_from_any_first_index():
    late = si.family("1/n^2", first_index=500)
    assert list(plots.partial_sums(late).lines[0].get_xdata()) == list(range(500, 520))
    assert list(plots.bumps(late).lines[1].get_xdata()) == list(range(500, 505))


def test_curves_start_at_the_first_index():
    line = plots.partial_sums(LEIBNIZ, 2).lines[0]
    assert list(line.get_xdata()) == [0, 1, 2]
    assert list(line.get_ydata()) == pytest.approx([1, 2 / 3, 13 / 15])
    assert list(plots.bumps(LEIBNIZ, 1).lines[1].get_ydata()) == pytest.approx([1, -1 / 3])


@pytest.mark.parametrize(
    ("claim", "family", "sentence"),
    [
        ("geometric-decay", "paper", "|a_n| ≤ C/n for n ≥ 1, with best C = 5/4, at n = 2."),
        ("integral-bound", "paper", "|S(N)| ≤ C/N for N ≥ 1, with best C = 1/2, at N = 1."),
        ("geometric-remainder", "1/n^2", "≤ C/N for N ≥ 1, with best C = 1, not attained."),
        ("integral-bound", "1/n", "for N ≥ 2, with best C = 3/(2·log(2)) ≈ 2.16404, at N = 2."),
    ],
)
def test_a_corrected_bound_carries_its_best_constant(claim, family, sentence):
    assert result(claim, family).correction.endswith(sentence)


def test_distinct_codes_are_judged_from_the_first_index():
    for claim in ("injective", "tuple-recovery", "delta-stability"):
        assert result(claim, LEIBNIZ).verdict == "holds"
    twice = si.family("n/(n^2+1)", first_index=-1)  # S(-1) = S(0)
    assert result("injective", twice).verdict == "fails"


@pytest.mark.parametrize("family", ["sin(pi*n/2)/n", "2n/(n^2+1)^2", "1/n!"])
def test_the_base_case_notices_a_wrong_constant(family):
    members = si.family(family)
    formula = si.formulas(members).partial_sum
    assert base_case_holds(formula, members)
    assert not base_case_holds(formula + sympy.Rational(1, 10**40), members)


@pytest.mark.parametrize("n", [10, 40])
@pytest.mark.parametrize("claim", ["delta-stability", "injective"])
def test_a_collision_under_a_wave_is_found(claim, n):
    found = si.verify(f"sin(n)*(n-{n})/n^2", claims=claim)[claim]
    assert found.verdict == "fails" and f"I({n - 1}) = I({n})" in found.witness


def test_unbounded_sums_are_no_near_zero_crossings():
    assert si.verify("(-1)^n*(2n-1)", claims="4.2")["zero-crossings"].verdict == "fails"


def test_the_promise_of_recovery_is_passed_on():
    found = si.verify(claims=["4.2", "local-minima"])
    assert all("threshold-decoder" in found[x].note for x in ("zero-crossings", "local-minima"))
    assert found["geometric-decay"].verdict == "fails"
