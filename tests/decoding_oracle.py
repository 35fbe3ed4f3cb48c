"""Partial sums of (αⁿ + β(-1)ⁿ)/n^γ in exact fractions, which share no code with the package."""

from fractions import Fraction
from itertools import accumulate

from hypothesis import strategies as st

import smoothint_sym as si

UNIT_DELTA = "1/sqrt(2*pi)"  # makes I(N) = S(N)
PAPER = (Fraction(1, 2), 1, 1)

triples = st.tuples(
    st.integers(-11, 11).map(lambda k: Fraction(k, 10)),
    st.one_of(st.integers(-8, 8).map(lambda k: Fraction(k, 4)), st.just(Fraction(1, 20))),
    st.integers(-1, 2),
)


def general(triple):
    return si.family("general", **dict(zip(("alpha", "beta", "gamma"), triple, strict=True)))


def sums(triple, n_max):
    """{N: S(N)} for N = 1..n_max."""
    alpha, beta, gamma = triple
    rows = range(1, n_max + 1)
    terms = ((alpha**n + beta * (-1) ** n) / Fraction(n) ** gamma for n in rows)
    return dict(zip(rows, accumulate(terms), strict=True))
