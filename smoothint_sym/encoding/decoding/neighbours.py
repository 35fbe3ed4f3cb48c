"""The pairs of N whose sums are next to each other in value, described without listing them all.

A collision and the smallest gap both occur at such a pair.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import TypeAlias

from smoothint_sym.encoding.decoding.centred_sums import class_limit, height, rise
from smoothint_sym.encoding.decoding.search import BeyondLimit
from smoothint_sym.encoding.decoding.segments import (
    Segment,
    around,
    crossing,
    rise_between,
    runs_up_to,
    segments,
)
from smoothint_sym.errors import TimeLimitError, UndecidedError
from smoothint_sym.language.expression import Expression
from smoothint_sym.prover.scan import Run
from smoothint_sym.series.family import Family

MAX_WALK = 10_000  # values of one segment placed among another's one by one
_MAX_OFFSET_STEPS = 4
_MAX_SEGMENTS = 400  # every two are compared
_SHORT = 6
_PROOF_PAYS_FROM = 40
_MAX_BANDS = 16
_FAR = 2**20

Pair: TypeAlias = tuple[int, int]


@dataclass(frozen=True)
class Band:
    """The pairs (N, N + offset) for N = first, first + step, …, last. None of them collides."""

    first: int
    last: int | None
    offset: int
    step: int

    def runs(self, family: Family, expression: Expression) -> list[Run]:
        # Bands of one class share a proof, which starts at the family's first index.
        start = family.first_index + (self.first - family.first_index) % self.step
        whole = runs_up_to(expression, start, self.last, self.step)
        return [run for run in whole if run.last is None or run.last >= self.first]


def neighbours(family: Family, n_max: int | None) -> Iterator[Pair | Band]:
    """Pairs and bands that hold every two N <= n_max with no other sum between theirs.

    A constant segment gives only its first pair. Where a part cannot be described,
    UndecidedError is raised, but only after everything else has come out.
    """
    parts = segments(family, n_max)
    if len(parts) > _MAX_SEGMENTS:
        raise UndecidedError(f"the sums turn over {_MAX_SEGMENTS} times on their residue classes")
    failure: UndecidedError | None = None
    for part in parts:
        if part.direction == 0 and (n_max is None or part.first + part.step <= n_max):
            yield part.first, part.first + part.step
        elif part.count != 1:
            yield Band(part.first, _moved(part.last, -part.step), part.step, part.step)
    for one, other in combinations(parts, 2):
        try:
            yield from _between(family, one, other)
        except UndecidedError as error:
            if not isinstance(failure, TimeLimitError):  # more time might still find a collision
                failure = error
    if failure is not None:
        raise failure


def _between(family: Family, one: Segment, other: Segment) -> Iterator[Pair | Band]:
    one, other = (s if s.direction else s.within(s.first, s.first) for s in (one, other))
    one, other = sorted((one, other), key=_length)
    if _length(one) > _SHORT:
        choices = (_overlap(family, one, other), other), (_overlap(family, other, one), one)
        one, other = min(choices, key=lambda choice: _length(choice[0]))
    pending, bands = [one], 0
    while pending:
        part = pending.pop()
        found = None
        if _length(part) > _PROOF_PAYS_FROM and bands < _MAX_BANDS:
            found = _interleaved(family, part, other)
        if found is None:
            yield from _placed(family, part, other)
            continue
        stretch, offset = found
        bands += 1
        yield from (_band(stretch, k) for k in (offset - part.step, offset))
        if stretch.last is not None:
            pending.append(part.within(stretch.last + 1, None))
        pending.append(part.within(part.first, stretch.first - 1))


def _length(segment: Segment) -> int | float:
    return float("inf") if segment.count is None else segment.count


def _overlap(family: Family, segment: Segment, other: Segment) -> Segment:
    """The part of a segment within the other's range of values, and one more N at each end."""
    far = class_limit(family, other.first) if other.last is None else height(family, other.last)
    ends = [height(family, other.first), far]
    enters, leaves = ends if segment.direction == other.direction else ends[::-1]
    try:
        first = segment.first if enters is None else crossing(family, segment, enters)
        if first is None:
            return segment.within(segment.last, None if segment.count else segment.first - 1)
        last = None if leaves is None else crossing(family, segment, leaves)
    except BeyondLimit:
        return segment
    return segment.within(first - segment.step, last)


def _placed(family: Family, part: Segment, other: Segment) -> Iterator[Pair]:
    """Pair each N of ``part`` with the N of ``other`` whose sums lie next to its own."""
    is_too_long = _length(part) > MAX_WALK
    last = part.first + part.step * _SHORT if is_too_long or part.last is None else part.last
    indices, rest = range(part.first, last + 1, part.step), other
    # In this order, each search starts where the one before ended.
    for n in indices if part.direction * other.direction > 0 else reversed(indices):
        reached = crossing(family, rest, height(family, n))
        yield from ((min(m, n), max(m, n)) for m in around(other, reached))
        rest = rest if reached is None else other.within(reached, None)
    if is_too_long:
        raise UndecidedError(
            f"over {MAX_WALK} partial sums lie among others in no pattern that could be proved"
        )


def _interleaved(family: Family, part: Segment, other: Segment) -> tuple[Segment, int] | None:
    """A stretch of ``part`` and a k with S(N) strictly between S(N + k - step) and S(N + k)."""
    if part.direction != other.direction or part.shares_class(other):
        return None
    span = max(_FAR, part.first) if part.count is None else part.count - 2
    while (offset := _offset(family, probe := part.first + part.step * span, other)) is None:
        span //= 2
        if span < _PROOF_PAYS_FROM or part.last is None:
            return None
    stretch = part.within(other.first - offset + part.step, _moved(other.last, -offset))
    for k in (offset - part.step, offset):
        band, back = _band(stretch, k), min(k, 0)
        runs = band.runs(family, rise_between(family, 0, abs(k)))
        run = next(run for run in runs if run.last is None or run.last >= probe + back)
        if run.sign == 0:
            return None
        stretch = stretch.within(run.first - back, _moved(run.last, -back))
    return stretch, offset


def _offset(family: Family, n: int, other: Segment) -> int | None:
    """A small k for which the other segment passes S(n) between n + k - step and n + k."""
    reach = _MAX_OFFSET_STEPS * other.step + 1
    near = other.within(n - reach, n + reach)
    ahead = (near.first + k * near.step for k in range(near.count or 0))
    reached = next((m for m in ahead if rise(family, n, m).sign() == other.direction), None)
    return None if reached is None or reached == near.first else reached - n


def _band(stretch: Segment, offset: int) -> Band:
    back = min(offset, 0)
    return Band(stretch.first + back, _moved(stretch.last, back), abs(offset), stretch.step)


def _moved(end: int | None, shift: int) -> int | None:
    return None if end is None else end + shift
