import pytest
from sharp_statements import judged

import smoothint_sym as si


@pytest.mark.parametrize("seed", range(16, 216))
def test_the_oracle_accepts_the_verdict(seed):
    assert judged(seed, si.check, si.family)[1] is None
