import pytest
from random_terms import check_against_added_terms, check_against_mpmath


@pytest.mark.parametrize("seed", range(20, 420))
def test_remainders_differ_by_the_terms_between(seed):
    check_against_added_terms(seed)


def test_mpmath_agrees_and_reaches_nearly_all():
    assert sum(map(check_against_mpmath, range(7, 127))) >= 115
