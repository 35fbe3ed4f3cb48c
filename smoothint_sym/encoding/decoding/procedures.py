"""The paper's own ways to recover N, as it defines them."""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import product
from typing import Any

from sympy import Expr, S

from smoothint_sym.encoding.decoding.centred_sums import height, level, rise
from smoothint_sym.encoding.decoding.decoder import first_candidate, matching
from smoothint_sym.encoding.decoding.observed import Observation
from smoothint_sym.encoding.decoding.segments import Segment, runs_by_class
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.residue_classes import class_step
from smoothint_sym.errors import SmoothintError
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family

MAX_SPLINE_KNOTS = 10_000
_SAME_ROOT = 1e-9
_MAX_KNOT = 10**6  # beyond, float64 does not resolve ``_SAME_ROOT``


def threshold_rule(
    code: IntegralMap, epsilon: Expr, local_minimum: bool = True, n_max: int | None = None
) -> int | None:
    """§5.1: the least k with |I(k)| < ε at which |I| has a local minimum, if that is asked for."""
    near_zero = Observation(S.Zero, epsilon)
    if not local_minimum:
        return first_candidate(code, near_zero, n_max)
    small = matching(code, near_zero, n_max)
    shared = _shared(local_minima(code.family, n_max), small)
    return min((part.first for part in shared), default=None)


def local_minima(family: Family, n_max: int | None = None) -> list[Segment]:
    """The k where |S(k)| is at most its neighbours, of which the first index has only one."""
    first, step = family.first_index, class_step(family)
    growth = abs(Series("S", family, 1)) - abs(Series("S", family))
    runs = runs_by_class(family, growth, n_max)
    before_rise = [Segment(run.first, run.last, 0, step) for run in runs if run.sign != -1]
    after_fall = [
        Segment(run.first + 1, None if run.last is None else run.last + 1, 0, step)
        for run in runs
        if run.sign != 1
    ]
    shared = _shared(before_rise, [Segment(first, first, 0, step), *after_fall])
    return sorted(shared, key=lambda part: part.first)


def _shared(some: Iterable[Segment], others: Iterable[Segment]) -> list[Segment]:
    alike = ((x, y) for x, y in product(some, others) if x.shares_class(y))
    return [part for x, y in alike if (part := x.within(y.first, y.last)).count != 0]


def table_lookup(code: IntegralMap, seen: Observation, n_max: int | None) -> int | None:
    """§7.4: the least N with |I(N) - value| < ε, found without building the table."""
    return first_candidate(code, seen, n_max)


def binary_search(code: IntegralMap, seen: Observation, n_max: int) -> int | None:
    """§6: bisect the table, in order of N, for the first entry within ε of the value."""
    direction = table_direction(code.family, n_max)
    near, far = (level(code, seen.value + k * direction * seen.tolerance) for k in (-1, 1))

    def side(n: int) -> int:
        return direction * (height(code.family, n) - near).sign(extra=seen.extra_bits)

    found = bisected(lambda n: side(n) > 0, n_max, code.family.first_index)
    if found is None or (far - height(code.family, found)).sign(extra=seen.extra_bits) != direction:
        return None
    return found


def table_direction(family: Family, n_max: int) -> int:
    """The way a binary search takes the table to run: from its first entry to its last."""
    return rise(family, family.first_index, n_max).sign() or 1


def bisected(has_passed: Callable[[int], bool], n_max: int, first: int = 1) -> int | None:
    """``bisect.bisect_left`` on the rows first..n_max, which may be more than a list can index."""
    low, high = first - 1, n_max
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if has_passed(middle + 1) else (middle + 1, high)
    return low + 1 if low < n_max else None


def spline_inversion(code: IntegralMap, value: Expr, n_max: int) -> tuple[float, ...]:
    """§6: every x up to n_max where the cubic spline through the table equals the value."""
    spline, target = _spline(code.family, n_max), float(level(code, value))
    if not abs(target) < 1e305:
        return ()
    roots: list[float] = []
    # SciPy gives nan after a constant piece, and a root at a knot may come from both sides.
    for root in sorted(x for x in spline.solve(target, extrapolate=False) if not math.isnan(x)):
        if not roots or root - roots[-1] > _SAME_ROOT:
            roots.append(float(root))
    return tuple(roots)


@lru_cache(maxsize=8)
def _spline(family: Family, n_max: int) -> Any:
    """SciPy's not-a-knot spline of the heights, which float64 resolves better than I itself."""
    first = family.first_index
    if not first < n_max < first + MAX_SPLINE_KNOTS:
        raise SmoothintError(
            f"a spline needs n_max from {first + 1} to {first + MAX_SPLINE_KNOTS - 1}"
        )
    if n_max > _MAX_KNOT:
        raise SmoothintError("a spline in float64 needs n_max of at most 10^6")
    knots = range(first, n_max + 1)
    heights = [height(family, n) for n in knots]
    table = [float(x) for x in heights]
    largest = max(map(abs, table))
    if largest > 1e300 or (largest < 1e-290 and any(x.sign() for x in heights)):
        raise SmoothintError("the table is outside the range of float64, which the spline uses")
    from scipy.interpolate import CubicSpline

    return CubicSpline(knots, table)
