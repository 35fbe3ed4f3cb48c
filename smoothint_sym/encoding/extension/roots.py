"""What a search for I(N) = value finds, before any rounding."""

from enum import StrEnum
from typing import NamedTuple

from smoothint_sym.exact.real import Real


class PreimageStatus(StrEnum):
    UNIQUE = "unique"  # exactly one N
    INTERVAL = "interval"  # the map is constant, and every N of the interval is a preimage
    UNRESOLVED = "unresolved"  # preimages here were neither separated nor excluded


class Root(NamedTuple):
    """``first`` and ``last`` are the same number for a unique root."""

    status: PreimageStatus
    segment: int
    first: Real
    last: Real
    slope: Real | None


def unique(segment: int, n: Real, slope: Real) -> Root:
    return Root(PreimageStatus.UNIQUE, segment, n, n, slope)
