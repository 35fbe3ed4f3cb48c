"""The float64 table of I(m) and δ√(2π)·aₘ that the array functions look up."""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from flint import arb

from smoothint_sym.asymptotics.coefficients import enclosure
from smoothint_sym.asymptotics.expansion import Expansion
from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.encoding.arrays.arguments import Floats, Integers
from smoothint_sym.encoding.arrays.integral import integral_array
from smoothint_sym.encoding.arrays.taylor_cells import split
from smoothint_sym.encoding.extension.steps import Ramp, Sigmoid, Step
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.majorants import growth_rate, largest_scale
from smoothint_sym.encoding.residue_classes import class_expansions, coefficient_ball
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import ball, log2_size, working_precision
from smoothint_sym.exact.whole import ceiling_of
from smoothint_sym.series.family import Family

MAX_REACH = 2000
_NEGLIGIBLE_BITS = 60
_SPIKE_TERMS = 4096


class FloatTable(NamedTuple):
    """Entry i is for m = first + i: zero before the first index, nan beyond the type's range."""

    first: int
    integrals: Floats
    rises: Floats


@lru_cache(maxsize=8)
def table_of(code: IntegralMap, first: int, last: int, bits: int) -> FloatTable:
    start = code.family.first_index
    ms = np.maximum(np.arange(first - 1, last + 1), start - 1)
    integrals = integral_array(code, ms)
    with np.errstate(all="ignore"):
        # Each entry comes from the route in which less cancels.
        summed, sizes = _rises(code, np.maximum(ms[1:], start))
        is_better = (ms[1:] >= start) & (sizes <= np.abs(integrals[1:]) + np.abs(integrals[:-1]))
        rises = np.where(is_better, summed, np.diff(integrals))
        columns = (column.astype(f"float{bits}") for column in (integrals[1:], rises))
        return FloatTable(
            first, *(np.where(np.isfinite(column), column, np.nan) for column in columns)
        )


def _rises(code: IntegralMap, ns: Integers) -> tuple[Floats, Floats]:
    """δ√(2π)·aₙ, and the sum of the sizes of the parts from which it was added."""
    total, sizes = np.zeros(ns.size), np.zeros(ns.size)
    classes, is_left = class_expansions(code.family), np.ones(ns.size, np.bool_)
    with working_precision(256):
        scale = ball(code.scale)
        for residue, expansion in enumerate(classes):
            if not _is_elementary(expansion):
                continue
            is_member = (ns % len(classes) == residue) & (ns >= expansion.start)
            is_left &= ~is_member
            for c, growth, _ in expansion.terms:
                part, size = _power(float(enclosure(c) * scale), growth, ns[is_member])
                total[is_member] += part
                sizes[is_member] += size
    with working_precision(96):
        balls = (coefficient_ball(code.family, n) * scale for n in ns[is_left].tolist())
        found = np.array([(float(a), float(a.rad())) for a in balls]).reshape(-1, 2)
    total[is_left], sizes[is_left] = found[:, 0], found[:, 1] * 2.0**53
    return total, sizes


def _is_elementary(expansion: Expansion) -> bool:
    """Whether it is an exact sum of terms c·r^n·n^p, which NumPy evaluates."""
    return not expansion.errors and all(
        wave == FLAT and scale == Scale(scale.ratio, scale.power)
        for _, scale, wave in expansion.terms
    )


def _power(c: float, scale: Scale, ns: Integers) -> tuple[Floats, Floats]:
    """c·scale(n), and its size: inf where a factor underflows although the product does not."""
    n = ns.astype(np.float64)
    (r, r_rest), (p, p_rest) = split(ball(scale.ratio)), split(ball(scale.power))
    correction = np.exp(n * np.divide(r_rest, r) + p_rest * np.log(n))
    powers = r**n, n**p
    part = c * (powers[0] * powers[1] * correction)
    is_lost = (np.minimum(*powers) < 1e-300) & (np.maximum(*powers) * abs(c) > 1e6)
    return part, np.where(is_lost, np.inf, np.abs(part))


@lru_cache(maxsize=256)
def step_offsets(family: Family, step: Step) -> range:
    """The j for which bump ⌊N⌋ + j has a weight that float64 can tell from 0 and 1."""
    if isinstance(step, Ramp):
        return range(1, 1 + ceiling_of(step.width) + (not step.interpolates))
    assert isinstance(step, Sigmoid)
    k = float(step.sharpness)
    reach = _reach(family, lambda distance: step.bound(arb(k * distance), 1), k / 2)
    if reach is None:
        raise SmoothintError(f"over {MAX_REACH} bumps rise together: arrays need more sharpness")
    return range(1 - reach, reach + 1)


@lru_cache(maxsize=256)
def bump_offsets(code: IntegralMap) -> range:
    """The j for which bump ⌊t⌋ + j reaches t."""
    with working_precision(64):
        rate = 1 / ball(code.delta)
    reach = _reach(code.family, lambda distance: (-((rate * distance) ** 2) / 2).exp(), 1.0)
    if reach is None:
        raise SmoothintError(f"over {MAX_REACH} bumps reach one t: arrays need a smaller delta")
    return range(1 - reach, reach + 1)


def _reach(family: Family, fade: Callable[[int], arb], most_decay: float) -> int | None:
    """A distance at which ``fade`` has beaten any rise of the coefficients."""
    scales = [scale for a in class_expansions(family) for scale in a.bounds]
    with working_precision(64):
        order = max(
            (abs(float(ball(x.power))) + abs(float(ball(x.logs))) for x in scales), default=0.0
        )
        growth, leader = 0.0, largest_scale(family)
        if leader is not None and leader.rate.trend:
            rate = math.inf if leader.exponent else abs(float(ball(leader.ratio).log()))
            growth = min(rate, most_decay) if leader.trend < 0 else _growth(leader)
        spike = _spike(family)
        for distance in range(1, MAX_REACH // 2 + 1):
            rise = spike + growth * (distance + 1) + (order + 1) * math.log(distance + 1)
            if fade(distance) * arb(rise).exp() < 2.0**-_NEGLIGIBLE_BITS:
                return distance
    return None


def _growth(scale: Scale) -> float:
    """About the largest step in the logarithm of a scale that is at most exponential."""
    return abs(float(growth_rate(scale.rate, 3, 3)))


def _spike(family: Family) -> float:
    """The largest step in log|aₙ| before the expansion holds, as beside a pole."""
    classes, first = class_expansions(family), family.first_index
    if first >= 1 and all(map(_is_elementary, classes)):
        return 0.0
    stop = min(max(a.start for a in classes) + 2, first + _SPIKE_TERMS)
    balls = (coefficient_ball(family, n) for n in range(first, stop))
    sizes = [log2_size(a) for a in balls if abs(a) > 0]
    return max((abs(x - y) for x, y in pairwise(sizes)), default=0) * math.log(2)
