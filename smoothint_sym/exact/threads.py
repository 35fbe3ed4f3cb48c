"""The lock under which threads take turns with the settings that belong to the whole process."""

import os
import threading
from collections.abc import Callable
from typing import Any, Generic, Self, TypeVar, overload

from flint import ctx
from sympy.printing.printer import Printer

from smoothint_sym import deadline
from smoothint_sym.errors import UndecidedError

T = TypeVar("T")

_DEFAULT_BITS = 53
_MAX_BITS = 2**30  # FLINT ends the process when it cannot allocate a number
# FLINT's series length and printing, and the options of ``sympy.init_printing``.
_DEFAULTS: tuple[Any, ...] = (10, True, False, {})

_MUTEX = threading.RLock()
_is_mine: Callable[[], bool] = _MUTEX._is_owned  # type: ignore[attr-defined]
# Only the thread that holds the mutex touches these.
_blocks: list[tuple[int, int]] = []  # for each open block, the precision before it and in it
_callers_settings: list[tuple[Any, ...]] = []  # if they are not the defaults


class working_precision:
    """Run a block at ``bits`` of precision and with the lock, then restore the caller's precision.

    All arithmetic on balls belongs inside one: even ``-x`` and ``abs(x)`` round.
    """

    __slots__ = ("_bits",)

    def __init__(self, bits: int) -> None:
        if bits > _MAX_BITS:
            raise UndecidedError("a number would need more digits than can be computed")
        self._bits = bits

    def __enter__(self) -> None:
        before = len(_blocks) if _is_mine() else 0
        try:
            if not before:
                _take()
            bits = self._bits or (ctx.prec if before else _DEFAULT_BITS)
            _blocks.append((ctx.prec, bits))
            ctx.prec = bits
        except BaseException:  # Ctrl-C can come between any two steps
            unwind_to(before)
            raise

    def __exit__(self, *_: object) -> None:
        left = len(_blocks) - 1
        try:
            saved, bits = _blocks[left]
            if left and ctx.prec != bits:
                # Another thread set the precision meanwhile: that is now the one to come back to.
                _blocks[0] = ctx.prec, _blocks[0][1]
            if left or ctx.prec == bits:
                ctx.prec = saved
            del _blocks[left]
            if not left:
                _give_back()
        except BaseException:
            unwind_to(left)
            raise


# FLINT and mpmath each keep one precision for the whole process, so work in SymPy needs the lock
# too. This block takes it, and leaves the precision of an enclosing block as it is.
LOCK = working_precision(0)


def depth() -> int:
    """How many blocks this thread has open."""
    return len(_blocks) if _is_mine() else 0


def unwind_to(count: int) -> None:
    """Close the blocks after the first ``count``, which an interrupt has left open."""
    if not _is_mine():
        return
    if len(_blocks) > count:
        ctx.prec = _blocks[count][0]
        del _blocks[count:]
    if not count:
        _give_back()


def _take() -> None:
    if not _is_mine() and not _MUTEX.acquire(blocking=False):
        with deadline.paused():
            _MUTEX.acquire()
    settings = ctx.cap, ctx.pretty, ctx.unicode, Printer._global_settings
    if settings != _DEFAULTS:
        _callers_settings.append(settings)
        ctx.cap, ctx.pretty, ctx.unicode, Printer._global_settings = *_DEFAULTS[:3], {}


def _give_back() -> None:
    if _callers_settings:
        ctx.cap, ctx.pretty, ctx.unicode, Printer._global_settings = _callers_settings[0]
        _callers_settings.clear()
    _MUTEX.release()


class cached_property(Generic[T]):
    """``functools.cached_property`` without the lock it has in Python 3.11.

    That lock can deadlock against ours, and a forked child can inherit it held.
    """

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self.compute, self.__doc__ = compute, compute.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, instance: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, instance: object, owner: type | None = None) -> T: ...
    def __get__(self, instance: object, owner: type | None = None) -> Self | T:
        if instance is None:
            return self
        return instance.__dict__.setdefault(self._name, self.compute(instance))


def _after_fork_in_child() -> None:
    """Only the forking thread lives on, so undo what another thread had begun."""
    if not _is_mine():
        _MUTEX._at_fork_reinit()  # type: ignore[attr-defined]
        _MUTEX.acquire()
        unwind_to(0)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork_in_child)
