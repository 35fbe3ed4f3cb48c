"""A time limit that long proofs consult as they go."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from smoothint_sym import limits
from smoothint_sym.errors import UndecidedError


class Deadline:
    seconds: float
    _end: float

    def __init__(self, seconds: float = limits.DEFAULT_PROOF_SECONDS) -> None:
        self.seconds = seconds
        self._end = time.monotonic() + seconds
        outer = _BUDGET.get()
        if outer is not None and outer._end < self._end:
            self.seconds, self._end = outer.seconds, outer._end

    def check(self) -> None:
        if time.monotonic() > self._end:
            raise UndecidedError(f"the time limit of {self.seconds:g} s was reached")

    def share(self, parts: int) -> "Deadline":
        """An earlier deadline: one of ``parts`` equal shares of the time that is left."""
        shared = Deadline((self._end - time.monotonic()) / parts)
        shared.seconds = self.seconds
        return shared


_BUDGET: ContextVar[Deadline | None] = ContextVar("budget", default=None)


@contextmanager
def time_budget(seconds: float) -> Iterator[None]:
    """No deadline made inside the block ends later than ``seconds`` from now."""
    token = _BUDGET.set(Deadline(seconds))
    try:
        yield
    finally:
        _BUDGET.reset(token)
