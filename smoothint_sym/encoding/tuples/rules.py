"""The threshold rule of §10.2: the least tuple with |I| < ε, in either order."""

import math

import sympy
from sympy import Expr

from smoothint_sym.encoding.tuples.coefficients import Point
from smoothint_sym.encoding.tuples.grid import point_of
from smoothint_sym.encoding.tuples.matches import Matches
from smoothint_sym.encoding.tuples.separable import Separable
from smoothint_sym.errors import SmoothintError
from smoothint_sym.numeric import exact
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.prover.series_nodes import Series

MAX_MARKED = 10**8


def first_on_last_axis(coefficients: Separable, level: Expr) -> Point | None:
    """The first tuple with |sum| < level that leaves its first index only on the last axis."""
    *leading, last = coefficients.families
    start = sympy.Mul(*(exact.coefficient(family, family.first_index) for family in leading))
    found = first_exception(abs(Series("S", last) * start) - level, (0, 1), last.first_index)
    return None if found is None else (*coefficients.firsts[:-1], found)


def check_marked(shape: Point) -> None:
    if math.prod(shape) > MAX_MARKED:
        raise SmoothintError(f"the coordinate-wise rule takes at most {MAX_MARKED} tuples")


def minimal(found: Matches) -> tuple[Point, ...]:
    """The matches that have no other match below them in every coordinate."""
    import numpy as np

    marked, order = np.zeros(math.prod(found.shape), bool), np.array(found.order)
    for base, start, stop, extra in found.rows:
        marked[base + order[start:stop]] = marked[list(extra)] = True
    axes = [axis for axis, size in enumerate(found.shape) if size > 1]
    grid = covered = marked.reshape([found.shape[axis] for axis in axes])
    for axis in range(grid.ndim):
        covered = np.logical_or.accumulate(covered, axis)
    for axis in range(grid.ndim):
        grid.swapaxes(0, axis)[1:] &= ~covered.swapaxes(0, axis)[:-1]
    return tuple(
        point_of(number, found.shape, found.firsts) for number in np.flatnonzero(marked).tolist()
    )
