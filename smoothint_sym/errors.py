"""The errors this package raises. Each message is one line that names the cause."""

from typing import Self


class SmoothintError(ValueError):
    """The input is malformed, outside the supported class or beyond a stated limit."""


class DivergentError(SmoothintError):
    """The quantity exists only for a convergent series, and this one diverges."""


class UndecidedError(SmoothintError):
    """The answer could not be proved within the limits on precision or time."""


class TimeLimitError(UndecidedError):
    """The time ran out. Another attempt may succeed, so no lasting cache may hold this outcome."""


class WorkerError(SmoothintError):
    """A worker of a parallel run ended before its work was done."""


class DisagreementError(SmoothintError):
    """Two independent routes gave different answers: a defect to report."""


class suppress_undecided:
    """Leave the block quietly if it raises ``kind``, but let a TimeLimitError through.

    Use it where another method is tried next. The error that was caught is kept in ``error``.

    >>> with suppress_undecided() as attempt:
    ...     raise UndecidedError("no expansion")
    >>> attempt.error
    UndecidedError('no expansion')
    """

    __slots__ = ("_kind", "error")

    def __init__(self, kind: type[SmoothintError] = UndecidedError) -> None:
        self._kind = kind
        self.error: SmoothintError | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _type: object, error: BaseException | None, _traceback: object) -> bool:
        if not isinstance(error, self._kind) or isinstance(error, TimeLimitError):
            return False
        self.error = error
        return True


def quoted(text: object, width: int = 60) -> str:
    """A user's text, made short and printable for a one-line message."""
    shown = str(text)
    if len(shown) > width:
        shown = shown[: width - 3] + "..."
    visible = (c if c.isprintable() else " " if c.isspace() else ascii(c)[1:-1] for c in shown)
    return f"'{''.join(visible)}'"
