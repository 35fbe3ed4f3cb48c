"""How far a long computation has come, for a caller that wants to show it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any

# From the number of steps and their name to a bar that has ``update(steps)``, as tqdm's has.
Bars = Callable[[int, str], AbstractContextManager[Any]]

_BARS: ContextVar[Bars | None] = ContextVar("bars", default=None)


@contextmanager
def shown_by(bars: Bars | None) -> Iterator[None]:
    """Inside the block, long computations report to bars made by this function."""
    token = _BARS.set(bars)
    try:
        yield
    finally:
        _BARS.reset(token)


@contextmanager
def tracked(total: int, unit: str) -> Iterator[Callable[[int], object]]:
    """A function to call with the number of steps just done. Inner computations show no bar."""
    if (bars := _BARS.get()) is None:
        yield lambda steps: None
        return
    with bars(total, unit) as bar, shown_by(None):
        yield bar.update
