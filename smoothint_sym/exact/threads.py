"""The lock under which threads take turns, and what keeps it safe across a fork."""

import os
import threading
from collections.abc import Callable
from typing import Any, Generic, Self, TypeVar, overload

from flint import ctx

# flint and mpmath each keep one precision for the whole process, so our threads take turns.
LOCK = threading.RLock()
_saved_precisions: list[int] = []  # of the blocks now open, the caller's first

T = TypeVar("T")


class working_precision:
    """Run a block at ``bits`` of precision, then restore the caller's.

    All arithmetic on balls belongs inside one: even ``-x`` and ``abs(x)`` round.
    """

    __slots__ = ("_bits",)

    def __init__(self, bits: int) -> None:
        self._bits = bits

    def __enter__(self) -> None:
        LOCK.acquire()
        _saved_precisions.append(ctx.prec)
        ctx.prec = self._bits

    def __exit__(self, *_: object) -> None:
        saved = _saved_precisions.pop()
        if ctx.prec == self._bits:
            ctx.prec = saved
        elif _saved_precisions:
            # Another thread set the precision meanwhile: that is now the one to come back to.
            _saved_precisions[0], ctx.prec = ctx.prec, saved
        LOCK.release()


class cached_property(Generic[T]):
    """``functools.cached_property`` without the lock it has in Python 3.11.

    That lock can deadlock against ours, and a forked child can inherit it held.
    """

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, instance: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, instance: object, owner: type | None = None) -> T: ...
    def __get__(self, instance: object, owner: type | None = None) -> Self | T:
        if instance is None:
            return self
        return instance.__dict__.setdefault(self._name, self._compute(instance))


def _after_fork_in_child() -> None:
    """Only the forking thread lives on, so undo what another thread had begun."""
    if LOCK.acquire(blocking=False):
        LOCK.release()
        return
    LOCK._at_fork_reinit()  # type: ignore[attr-defined]
    if _saved_precisions:
        ctx.prec = _saved_precisions[0]
        _saved_precisions.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork_in_child)
