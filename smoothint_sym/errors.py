"""The errors this package raises. Each message is one line that names the cause."""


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


def quoted(text: object, width: int = 60) -> str:
    """A user's text, made short and printable for a one-line message."""
    shown = str(text)
    if len(shown) > width:
        shown = shown[: width - 3] + "..."
    visible = (c if c.isprintable() else " " if c.isspace() else ascii(c)[1:-1] for c in shown)
    return f"'{''.join(visible)}'"
