import pickle
from fractions import Fraction
from itertools import pairwise

import pytest
from decoding_oracle import PAPER, UNIT_DELTA, general, sums, triples
from hypothesis import example, given, settings
from hypothesis import strategies as st

import smoothint_sym as si
from smoothint_sym.encoding.decoding.collisions import injectivity
from smoothint_sym.encoding.decoding.gaps import smallest_gap, smallest_relative_gap

CODE = si.Encoding()
UNIT = si.Encoding(delta=UNIT_DELTA)
TABLE = sums(PAPER, 30)
GAP = TABLE[28] - TABLE[30]
HAIR = Fraction(1, 10**30)


@pytest.mark.slow
@settings(max_examples=25)
@given(triples, st.sampled_from([2, 7, 32, 33, 150]))
@example((1, 3, 2), 300)  # the classes interleave, three apart
@example((Fraction(9, 10), Fraction(1, 20), 1), 300)  # they interleave, then part
@example((1, 5, 1), 300)  # they interleave on the way to infinity
def test_gaps_match_exact_fractions(triple, n_max):
    family, table = general(triple), sums(triple, n_max)
    pairs = list(pairwise(sorted(table.values())))
    m, n = smallest_gap(family, n_max).pair
    assert abs(table[m] - table[n]) == min(y - x for x, y in pairs)
    relative = min((y - x) and (y - x) / max(abs(x), abs(y)) for x, y in pairs)
    assert float(smallest_relative_gap(family, n_max)) == pytest.approx(relative, 1e-14, 0)
    if table[m] == table[n]:
        assert injectivity(family).holds is False


@pytest.mark.parametrize(
    ("formula", "holds", "pair"),
    [
        ("paper", True, None),
        ("1/n", True, None),
        ("(-2)^n", True, None),
        ("(-1)^n + 2^-n", True, None),
        ("(1 + 3*(-1)^n)/n^2", True, None),
        ("0", False, (1, 2)),
        ("(2^-n + 11/16*(-1)^n)/n", False, (2, 4)),
        ("(n - 100)*0.99^n", False, (99, 100)),
        ("(n - 50)/n^3 - (n - 50)/n^4", False, (49, 50)),
        ("2*n - 21", False, None),  # S(N) = N(N - 20)
        ("1/n^2 + (-1)^n/n", None, None),  # S(N) falls near S(3N)
    ],
)
def test_injectivity(formula, holds, pair):
    found = injectivity(si.family(formula))
    assert found.holds is holds
    assert pair in (None, found.pair)
    if holds is False:
        assert len({si.exact_value(formula, "S", n) for n in found.pair}) == 1


def test_the_papers_margins():
    found = CODE.epsilon(30, digits=6)
    assert (found.pair, str(found.noise_radius)) == ((28, 30), "0.000288118")
    assert (found.places, found.digits, found.paper_epsilon_is_valid) == (4, 3, True)
    assert pickle.loads(pickle.dumps(found)) == found


def test_a_huge_range():
    # |S(N) - S(N+2)| = 1/((N+1)(N+2)) up to 2^-N.
    top = 10**12
    found = UNIT.epsilon(top, digits=30)
    assert found.pair == (top - 2, top)
    assert abs(Fraction(str(found.gap)) * top * (top - 1) - 1) < Fraction(1, 10**29)
    assert si.Encoding("2^-n").epsilon(top).pair == (top - 1, top)
    assert si.Encoding("(1 + (-1)^n)/n^2").epsilon(top).epsilon_range is None


def wrong_nearest(disturb):
    observed = ((n, disturb(value, side)) for n, value in TABLE.items() for side in (-1, 1))
    return {n for n, value in observed if UNIT.decode(value, 1, 30).nearest != n}


def test_the_noise_radius_is_sharp():
    radius = Fraction(str(UNIT.epsilon(30, digits=40).noise_radius))
    assert wrong_nearest(lambda value, side: value + side * (radius - HAIR)) == set()
    assert wrong_nearest(lambda value, side: value + side * (radius + HAIR)) == {28, 30}


def test_the_tolerated_error_in_delta_is_sharp():
    error = Fraction(str(UNIT.epsilon(30, digits=40).delta_tolerance))
    assert wrong_nearest(lambda value, side: value * (1 + side * (error - HAIR))) == set()
    assert wrong_nearest(lambda value, side: value * (1 + side * (error + HAIR))) == {28}


def test_the_range_of_epsilon_is_sharp():
    noise = GAP / 5
    low, high = (Fraction(str(x)) for x in UNIT.epsilon(30, noise, digits=40).epsilon_range)

    def is_right(epsilon):
        sent = ((n, value + side * noise) for n, value in TABLE.items() for side in (-1, 1))
        return all(UNIT.table_lookup(value, epsilon, 30) == n for n, value in sent)

    tried = (low - HAIR, low + HAIR, high - HAIR, high + HAIR)
    assert list(map(is_right, tried)) == [False, True, True, False]


def test_the_digits_needed_suffice():
    found = CODE.epsilon(100)
    for n in range(60, 101):
        assert CODE.decode(CODE.integral(n, places=found.places), n_max=100).candidates[0][0] == n
        assert CODE.decode(CODE.integral(n, found.digits), n_max=100).nearest == n


def test_the_largest_range_for_a_noise_level():
    assert [UNIT.largest_n_max(GAP / 2 + k * HAIR) for k in (-1, 0)] == [30, 29]
    assert (CODE.largest_n_max(1), CODE.largest_n_max(0)) == (1, None)
    top = UNIT.largest_n_max("1e-60")
    assert top * (top - 1) < 10**60 // 2 <= top * (top + 1)
