"""Running SymPy for a bounded number of steps, since some of its searches never end."""

import sys
from collections.abc import Callable
from typing import TypeVar

from smoothint_sym.deadline import checkpoint

T = TypeVar("T")

_MAX_CALLS = 1_500_000  # of Python functions: about a second


class _Exhausted(BaseException):
    """Not an Exception, so that no handler inside SymPy takes it."""


def attempted(work: Callable[[], T]) -> T | None:
    """The result, or None if the work fails or takes too many steps."""
    left = _MAX_CALLS

    def count(*_: object) -> None:
        nonlocal left
        left -= 1
        if left < 0:
            raise _Exhausted

    checkpoint()
    before = sys.gettrace()
    sys.settrace(count)
    try:
        return work()
    except (_Exhausted, Exception):  # SymPy reports what it cannot do by errors of every type
        return None
    finally:
        sys.settrace(before)
