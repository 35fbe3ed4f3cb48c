"""Running SymPy for a bounded number of steps, since some of its searches never end."""

import inspect
import sys
from collections.abc import Callable
from types import FrameType
from typing import TypeVar

from smoothint_sym.deadline import checkpoint

T = TypeVar("T")

_MAX_CALLS = 1_500_000  # of Python functions: about a second


class _Exhausted(BaseException):
    """Not an Exception, so that no handler inside SymPy takes it."""


def _may_raise(frame: FrameType) -> bool:
    """Python would swallow the error in a finaliser, or in a generator that is being closed."""
    is_sympys = frame.f_globals.get("__name__", "").startswith("sympy.")
    return is_sympys and not frame.f_code.co_flags & inspect.CO_GENERATOR


def attempted(work: Callable[[], T]) -> T | None:
    """The result, or None if the work fails or takes too many steps."""
    left = _MAX_CALLS

    def count(frame: FrameType, *_: object) -> None:
        nonlocal left
        left -= 1
        if left < 0 and _may_raise(frame):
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
