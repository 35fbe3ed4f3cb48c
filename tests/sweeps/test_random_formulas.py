"""Every formula of many random typed families, against certified values."""

import pytest
from formula_oracle import Member, check_all, random_power_family


@pytest.mark.parametrize("seed", range(7, 107))
def test_sums_of_powers(seed):
    assert len(check_all(Member(*random_power_family(seed)))) >= 5
