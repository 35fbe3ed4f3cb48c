"""The float64 table of I(m) and δ√(2π)·aₘ that the array functions look up."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import arb

from smoothint_sym.encoding.arrays.arguments import Floats, Integers
from smoothint_sym.encoding.arrays.integral import integral_array
from smoothint_sym.encoding.arrays.taylor_cells import split
from smoothint_sym.encoding.extension.steps import Ramp, Sigmoid, Step
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.whole import ceiling_of
from smoothint_sym.series.family import Family, on_parity
from smoothint_sym.series.power.kernel import kernel_of

MAX_REACH = 2000
_NEGLIGIBLE_BITS = 60


class Table(NamedTuple):
    """Entry i is for m = first + i: zero for m < 1, and nan beyond the range of the type."""

    first: int
    integrals: Floats
    rises: Floats


@lru_cache(maxsize=8)
def table_of(code: IntegralMap, first: int, last: int, bits: int) -> Table:
    ms = np.maximum(np.arange(first - 1, last + 1), 0)
    integrals = integral_array(code, ms)
    with np.errstate(all="ignore"):
        # Each entry comes from the route in which less cancels.
        summed, sizes = _rises(code, np.maximum(ms[1:], 1))
        is_better = (ms[1:] > 0) & (sizes <= np.abs(integrals[1:]) + np.abs(integrals[:-1]))
        rises = np.where(is_better, summed, np.diff(integrals))
        columns = (column.astype(f"float{bits}") for column in (integrals[1:], rises))
        return Table(first, *(np.where(np.isfinite(column), column, np.nan) for column in columns))


def _rises(code: IntegralMap, ns: Integers) -> tuple[Floats, Floats]:
    """δ√(2π)·aₙ term by term, and the sum of the terms' sizes."""
    total, sizes = np.zeros(ns.size), np.zeros(ns.size)
    for parity in (0, 1):
        is_member = ns % 2 == parity
        n = ns[is_member].astype(np.float64)
        for term in on_parity(code.family, parity):
            c = float(Real.of(term.c * code.scale))
            with working_precision(256):
                (z, z_rest), (s, s_rest) = split(ball(term.z)), split(ball(term.s))
            correction = np.exp(n * np.divide(z_rest, z) - s_rest * np.log(n))
            powers = z**n, n**-s
            part = c * (powers[0] * powers[1] * correction)
            # One factor may underflow although the product does not.
            is_lost = (np.minimum(*powers) < 1e-300) & (np.maximum(*powers) * abs(c) > 1e6)
            total[is_member] += part
            sizes[is_member] += np.where(is_lost, np.inf, np.abs(part))
    return total, sizes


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
    kernels = [kernel_of(term.z, term.s) for term in family.terms]
    order = max((abs(kernel.order) for kernel in kernels), default=0.0)
    growth = 0.0
    if kernels and (leader := kernels[-1]).growth:
        growth = leader.rate if leader.growth > 0 else min(leader.rate, most_decay)
    with working_precision(64):
        for distance in range(1, MAX_REACH // 2 + 1):
            rise = growth * (distance + 1) + (order + 1) * math.log(distance + 1)
            if fade(distance) * arb(rise).exp() < 2.0**-_NEGLIGIBLE_BITS:
                return distance
    return None
