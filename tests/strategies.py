"""Random families with rational terms, and their sums in Python's own exact arithmetic."""

from fractions import Fraction
from itertools import accumulate

from hypothesis import strategies as st

RATIOS = [Fraction(z) for z in "1 -1 1/2 -1/2 2/3 9/10 -9/10 99/100 -99/100 1/7".split()]  # noqa: SIM905
GROWING = [Fraction(z) for z in ("2", "-3/2", "101/100", "-101/100")]
factors = st.builds(Fraction, st.integers(-9, 9).filter(bool), st.integers(1, 8))


def rational_terms(ratios=RATIOS + GROWING, orders=range(-2, 4)):
    term = st.tuples(factors, st.sampled_from(ratios), st.sampled_from(orders))
    return st.lists(term, min_size=1, max_size=3)


def formula(terms):
    return " + ".join(f"({c})*({z})^n/n^({s})" for c, z, s in terms)


def coefficient(terms, n):
    return sum(c * z**n / Fraction(n) ** s for c, z, s in terms)


def partial_sums(terms, last):
    """[S(0), S(1), …, S(last)]."""
    return list(accumulate((coefficient(terms, n) for n in range(1, last + 1)), initial=Fraction()))
