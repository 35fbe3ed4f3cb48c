"""The guard on public calls, which keeps a caller's library settings out of every answer.

SymPy, NumPy and decimal keep their settings for each thread, so they are reset here for the
length of a call. The settings that belong to the whole process are reset by ``threads.LOCK``.
"""

import decimal
import inspect
import sys
import threading
from collections.abc import Callable, Generator
from contextlib import ExitStack, closing
from functools import wraps
from types import GeneratorType
from typing import Any, TypeVar, cast

from sympy.core.parameters import global_parameters

from smoothint_sym.exact import threads

Guarded = TypeVar("Guarded", bound=Callable[..., Any])

_SYMPY = {"evaluate": True, "distribute": True, "exp_is_pow": False}
_NUMPY = {"divide": "warn", "over": "warn", "under": "ignore", "invalid": "warn"}
_DECIMAL = decimal.Context(
    prec=28,
    rounding=decimal.ROUND_HALF_EVEN,
    Emin=-999_999,
    Emax=999_999,
    capitals=1,
    clamp=0,
    traps=[decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow],
)
_NEVER_GUARDED = ("__hash__", "__setattr__", "__delattr__", "__del__")


class _Thread(threading.local):
    is_guarded = False


_THREAD = _Thread()


def with_default_settings(target: Guarded) -> Guarded:
    """Decorate a public function, or a class whose methods users call.

    Each call runs with the libraries' default settings and gives the caller's back. If it is
    interrupted, it also gives back the lock and the precision. A generator is guarded at each step.
    """
    if not isinstance(target, type):
        return cast(Guarded, _guarded(target))
    for name, member in list(vars(target).items()):
        is_public = not name.startswith("_") or name.endswith("_")  # also __str__, _repr_latex_
        if not is_public or name in _NEVER_GUARDED:
            continue
        if inspect.isfunction(member):
            setattr(target, name, _guarded(member))
        elif isinstance(member, property) and member.fget:
            setattr(target, name, member.getter(_guarded(member.fget)))
        elif isinstance(member, threads.cached_property):
            member.compute = _guarded(member.compute)
    return cast(Guarded, target)


def _guarded(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def guarded(*args: Any, **kwargs: Any) -> Any:
        if _is_being_compiled() or _THREAD.is_guarded:
            return function(*args, **kwargs)
        depth, callers_decimal = threads.depth(), decimal.getcontext()
        try:
            _THREAD.is_guarded = True
            decimal.setcontext(_DECIMAL.copy())
            if _are_default():
                found = function(*args, **kwargs)
            else:
                with ExitStack() as stack:
                    _reset(stack)
                    found = function(*args, **kwargs)
        except BaseException:
            threads.unwind_to(depth)
            raise
        finally:
            _THREAD.is_guarded = False
            decimal.setcontext(callers_decimal)
        return _stepwise(found) if isinstance(found, GeneratorType) else found

    return guarded


def _is_being_compiled() -> bool:
    """Whether PyTorch is tracing the call. Its compiler cannot follow a lock."""
    compiler = sys.modules.get("torch.compiler")
    return compiler is not None and getattr(compiler, "is_dynamo_compiling", bool)()


def _stepwise(items: Generator[Any, Any, Any]) -> Generator[Any, None, None]:
    step, end = _guarded(next), object()
    with closing(items):
        while (item := step(items, end)) is not end:
            yield item


def _are_default() -> bool:
    # Importing NumPy would slow a first call, and another thread may be half way through that.
    errors = getattr(sys.modules.get("numpy"), "geterr", None)
    return vars(global_parameters) == _SYMPY and (errors is None or errors() == _NUMPY)


def _reset(stack: ExitStack) -> None:
    for name, value in _SYMPY.items():
        stack.callback(setattr, global_parameters, name, getattr(global_parameters, name))
        setattr(global_parameters, name, value)
    if errstate := getattr(sys.modules.get("numpy"), "errstate", None):
        stack.enter_context(errstate(**_NUMPY))
