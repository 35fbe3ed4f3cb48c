"""The probability that a decoder returns N, for N uniform up to M and noise uniform in (-ν, ν).

Each decoder returns N exactly when the noise lies in one interval, whose ends come from distances
between codes. So the probability is a sum of lengths, and nothing is sampled.
"""

import bisect
import math
from dataclasses import dataclass
from functools import cmp_to_key

import numpy as np

from smoothint_sym.encoding.arrays.arguments import Floats
from smoothint_sym.encoding.decoding.centred_sums import rise
from smoothint_sym.encoding.decoding.procedures import bisected, table_direction
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.output.plots import numbers


@dataclass(frozen=True)
class Chances:
    """For each N that a decoder can return, a row of two offsets from I(N), infinite if absent."""

    count: int  # of the N that are sent
    neighbours: Floats  # to the nearest code below, and above
    earlier: Floats  # the same among the smaller N
    probed: Floats  # to the farthest code that bisection must pass, and the nearest it must not

    def nearest(self, noise: Floats) -> Floats:
        below, above = self.neighbours.T[..., None]
        return self._within(below / 2, above / 2, noise)

    def lookup(self, noise: Floats) -> Floats:
        """With ε = 2ν, N itself always matches, and no earlier code may."""
        below, above = self.earlier.T[..., None]
        return self._within(below + 2 * noise, above - 2 * noise, noise)

    def binary_search(self, noise: Floats) -> Floats:
        """With ε = 2ν, bisection passes a row whose code is at least ε below the value."""
        passed, kept = self.probed.T[..., None]
        return self._within(passed + 2 * noise, kept + 2 * noise, noise)

    def _within(self, low: Floats, high: Floats, noise: Floats) -> Floats:
        lengths = np.maximum(0, np.minimum(high, noise) - np.maximum(low, -noise))
        return lengths.sum(axis=0) / (2 * noise * self.count)


def chances(code: IntegralMap, n_max: int) -> Chances:
    def compare(m: int, n: int) -> int:
        return rise(code.family, n, m).sign()

    in_order = cmp_to_key(compare)
    ranked: list[int] = []  # of equal codes only the first, which is the one a decoder returns
    earlier, codes = [], range(code.family.first_index, n_max + 1)
    for n in codes:
        place = bisect.bisect_left(ranked, in_order(n), key=in_order)
        if place == len(ranked) or compare(ranked[place], n):
            ranked.insert(place, n)
            earlier.append(_beside(code, ranked, place))
    neighbours = [_beside(code, ranked, place) for place in range(len(ranked))]
    probed = [_probed(code, n, n_max) for n in codes]
    return Chances(len(codes), np.array(neighbours), np.array(earlier), np.array(probed))


def _beside(code: IntegralMap, ranked: list[int], place: int) -> tuple[float, float]:
    n = ranked[place]
    below = _offset(code, n, ranked[place - 1]) if place else -math.inf
    return below, _offset(code, n, ranked[place + 1]) if place + 1 < len(ranked) else math.inf


def _probed(code: IntegralMap, n: int, n_max: int) -> tuple[float, float]:
    direction, passed, kept = table_direction(code.family, n_max), [-math.inf], [math.inf]

    def probe(row: int) -> bool:
        (kept if row >= n else passed).append(direction * _offset(code, n, row))
        return row >= n

    bisected(probe, n_max, code.family.first_index)
    return max(passed), min(kept)


def _offset(code: IntegralMap, start: int, end: int) -> float:
    """I(end) - I(start), accurate however close the two are."""
    distance = rise(code.family, start, end) * code.scale
    size = numbers.size_text(distance)
    numbers.require_drawable(numbers.exponents([size]), "a distance between two codes")
    return distance.sign() * float(size)
