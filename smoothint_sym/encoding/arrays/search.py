"""Where each value falls among the codes of one monotone stretch."""

from typing import NamedTuple

import numpy as np

from smoothint_sym.encoding.arrays.arguments import Floats, Integers
from smoothint_sym.encoding.arrays.integral import integrals
from smoothint_sym.encoding.integral_map import IntegralMap

_MAX_TABLE = 2048
_SECANT_ROUNDS = 16  # then bisection alone, which always ends


class MonotoneRun(NamedTuple):
    """direction·I(N) never falls along N = first + step·k, for the positions 0 <= k < size."""

    first: int
    size: int
    direction: int
    step: int

    def at(self, positions: Integers) -> Integers:
        return self.first + self.step * positions


def positions_of(code: IntegralMap, stretch: MonotoneRun, values: Floats) -> Integers:
    """k with the value from the float64 code at k to before that at k + 1; -1 before them all."""
    if not stretch.direction:  # the first two codes of a constant stretch show the tie
        return np.zeros(values.size, np.int64)
    head = min(stretch.size - 1, _MAX_TABLE, 1 + values.size // 4)
    knots = np.append(np.arange(head), stretch.size - 1)
    heights = np.maximum.accumulate(stretch.direction * integrals(code, stretch.at(knots)))
    targets = stretch.direction * values
    after = heights.searchsorted(targets, "right")
    positions = np.append(-1, knots)[after]
    if head and knots[-1] - knots[-2] > 1:
        inside = np.flatnonzero(after == head)
        positions[inside] = _narrowed(code, stretch, targets[inside], head - 1)
    return positions


def _narrowed(code: IntegralMap, stretch: MonotoneRun, targets: Floats, start: int) -> Integers:
    """Shrink each bracket to neighbours: by its logarithm, then by secants, then by halves."""
    result, pending = np.empty(targets.size, np.int64), np.arange(targets.size)
    low, high = np.full(targets.size, start), np.full(targets.size, stretch.size - 1)
    probe, miss, stride = low, np.full(targets.size, np.nan), np.full(targets.size, np.nan)
    rounds = 0
    while pending.size:
        if rounds >= _SECANT_ROUNDS:
            stride[:] = np.nan
        chosen = _next_probe(low, high, probe, stride)
        found = stretch.direction * integrals(code, stretch.at(chosen)) - targets
        stride = found * ((chosen - probe) / (miss - found))
        low, high = np.where(found <= 0, chosen, low), np.where(found <= 0, high, chosen)
        probe, miss, rounds = chosen, found, rounds + 1
        result[pending] = low
        if not (is_open := high - low > 1).all():
            pending, low, high, probe = (a[is_open] for a in (pending, low, high, probe))
            targets, miss, stride = (a[is_open] for a in (targets, miss, stride))
    return result


def _next_probe(low: Integers, high: Integers, probe: Integers, stride: Floats) -> Integers:
    is_inside = (stride >= low - probe - 1) & (stride <= high - probe + 1)
    secant = probe + np.rint(np.where(is_inside, stride, 0)).astype(np.int64)
    chosen = np.where(is_inside, secant, low + (high - low) // 2)
    geometric = np.sqrt((low + 1.0) * high).astype(np.int64)
    return np.clip(np.where(high // 2 > low, geometric, chosen), low + 1, high - 1)
