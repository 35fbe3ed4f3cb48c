"""The nearest N for any family: the codes on either side in each stretch, then the best of them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from smoothint_sym.encoding.arrays.arguments import LAST_INDEX, Flags, Floats, Integers
from smoothint_sym.encoding.arrays.integral import integrals
from smoothint_sym.encoding.arrays.piecewise import TINY, piecewise_of
from smoothint_sym.encoding.arrays.search import MonotoneRun, positions_of
from smoothint_sym.encoding.arrays.taylor_cells import BITS, enclosed, split
from smoothint_sym.encoding.arrays.tie_break import preferences
from smoothint_sym.encoding.decoding.centred_sums import class_limit, origin
from smoothint_sym.encoding.decoding.segments import Segment, segments
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.real import Real

_HUGE = 2.0**1020  # below this, a code or a distance that overflows is never the nearest

_Pair = tuple[float, float]  # a number as the sum of two floats


@dataclass(frozen=True)
class Codebook:
    """All codes of a family, as monotone runs in which the nearest one can be sought."""

    code: IntegralMap
    stretches: tuple[MonotoneRun, ...]
    beyond: tuple[tuple[_Pair, _Pair], ...]  # the intervals that hold the codes past int64
    bounds: tuple[float, float]  # clear of every code

    def nearest(self, values: Floats, resolution: Floats) -> tuple[Integers, Flags]:
        """The nearest N, and where it is proved and no other code is within the resolution."""
        # Outside the codes the answer does not depend on the distance, so keep that moderate.
        moved = np.clip(values, *self.bounds)
        resolution, values = np.where(moved == values, resolution, 0.0), moved
        ns, lower, upper, crowd = self._candidates(values, resolution)
        reach = upper.min(axis=0)
        is_clear = (crowd < 2) & (reach < _HUGE) & (np.abs(values) < _HUGE)
        for ends in self.beyond:
            is_clear &= _distance_to(ends, values) > np.maximum(reach, resolution)
        best, is_tied = self._winners(ns, (lower <= reach) & is_clear, values)
        return best, is_clear & ~is_tied

    def intervals_after(self, n: int) -> Floats:
        """Rows (low, high), each end within 2 ulp, that hold the codes of every N above n."""
        rows = [(low, high) for (low, _), (high, _) in self.beyond]
        for stretch in self.stretches:
            if (start := max(0, (n - stretch.first) // stretch.step + 1)) < stretch.size:
                ends = integrals(self.code, stretch.at(np.array([start, stretch.size - 1])))
                rows.append((ends.min(), ends.max()))
        return np.array(rows).reshape(-1, 2)

    def _candidates(
        self, values: Floats, resolution: Floats
    ) -> tuple[Integers, Floats, Floats, Integers]:
        """Rows of N with bounds on their distances, and how many codes may be within resolution."""
        rows, crowd = [], np.zeros(values.size, np.int64)
        for stretch in self.stretches:
            before = positions_of(self.code, stretch, values)
            for positions, outward in ((before, -1), (before + 1, 1)):
                lower, upper = self._distances(stretch, positions, values)
                rows.append((stretch.at(positions), lower, upper))
                # A float64 code can be on the wrong side of a value only if it is this close.
                # The next one outward then either is close too, or is not the nearest.
                close = np.flatnonzero(lower <= resolution)
                next_lower, _ = self._distances(stretch, positions[close] + outward, values[close])
                crowd[close] += 1 + (next_lower <= resolution[close])
        ns, lowers, uppers = map(np.array, zip(*rows, strict=True))
        return ns, lowers, uppers, crowd

    def _distances(
        self, stretch: MonotoneRun, positions: Integers, values: Floats
    ) -> tuple[Floats, Floats]:
        """Bounds on |I(N) - value|; inf for a position outside the stretch."""
        lower, upper = np.full((2, values.size), np.inf)
        inside = np.flatnonzero((positions >= 0) & (positions < stretch.size))
        if inside.size:
            ns = stretch.at(positions[inside])
            distances, errors = piecewise_of(self.code).distances(ns, values[inside])
            lower[inside], upper[inside] = distances - 2 * errors, distances + 2 * errors
        return lower, upper

    def _winners(self, ns: Integers, contends: Flags, values: Floats) -> tuple[Integers, Flags]:
        best, is_tied = np.full(values.size, -1), np.zeros(values.size, np.bool_)
        for rivals, is_in in zip(ns, contends, strict=True):
            duels = np.flatnonzero(is_in & (best >= 0))
            best = np.where(is_in & (best < 0), rivals, best)
            if duels.size:
                outcome = preferences(self.code, best[duels], rivals[duels], values[duels])
                best[duels] = np.where(outcome > 0, rivals[duels], best[duels])
                is_tied[duels] = (outcome == 0) | (is_tied[duels] & (outcome < 0))
        return best, is_tied


def _distance_to(ends: tuple[_Pair, _Pair], values: Floats) -> Floats:
    """A lower bound on the distance to an interval, negative inside it."""
    (low, low_rest), (high, high_rest) = ends
    distance = np.maximum(low - values + low_rest, values - high - high_rest)
    return distance * (1 - 2.0**-50) - np.abs(values) * 2.0**-95 - 2 * TINY


@lru_cache(maxsize=64)
def codebook_of(code: IntegralMap, n_max: int | None) -> Codebook:
    stretches, beyond = [], []
    for segment in segments(code.family, n_max):
        if size := segment.within(None, LAST_INDEX).count:
            stretches.append(MonotoneRun(segment.first, size, segment.direction, segment.step))
        if (rest := segment.within(LAST_INDEX + 1, None)).count != 0:
            beyond.append(_interval(code, rest))
    ends = np.array([n for s in stretches for n in (s.first, s.first + s.step * (s.size - 1))])
    codes = [*integrals(code, ends), *(high for pairs in beyond for high, _ in pairs)]
    low, high = min(codes), max(codes)
    bounds = (low - abs(low) - 2.0**-1000, high + abs(high) + 2.0**-1000)
    return Codebook(code, tuple(stretches), tuple(beyond), bounds)


def _interval(code: IntegralMap, segment: Segment) -> tuple[_Pair, _Pair]:
    """The least and the greatest code of a segment, or its limit where it is endless."""
    end: Real | None = code.integral(segment.first if segment.last is None else segment.last)
    if segment.last is None and segment.direction:
        limit = class_limit(code.family, segment.first)
        end = None if limit is None else (limit + origin(code.family)) * code.scale
    with working_precision(BITS):
        start = split(enclosed(code.integral(segment.first)))
        stop = (segment.direction * np.inf, 0.0) if end is None else split(enclosed(end))
    return min(start, stop), max(start, stop)
