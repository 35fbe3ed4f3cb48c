"""The length of FLINT's power series."""

from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx


@contextmanager
def series_length(count: int) -> Iterator[None]:
    """FLINT cuts every series at one global length, which the lock on the precision guards too."""
    before, ctx.cap = ctx.cap, count
    try:
        yield
    finally:
        ctx.cap = before
