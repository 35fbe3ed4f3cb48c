"""Every formula of many random typed families, against certified values."""

import pytest
from formula_oracle import Member, check_all, random_general_family, random_power_family


@pytest.mark.parametrize("seed", range(7, 67))
def test_sums_of_powers(seed):
    assert len(check_all(Member(*random_power_family(seed)))) >= 5


@pytest.mark.parametrize("seed", range(25))
def test_other_terms(seed):
    assert len(check_all(Member(*random_general_family(seed)))) >= 10
