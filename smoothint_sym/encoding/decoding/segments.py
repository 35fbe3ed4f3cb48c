"""The stretches of each parity class on which S is monotone, proved for all N."""

import operator
from dataclasses import dataclass, replace
from functools import lru_cache, reduce

from smoothint_sym import limits
from smoothint_sym.deadline import cached_proof
from smoothint_sym.encoding.decoding.centred_sums import class_limit, height
from smoothint_sym.encoding.decoding.search import first_reaching
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.real import Real
from smoothint_sym.prover.expression import Expression, Series
from smoothint_sym.prover.runs import Run, sign_runs
from smoothint_sym.series.family import Family


@dataclass(frozen=True)
class Segment:
    """S(N + 2) - S(N) has the sign ``direction`` at N = first, first + 2, …, last.

    ``last`` is None for an endless segment.
    """

    first: int
    last: int | None
    direction: int

    @property
    def count(self) -> int | None:
        return None if self.last is None else max(0, (self.last - self.first) // 2 + 1)

    def within(self, first: int, last: int | None) -> "Segment":
        """The part from ``first`` to ``last``, which may be empty."""
        first = max(self.first, first + (first - self.first) % 2)
        if last is None or (self.last is not None and self.last < last):
            return replace(self, first=first)
        return replace(self, first=first, last=last - (last - self.first) % 2)


@lru_cache(maxsize=256)
def segments(family: Family, n_max: int | None = None) -> tuple[Segment, ...]:
    """Segments that hold each N from 1 to n_max once: the odd class first, each in order of N.

    >>> from smoothint_sym.series.family import family
    >>> [(part.first, part.last, part.direction) for part in segments(family("paper"))]
    [(1, None, 1), (2, None, -1)]
    """
    step = rise_between(family, 0, 2)
    return tuple(
        Segment(run.first, run.last, run.sign or 0)
        for first in (1, 2)
        for run in runs_up_to(step, first, n_max)
    )


def rise_between(family: Family, low: int, high: int) -> Expression:
    """S(N + high) - S(N + low) for low < high, as a sum of terms, which does not cancel."""
    return reduce(operator.add, (Series("a", family, k) for k in range(low + 1, high + 1)))


def runs_up_to(expression: Expression, first: int, last: int | None) -> list[Run]:
    """The sign runs at N = first, first + 2, …. One proof for all N serves every ``last``."""
    if last is None:
        return list(_endless_runs(expression, first))
    whole = _shared_runs(expression, first) or sign_runs(expression, first % 2, first, last)
    last -= (last - first) % 2
    return [
        replace(run, last=last if run.last is None else min(run.last, last))
        for run in whole
        if run.first <= last
    ]


@cached_proof(maxsize=512)
def _endless_runs(expression: Expression, first: int) -> tuple[Run, ...]:
    return sign_runs(expression, first % 2, first)


@lru_cache(maxsize=512)
def _shared_runs(expression: Expression, first: int) -> tuple[Run, ...] | None:
    """None sends a finite range to a proof of its own, so a timeout kept here decides nothing."""
    try:
        return _endless_runs(expression, first)
    except UndecidedError:
        return None


def crossing(
    family: Family,
    segment: Segment,
    level: Real,
    *,
    strictly: bool = False,
    extra: int = limits.MAX_EXTRA_BITS,
) -> int | None:
    """The first N of a segment whose height has reached ``level``, or passed it if strictly.

    None proves there is none. A constant segment counts as rising.
    """

    def beyond(number: Real) -> Real:
        return level - number if segment.direction < 0 else number - level

    last = segment.last if segment.direction else segment.first
    if last is None:
        limit = class_limit(family, segment.first % 2)
        if limit is not None and beyond(limit).sign(extra=extra) <= 0:
            return None
    return first_reaching(
        lambda n: beyond(height(family, n)), segment.first, last, 2, strictly=strictly, extra=extra
    )


def around(segment: Segment, reached: int | None) -> list[int]:
    """The N on either side of a crossing: the nearest of the segment is among them.

    The list is empty where an endless segment comes ever nearer.
    """
    if segment.direction == 0:
        return [segment.first]
    if reached is None:
        return [] if segment.last is None else [segment.last]
    return [n for n in (reached - 2, reached) if n >= segment.first]
