"""Showing that the sums S(N) keep a distance from each other, at every point of a box.

From some n on the terms follow a pattern that puts the sums in a known order. Then only
neighbours in that order need a bound, and each earlier sum is compared with all later ones.
"""

from contextlib import suppress
from typing import NamedTuple

import sympy
from sympy import Expr

from smoothint_sym.encoding.regions.region import Region
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.printing import plain
from smoothint_sym.prover.checker.verdict import verdict_on
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.problem import member, statement_at
from smoothint_sym.prover.regions.verdict import Judge
from smoothint_sym.prover.regions.zeros import exact_zero, opposite_points
from smoothint_sym.prover.series_nodes import Series

Pair = tuple[int, int]

_MAX_EARLY = 64  # sums before the pattern, each of which needs a proof of its own


class Pattern(NamedTuple):
    """``statement`` at N speaks of the terms from N to N + ``reach``."""

    statement: str
    reach: int
    step: str  # the distance between two neighbours in the order, once the statement holds
    words: str


def _patterns(sign: str) -> list[Pattern]:
    now, following = f"{sign}(-1)^N*a(N)", f"{sign}(-1)^(N+1)*a(N+1)"
    inward, outward = f"{now} - ({following})", f"{following} - ({now})"
    return [
        Pattern(f"{sign}a(N) > 0", 0, f"{sign}a(N)", "have one sign"),
        Pattern(f"0 < {following} < {now}", 1, inward, "alternate and strictly shrink"),
        Pattern(f"0 < {now} < {following}", 1, outward, "alternate and strictly grow"),
    ]


class Collision(NamedTuple):
    """S(m) = S(n) somewhere on the segment between two points; at ``point``, if one is known."""

    pair: Pair
    between: tuple[Box, Box]
    point: Box | None

    @property
    def place(self) -> str:
        return f"at {self.point}" if self.point else "between ({}) and ({})".format(*self.between)


class Separation:
    """For the sums up to S(last); None is no end. Raises UndecidedError where a proof fails."""

    def __init__(self, region: Region, judge: Judge, last: int | None) -> None:
        self.region, self.judge, self.last = region, judge, last
        self.first = region.family.first_index
        self.pattern, self.start = self._found_pattern()

    def _found_pattern(self) -> tuple[Pattern | None, int]:
        """A pattern, with the n from which the terms follow it on the whole box."""
        problems, sample = {}, self.region.samples[0]
        for pattern in (*_patterns(""), *_patterns("-")):
            stop = None if self.last is None else self.last - pattern.reach
            if stop is None or stop > self.first:
                problem = self.region.problem(pattern.statement, self.first + 1, stop)
                if there := verdict_on(statement_at(problem, sample), self.judge.deadline, True):
                    problems[there.start, pattern] = problem
                    if there.start == self.first + 1:
                        break
        for (_, pattern), problem in sorted(problems.items())[:1]:
            found = self.judge.shared(2).least_start(problem)
            if found and found.start - self.first <= _MAX_EARLY:
                return pattern, found.start
        if self.last is None or self.last - self.first > _MAX_EARLY:
            raise UndecidedError(
                "the terms are not shown to have one sign, or to alternate with monotone sizes"
            )
        return None, self.last + 1

    def too_close(self, distance: Expr) -> Box | None:
        """A point where two sums are this close or closer; None if it is proved that none is."""
        bound, pattern, last = plain(distance), self.pattern, self.last
        claims = [
            (f"abs(S(N) - S({k})) > {bound}", k + 1, last)
            for k in range(self.first, self.start - 1)
        ]
        if distance == 0:
            claims = [(f"S(N) != S({start - 1})", start, last) for _, start, _ in claims]
        elif pattern and last is not None:
            claims.append((f"{pattern.step} > {bound}", self.start, last - pattern.reach))
            # The innermost odd and even sums are one term apart: the last or the first.
            claims += [(f"abs(a(N)) > {bound}", n, n) for n in (self.start, last)] * pattern.reach
        for claim in claims:
            search = self.judge.search(self.region.problem(*claim))
            if search.counterexample:
                return search.counterexample.point
            if search.left:
                raise UndecidedError(search.obstacle)
        return None


def collision_of(region: Region, pairs: list[Pair], points: list[Box]) -> Collision | None:
    """Two sums that change their order between two of the points must meet on the way."""
    found = None
    for m, n in pairs:

        def rise(point: Box, m: int = m, n: int = n) -> Expr:
            terms = Series("a", member(region.family, point))
            return sympy.Add(*map(terms.exact_at, range(m + 1, n + 1)))

        with suppress(UndecidedError):
            if n - m <= _MAX_EARLY and (ends := opposite_points(rise, points)):
                if (point := exact_zero(rise, region.box, *ends)) is not None:
                    return Collision((m, n), ends, point)
                found = found or Collision((m, n), ends, None)
    return found


def early_pairs(first: int, last: int | None) -> list[Pair]:
    """The pairs that most often collide."""
    stop = first + 7 if last is None else min(last, first + 7)
    return [(m, n) for n in range(first, stop + 1) for m in range(first, n)]
