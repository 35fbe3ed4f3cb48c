"""A figure as the bytes of a file, the same on every run."""

import io
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

_UNDATED = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_DOTS_PER_INCH = 200
_SETTINGS_LOCK = threading.RLock()


@contextmanager
def default_style() -> Iterator[None]:
    """matplotlib's defaults, whatever the caller's settings are; those come back afterwards."""
    with _SETTINGS_LOCK, matplotlib.style.context(["default", {"svg.hashsalt": "smoothint"}]):
        yield


def rendered(draw: Callable[[], Axes], format: str) -> bytes:
    image = io.BytesIO()
    with default_style():
        figure = draw().figure
        assert isinstance(figure, Figure)
        figure.savefig(image, format=format, dpi=_DOTS_PER_INCH, metadata=_UNDATED[format])
    return image.getvalue()
