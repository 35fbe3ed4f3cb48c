"""The stretches of each residue class on which S is monotone, proved for all N."""

from dataclasses import dataclass, replace
from functools import lru_cache

from smoothint_sym import limits
from smoothint_sym.deadline import Deadline, cached_proof
from smoothint_sym.encoding.decoding.centred_sums import class_limit, height
from smoothint_sym.encoding.decoding.search import first_reaching
from smoothint_sym.encoding.residue_classes import class_step, has_free_wave
from smoothint_sym.errors import UndecidedError, suppress_undecided
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.real import Real
from smoothint_sym.language.expression import Expression, Sum
from smoothint_sym.prover.eventual import Asymptote
from smoothint_sym.prover.runs import sign_runs
from smoothint_sym.prover.scan import Run
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family

MAX_SCANNED = 50_000  # N whose signs are found one by one, under a wave without a period


class NotMonotone(UndecidedError):
    """The sums could not be cut into finitely many monotone segments."""


@dataclass(frozen=True)
class Segment:
    """S(N + step) - S(N) has the sign ``direction`` at N = first, first + step, …, last.

    ``last`` is None for an endless segment.
    """

    first: int
    last: int | None
    direction: int
    step: int = 2

    @property
    def count(self) -> int | None:
        return None if self.last is None else max(0, (self.last - self.first) // self.step + 1)

    def within(self, first: int | None, last: int | None) -> "Segment":
        """The part from ``first`` to ``last``, which may be empty. None leaves an end as it is."""
        start = self.first
        if first is not None and first > start:
            start = first + (start - first) % self.step
        if last is None or (self.last is not None and self.last < last):
            return replace(self, first=start)
        return replace(self, first=start, last=last - (last - start) % self.step)

    def shares_class(self, other: "Segment") -> bool:
        return (self.first - other.first) % self.step == 0


@lru_cache(maxsize=256)
def segments(family: Family, n_max: int | None = None) -> tuple[Segment, ...]:
    """Segments that hold each N from the first index to n_max once, class by class.

    >>> from smoothint_sym.series.family import family
    >>> [(part.first, part.last, part.direction) for part in segments(family("paper"))]
    [(1, None, 1), (2, None, -1)]
    """
    step, most = class_step(family), family.first_index + MAX_SCANNED - 1
    rise = rise_between(family, 0, step)
    with suppress_undecided() as attempt:
        if n_max is not None and n_max > most and has_free_wave(family):
            runs_by_class(family, rise, None)  # so long a range needs the proof for all N
        runs = runs_by_class(family, rise, n_max)
        return tuple(Segment(run.first, run.last, run.sign or 0, step) for run in runs)
    remedy = (
        f": give n_max up to {most}" if has_free_wave(family) else ": give n_max" * (n_max is None)
    )
    raise NotMonotone(
        f"the sums are not proved monotone on residue classes of N ({attempt.error}){remedy}"
    )


def rise_between(family: Family, low: int, high: int) -> Expression:
    """S(N + high) - S(N + low) for low < high, as a sum of terms, which does not cancel."""
    return Sum(tuple(Series("a", family, k) for k in range(low + 1, high + 1)))


def runs_by_class(family: Family, expression: Expression, n_max: int | None) -> list[Run]:
    """The sign runs from the family's first index on, one residue class after the other."""
    step = class_step(family)
    firsts = range(family.first_index, family.first_index + step)
    return [run for first in firsts for run in runs_up_to(expression, first, n_max, step)]


def runs_up_to(expression: Expression, first: int, last: int | None, step: int) -> list[Run]:
    """The sign runs at N = first, first + step, …. One proof for all N serves every ``last``."""
    if last is None:
        return list(_endless_runs(expression, first, step))
    whole = _shared_runs(expression, first, step)
    last -= (last - first) % step
    return [
        replace(run, last=last if run.last is None else min(run.last, last))
        for run in whole or sign_runs(expression, first % step, first, last, step)
        if run.first <= last
    ]


@cached_proof(maxsize=512)
def _endless_runs(expression: Expression, first: int, step: int) -> tuple[Run, ...]:
    if any(isinstance(x, Series) and has_free_wave(x.family) for x in expression.walk()):
        with LOCK, Deadline().enforced():  # fails at once, where the runs would be sought far
            Asymptote(expression, first % step, step, {}).eventually(first, by_difference=False)
    return sign_runs(expression, first % step, first, None, step)


@lru_cache(maxsize=512)
def _shared_runs(expression: Expression, first: int, step: int) -> tuple[Run, ...] | None:
    """The sign runs for all N, or None if they were not proved.

    A finite range then gets a proof of its own, so a timeout that is kept here decides nothing.
    """
    try:
        return _endless_runs(expression, first, step)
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
        limit = class_limit(family, segment.first)
        if limit is not None and beyond(limit).sign(extra=extra) <= 0:
            return None
    return first_reaching(
        lambda n: beyond(height(family, n)),
        segment.first,
        last,
        segment.step,
        strictly=strictly,
        extra=extra,
    )


def around(segment: Segment, reached: int | None) -> list[int]:
    """The N on either side of a crossing: the nearest of the segment is among them.

    The list is empty where an endless segment comes ever nearer.
    """
    if segment.direction == 0:
        return [segment.first]
    if reached is None:
        return [] if segment.last is None else [segment.last]
    return [n for n in (reached - segment.step, reached) if n >= segment.first]
