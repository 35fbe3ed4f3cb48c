"""Partial sums in exact fractions, which share no code with the package."""

from fractions import Fraction
from itertools import accumulate
from math import comb, factorial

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


def _third(n):
    return 1 if n % 3 == 0 else Fraction(-1, 2)


def _sign(n):
    return -1 if n % 2 else 1


# Families of the other kinds, by (formula, first index), with aₙ as a fraction.
KINDS = {
    ("(-1)^n/(2n+1)", 0): lambda n: Fraction(_sign(n), 2 * n + 1),
    ("1/(n(n+1)(2n+1))", 1): lambda n: Fraction(1, n * (n + 1) * (2 * n + 1)),
    ("2n/(n^2+1)^2", -7): lambda n: Fraction(2 * n, (n * n + 1) ** 2),
    ("(2^-n + (-1)^n)/(n+1)", 0): lambda n: (Fraction(1, 2**n) + _sign(n)) / (n + 1),
    ("(-1)^n/(2n-41)", -2): lambda n: Fraction(_sign(n), 2 * n - 41),
    ("(-1)^n*(n+1)/(n+2)", -1): lambda n: Fraction(_sign(n) * (n + 1), n + 2),
    ("(-1)^n*n^30/2^n", 3): lambda n: Fraction(_sign(n) * n**30, 2**n),
    ("paper", 50): lambda n: (Fraction(1, 2**n) + _sign(n)) / n,
    ("(-1)^n/n!", 0): lambda n: Fraction(_sign(n), factorial(n)),
    ("binomial(2n,n)/4^n", 0): lambda n: Fraction(comb(2 * n, n), 4**n),
    ("cos(2*pi*n/3)/n^2", 1): lambda n: Fraction(_third(n), n * n),
    ("sin(pi*n/2)/n", 2): lambda n: Fraction((0, 1, 0, -1)[n % 4], n),
}


def kind_sums(kind, count):
    """{N: S(N)} for so many N from the first index."""
    rows = range(kind[1], kind[1] + count)
    return dict(zip(rows, accumulate(map(KINDS[kind], rows)), strict=True))


def kind_code(kind, delta=UNIT_DELTA):
    return si.Encoding(si.family(kind[0], first_index=kind[1]), delta)
