import itertools

import pytest

from smoothint_sym.exact import effort


@pytest.mark.parametrize(("seconds", "last"), [(0.1, 4096), (5, 1024)])
def test_slow_attempts_end_the_search_once_enough_bits_were_tried(monkeypatch, seconds, last):
    monkeypatch.setattr(effort.time, "thread_time", itertools.count(0, seconds).__next__)
    assert list(effort.while_affordable([128, 512, 1024, 4096]))[-1] == last
