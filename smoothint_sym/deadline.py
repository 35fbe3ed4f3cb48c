"""A time limit that long proofs consult as they go."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from functools import lru_cache, wraps
from typing import TypeVar

from smoothint_sym import limits
from smoothint_sym.errors import TimeLimitError, UndecidedError

T = TypeVar("T")


class _Waiting(threading.local):
    seconds = 0.0


_WAITING = _Waiting()


def _now() -> float:
    """The time, without what this thread has spent waiting for others."""
    return time.monotonic() - _WAITING.seconds


@contextmanager
def paused() -> Iterator[None]:
    """The time spent in the block does not count against this thread's deadlines."""
    began = time.monotonic()
    try:
        yield
    finally:
        _WAITING.seconds += time.monotonic() - began


class Deadline:
    """The moment at which a proof gives up. It belongs to the thread that made it."""

    seconds: float
    _end: float

    def __init__(self, seconds: float = limits.DEFAULT_PROOF_SECONDS) -> None:
        self.seconds = seconds
        self._end = _now() + seconds
        outer = _BUDGET.get()
        if outer is not None and outer._end < self._end:
            self.seconds, self._end = outer.seconds, outer._end

    def check(self) -> None:
        if _now() > self._end:
            raise TimeLimitError(f"the time limit of {self.seconds:g} s was reached")

    def share(self, parts: int) -> "Deadline":
        """An earlier deadline: one of ``parts`` equal shares of the time that is left."""
        shared = Deadline((self._end - _now()) / parts)
        shared.seconds = self.seconds
        return shared

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Inside the block, ``checkpoint`` consults this deadline."""
        token = _BUDGET.set(self)
        try:
            yield
        finally:
            _BUDGET.reset(token)


_BUDGET: ContextVar[Deadline | None] = ContextVar("budget", default=None)
_TIMEOUTS: ContextVar[dict[Hashable, str] | None] = ContextVar("timeouts", default=None)


@contextmanager
def time_budget(seconds: float) -> Iterator[None]:
    """No deadline made inside the block ends later than ``seconds`` from now."""
    with Deadline(seconds).enforced(), one_attempt():
        yield


def checkpoint() -> None:
    """Raise TimeLimitError if a deadline is enforced and has passed."""
    if (deadline := _BUDGET.get()) is not None:
        deadline.check()


@contextmanager
def one_attempt() -> Iterator[None]:
    """Inside the block, a ``cached_proof`` that ran out of time is not started again."""
    token = _TIMEOUTS.set({})
    try:
        yield
    finally:
        _TIMEOUTS.reset(token)


def cached_proof(maxsize: int) -> Callable[[Callable[..., T]], Callable[..., T]]:
    """``lru_cache`` for a proof that is slow to fail, so that UndecidedError is remembered too.

    A timeout says nothing about the question: it is kept only to the end of ``one_attempt``.
    """

    def decorate(prove: Callable[..., T]) -> Callable[..., T]:
        @lru_cache(maxsize)
        def outcome(*args: Hashable) -> T | UndecidedError:
            try:
                return prove(*args)
            except TimeLimitError:
                raise
            except UndecidedError as error:
                return copy(error)  # without the traceback, which would keep its frames alive

        @wraps(prove)
        def remembered(*args: Hashable) -> T:
            timeouts = _TIMEOUTS.get()
            if timeouts and (prove, args) in timeouts:
                raise TimeLimitError(timeouts[prove, args])
            try:
                found = outcome(*args)
            except TimeLimitError as error:
                if timeouts is not None:
                    timeouts[prove, args] = str(error)
                raise
            if isinstance(found, UndecidedError):
                raise copy(found)
            return found

        return remembered

    return decorate
