"""Looking for a counterexample at the simplest points of a box."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import sympy

from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.prover.checker.result import Outcome
from smoothint_sym.prover.checker.verdict import verdict_on
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.problem import Problem, statement_at
from smoothint_sym.prover.regions.result import RegionResult
from smoothint_sym.prover.regions.verdict import refuted_at

_SAMPLES = tuple(
    map(sympy.Rational, ("2", "1/2", "-1", "3", "-1/2", "1/3", "0", "1", "-7/3", "3/2"))
)
_MAX_POINTS, _MAX_POINTS_ON_A_RANGE = 100, 12


def refuted_at_a_sample(
    problem: Problem, indices: range, deadline: Deadline
) -> RegionResult | None:
    """The refutation by a simple point at which the statement fails at one of these N."""
    count = _MAX_POINTS if len(indices) == 1 else _MAX_POINTS_ON_A_RANGE
    for point in itertools.islice(simple_points(problem.box), count if indices else 0):
        deadline.check()
        with suppress_undecided(SmoothintError):  # such as a point at which a side has no value
            statement = replace(statement_at(problem, point), first=indices[0], last=indices[-1])
            if (there := verdict_on(statement, deadline)).verdict == Outcome.REFUTED:
                return refuted_at(problem, point, there)
    return None


def simple_points(box: Box) -> Iterator[Box]:
    """The corners of a closed box, then points with short coordinates, the simplest first."""
    inner = box.simplest_point(inside=True).values
    rows = [[x for x in (*_SAMPLES, inner[name]) if box[name].holds(x)] for name in box.names]
    yield from box.corners() if box.is_closed else ()
    for reach in range(1, len(_SAMPLES) + 2):
        for places in itertools.product(*(range(min(reach, len(row))) for row in rows)):
            if max(places) == reach - 1:
                coordinates = (row[place] for row, place in zip(rows, places, strict=True))
                yield box.pinned(dict(zip(box.names, coordinates, strict=True)))
