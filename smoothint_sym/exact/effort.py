"""When to stop raising the precision for a number that may simply be zero."""

import time
from collections.abc import Iterable, Iterator

from smoothint_sym.deadline import checkpoint

_ALWAYS_TRIED_BITS = 512
_SLOW_SECONDS = 1.0


def while_affordable(precisions: Iterable[int]) -> Iterator[int]:
    """The rising precisions, until one well above the first has taken a second of CPU time."""
    first = None
    for bits in precisions:
        checkpoint()
        first = first or bits
        is_far = bits >= first + _ALWAYS_TRIED_BITS and bits >= 4 * first
        began = time.thread_time() if is_far else None
        yield bits
        if began is not None and time.thread_time() - began > _SLOW_SECONDS:
            return
