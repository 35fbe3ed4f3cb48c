import csv
import io
import itertools
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
import strategies
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import smoothint_sym as si
from smoothint_sym.verification.classification.monomials import conditions_of

halves = st.integers(-4, 4).map(lambda k: Fraction(k, 2))


def general(alpha, beta, gamma):
    return si.family("general", alpha=alpha, beta=beta, gamma=gamma)


@pytest.mark.parametrize(
    ("parameters", "converges", "absolutely", "zero_sum", "alternates", "collision"),
    [
        (("1/2", 1, 1), True, False, True, True, None),
        (("1/2", 1, 0), False, False, False, True, None),
        (("1/2", 0, -2), True, True, False, False, None),
        (("3/2", 1, 5), False, False, False, False, None),
        ((1, 2, 1), False, False, False, True, None),
        ((1, 2, 2), True, True, True, True, None),
        ((-1, 1, "1/2"), True, False, False, True, None),
        ((-1, -1, -3), True, True, True, False, (1, 2)),
        (("sqrt(3)-2", 0, -3), True, True, True, True, None),
        (("1/2", "11/16", 1), True, False, False, True, (2, 4)),
        (("1/2", "-1/4", 1), True, False, False, False, (1, 2)),
        ((1, -1, 2), True, True, False, False, (1, 2)),
        ((1, 1, 2), True, True, False, False, (2, 3)),
        (("-2/3", 0, -1), True, True, False, True, (1, 3)),
        ((0, 1, 0), False, False, False, True, (1, 3)),
    ],
)
def test_boundaries(parameters, converges, absolutely, zero_sum, alternates, collision):
    found = si.classify(general(*parameters))
    assert (found.converges, found.absolutely) == (converges, absolutely)
    assert (found.zero_sum, found.alternates) == (zero_sum, alternates)
    assert (found.injective, found.collision) == (collision is None, collision)


@settings(max_examples=60)
@given(halves, st.integers(-8, 8).map(lambda k: Fraction(k, 4)), st.integers(-1, 2))
def test_answers_match_exact_sums_and_the_symbolic_conditions(alpha, beta, gamma):
    found, terms = si.classify(general(alpha, beta, gamma)), [(1, alpha, gamma), (beta, -1, gamma)]
    sums = strategies.partial_sums(terms, 80)
    steps = [later - earlier for earlier, later in itertools.pairwise(sums)]
    assert found.alternates == all(x * y < 0 for x, y in itertools.pairwise(steps))
    if found.collision:
        assert sums[found.collision[0]] == sums[found.collision[1]]
    assert not found.injective or len(set(sums[1:])) == 80

    symbolic = tuple(term.monomial for term in si.family("general").terms)
    values = dict(zip(sympy.symbols("alpha beta gamma"), (alpha, beta, gamma), strict=True))
    for key, condition in conditions_of(symbolic, 1).items():
        assert bool(condition.subs(values)) == getattr(found, key)


@pytest.mark.parametrize(
    ("alpha", "gamma", "beta"),
    [("3/4", 1, "2"), (1, 2, "2"), (1, 3, "4/3"), (-1, 1, "-1"), (-1, -2, "-1"), (0, 2, "0")],
)
def test_the_balancing_beta(alpha, gamma, beta):
    found = si.classify(general(alpha, 5, gamma))
    assert found.balancing_beta == si.coefficient(beta, 1)


def test_rates(cli):
    found = cli("classify --format json").json
    assert (found["decay"], found["tail_decay"]) == ("|a_n| ~ 1/n", "|tail(N)| ~ 1/(2·N)")
    # Half of δ√(2π) times the gap 1/((M-1)·M).
    assert found["noise_scaling"] == "~ k/M^2, with k = sqrt(2)*sqrt(pi)/10 ≈ 0.250663"


@pytest.mark.parametrize(
    ("formula", "limit"),
    [
        ("3 - 1/sqrt(n)", "+∞"),
        ("1000/n^2 - 1/n", "-∞"),
        ("(1 + 2*(-1)^n)/n", "+∞"),
        ("(-1)^n", None),
        ("(-2)^n + n", None),
        ("1 + 2*n*(-1)^n", None),  # the odd sums stay at -1
    ],
)
def test_where_divergent_sums_go(formula, limit):
    reason = si.classify(formula).reasons["converges"]
    assert reason.startswith(f"S(N) → {limit}" if limit else "The series diverges")


def test_terms_of_one_sign_need_no_search_for_collisions():
    found = si.classify("-1/n^2 - (-1)^n/(3*n^2)")
    assert found.injective and "strictly decreases" in found.reasons["injective"]
    # The odd terms are the smaller: half of δ√(2π) times 2/3.
    assert found.noise_scaling.endswith("≈ 0.167109")
    assert found.reasons["alternates"] == "At n = 2, a_(n-1) ≈ -0.666667 and a_n ≈ -0.333333."


def test_symbols_give_conditions(cli):
    found = cli("classify --family exp-poly --format json").json
    assert (found["converges"], found["alternates"]) == (None, True)
    assert found["conditions"]["absolutely"] == "exactly when p > 1"


def test_the_atlas_ranks_by_the_exact_relative_radius():
    atlas = si.atlas(alpha="1/4..1/2:1/4", beta=["11/16", 2], gamma="0..1", n_max=12)
    assert len(atlas) == 8 and pickle.loads(pickle.dumps(atlas)) == atlas
    radii = []
    for row in atlas:
        alpha, beta, gamma = Fraction(row["alpha"]), Fraction(row["beta"]), int(row["gamma"])
        sums = sorted(strategies.partial_sums([(1, alpha, gamma), (beta, -1, gamma)], 12)[1:])
        radius = min(y - x for x, y in itertools.pairwise(sums)) / (2 * (sums[-1] - sums[0]))
        assert float(row["relative_radius"]) == pytest.approx(radius, rel=1e-11, abs=0)
        assert radius <= Fraction(1, 22) and row["equal_spacing_limit"].startswith("0.04545")
        assert row["admissible"] == (gamma == 1 and radius > 0) == (row["rank"] is not None)
        radii += [radius] * row["admissible"]
    assert len(radii) == 3 and radii == sorted(radii, reverse=True)


def test_any_executor_gives_the_same_rows():
    grid = {"alpha": "-0.4..0.4:0.1", "gamma": 2, "zero_sum": True}
    with ThreadPoolExecutor(2) as pool:
        rows = si.atlas(**grid, executor=pool).rows
    assert rows == si.atlas(**grid).rows and all(row["zero_sum"] for row in rows)


@pytest.mark.slow
def test_an_open_family_does_not_stop_the_run(cli, tmp_path):
    target = tmp_path / "atlas.csv"
    assert cli("atlas --alpha 0.5,2 --zero-sum --output", target).status == 0
    balanced, impossible = csv.DictReader(io.StringIO(target.read_text(encoding="utf-8")))
    assert (balanced["beta"], balanced["rank"]) == ("1", "1")
    assert impossible["admissible"] == "false" and "no beta" in impossible["note"]
    (hurried,) = si.atlas(alpha="0.123", time_limit="1e-9")
    assert hurried["injective"] is None and "time limit" in hurried["note"]


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("atlas --alpha 0..1:1e-9", "at most"),
        ("atlas --alpha 1..0", "ends before"),
        ("atlas --alpha 0..1:0", "step"),
        ("atlas --beta 1 --zero-sum", "omit"),
        ("atlas --n-max 1", "at least 2"),
    ],
)
def test_atlas_refusals(cli, line, named):
    assert cli(line).is_refusal(named)


def test_the_claims_of_section_10_1():
    families = ("paper", "trig", "1/n", general("1/2", "11/16", 1))
    verdicts = [si.verify(f, claims="admissible")["admissible"].verdict for f in families]
    assert verdicts == ["holds", "conditional", "fails", "fails"]
    audit = si.verify(claims=["exp-poly-variant", "trig-variant"])
    assert "-0.234472" in audit["exp-poly-variant"].witness
    assert "-0.3132616875" in audit["trig-variant"].witness


@pytest.mark.parametrize(
    "formula",
    ["(1-1/3^20)^n", "(1-10^-40)^n", "1/n^(1+1/3^20)", "(sqrt(2)+sqrt(3)+pi)/n^2", "exp(-n)"],
)
def test_an_equivalence_holds_no_rounded_number(formula):
    found = si.classify(formula)
    for text in (found.decay, found.tail_decay, found.noise_scaling):
        # None of these constants is a short decimal, so one may stand only after ≈.
        assert not re.search(r"\d\.\d", re.sub(r"≈ \S+", "", text)), text


@pytest.mark.parametrize(
    ("formula", "first", "answers", "total", "tail"),
    [
        ("(-1)^n/(2n+1)", 0, (True, False, True, True), "pi/4", "|tail(N)| ~ 1/(4·N)"),
        ("1/(n(n+1)(2n+1))", 1, (True, True, False, True), "3 - 4*log(2)", "|tail(N)| ~ 1/(4·N^2)"),
        ("log(n)/n^2", 1, (True, True, False, True), None, "|tail(N)| ~ log(N)/N"),
        ("sin(n)/n", 1, (True, False, False, None), None, "amplitude c ≈ 1.04291"),  # 1/(2 sin ½)
        ("binomial(2n,n)/4^n", 0, (False, False, False, True), None, ""),
        ("(-1)^n*(n-3)/(n^2+1)", 4, (True, False, True, True), None, "|tail(N)| ~ 1/(2·N)"),
    ],
)
def test_other_kinds_and_first_indices(formula, first, answers, total, tail):
    found = si.classify(si.family(formula, first_index=first))
    assert (found.converges, found.absolutely, found.alternates, found.injective) == answers
    assert total in (None, found.total_formula)
    assert (found.tail_decay or "").endswith(tail)


def test_a_wave_as_large_as_the_leading_term_gives_a_bound_and_no_equivalent():
    found = si.classify("(2+sin(n))/n^2")
    assert found.decay == "|a_n| = O(1/n^2): at most (c + o(1))/n^2, with the amplitude c = 3"
    assert (found.tail_decay, found.noise_scaling) == ("|tail(N)| ~ 2/N", None)


@pytest.mark.parametrize(
    ("formula", "limit", "part"),
    [
        ("3 - 1/sqrt(n)", "+∞", "its term '3'"),
        ("2*(-1)^n - 1/sqrt(n)", "-∞", "its term '-1/sqrt(n)'"),
        ("n/(2n^2+1)", "+∞", "the part '1/(2*n)'"),
    ],
)
def test_divergence_is_blamed_on_the_part_with_the_largest_sums(formula, limit, part):
    reason = si.classify(formula).reasons["converges"]
    assert reason.startswith(f"S(N) → {limit}. The series diverges, because of {part}")


@pytest.mark.parametrize(
    ("formula", "first", "beta"),
    [("(2^-n + beta*(-1)^n)/(n+1)", 0, -2), ("2^-n - beta*3^-n", 2, 3)],
)
def test_the_balancing_beta_counts_from_the_first_index(formula, first, beta):
    assert si.classify(si.family(formula, first_index=first, beta=1)).balancing_beta == beta


@pytest.mark.parametrize(
    ("formula", "first", "converges", "absolutely"),
    [
        ("1/(n*log(n)^p)", 2, "p > 1", "p > 1"),
        ("cos(n*t)/n^2", 1, True, True),
        ("n^p*x^n/n!", 1, True, True),
        ("cos(n*t)/n^p", 1, "p > 1 or (p > 0 and t is no multiple of 2·π)", "p > 1"),
        ("sin(n*t)/n", 1, True, "t is a multiple of π"),
        ("exp(-t*n^2)", 1, "t > 0", "t > 0"),
        ("sinc(x/n) - 1", 1, True, True),
        ("n!*x^(n-1)", 1, "x = 0", "x = 0"),
        ("x^(n-1)/sqrt(n)", 1, "-1 <= x < 1", "abs(x) < 1"),
        ("(sin(x)/x)^n", 1, "abs(sin(x)/x) < 1", "abs(sin(x)/x) < 1"),
        pytest.param("1/(n+c)^p", 1, "p > 1", "p > 1", marks=pytest.mark.slow),
        pytest.param("x^n/(n+1)", 1, "-1 <= x < 1", "-1 < x < 1", marks=pytest.mark.slow),
        pytest.param("binomial(a,n)", 0, "a > -1", "a >= 0", marks=pytest.mark.slow),
    ],
)
def test_the_textbook_condition_on_a_symbol(formula, first, converges, absolutely):
    found = si.classify(si.family(formula, first_index=first))
    for key, expected in (("converges", converges), ("absolutely", absolutely)):
        answer = found.conditions.get(key, "").removeprefix("exactly when ") or getattr(found, key)
        assert answer == expected


def test_the_noise_rate_counts_the_last_pair_of_the_table():
    """The closest sums are the last two, 1/M! apart, just as without the signs."""
    assert si.Encoding("(-1)^n/n!").epsilon(20).pair == (19, 20)
    assert si.classify("(-1)^n/n!").noise_scaling == si.classify("1/n!").noise_scaling
