"""Cutting a box into cells until each is proved, a counterexample is found, or time is up."""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from sympy import Expr

from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import (
    DisagreementError,
    SmoothintError,
    TimeLimitError,
    UndecidedError,
    suppress_undecided,
)
from smoothint_sym.exact.balls import LOCK, working_precision
from smoothint_sym.parallel import Progress, Workers, run_jobs
from smoothint_sym.prover.checker.verdict import verdict_on
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.cell import Argument, Cell, CellReport, first_cell
from smoothint_sym.prover.regions.cell_proof import CellProof
from smoothint_sym.prover.regions.domain import cut_at_gaps, defined_parts
from smoothint_sym.prover.regions.enclosure import BITS
from smoothint_sym.prover.regions.formulas import Opaque
from smoothint_sym.prover.regions.problem import Problem, error_at, statement_at
from smoothint_sym.prover.regions.translated_problem import translated
from smoothint_sym.prover.regions.zeros import exact_zero, opposite_points

_ROUND, _WIDE_ROUND = 8, 64  # cells looked at between two decisions: here, and on an executor
_POINT_SECONDS = 2.0
_FINEST, _FINEST_FAR = Fraction(1, 2**100), Fraction(1, 2**14)  # the least share of a side
_MAX_FRUITLESS = 100  # attempts in a row that are stopped at large N
_MAX_IMBALANCE = 8  # of the sides of a cell, each as a share of the box's
_LONG = 16
_REACHES = (2, 4, 8)  # of the further points near an open end or far out: see Box.corners
_EXPANSION_AGE = 3  # cuts after which a cell with a long obligation gets expansions of its own


class Counterexample(NamedTuple):
    """An index and a point of the box at which the statement fails."""

    n: int
    point: Box


class _Job(NamedTuple):
    problem: Problem
    cell: Cell
    seconds: float
    maps: bool
    search: float  # tells this search from others, which may have more time for a point


class _Answer(NamedTuple):
    report: CellReport
    found: list[Counterexample]
    undefined: tuple[Box, SmoothintError] | None = None  # a point at which it has no value


@dataclass
class Subdivision:
    """With ``resolution`` it draws a map: it goes on after a counterexample, down to that share."""

    problem: Problem
    deadline: Deadline
    executor: Workers = None
    progress: Progress | None = None
    resolution: Fraction | None = None
    proved: list[Box] = field(default_factory=list)
    refuted: list[Box] = field(default_factory=list)  # it fails at every point of these
    left_out: list[Box] = field(default_factory=list)  # a side has no value on these
    left: list[CellReport] = field(default_factory=list)
    counterexample: Counterexample | None = None
    undefined_at: Box | None = None
    settled_from: int | None = None
    obstacle: str = ""
    arguments: list[Argument] = field(default_factory=list)
    has_enclosures: bool = False

    def run(self) -> "Subdivision":
        # The whole box is what is left if the time ends before it is cut.
        waiting = [CellReport(first_cell(self.problem, self.problem.box))]
        attempts = fruitless = 0
        maps, end = self.resolution is not None, time.monotonic() + self.deadline.seconds
        try:
            waiting = [CellReport(first_cell(self.problem, box)) for box in self._parts()]
            while waiting and (maps or not self.counterexample) and fruitless < _MAX_FRUITLESS:
                self.deadline.check()
                chosen = self._next_round(waiting)
                jobs = [
                    _Job(self.problem, x.cell, end - time.monotonic(), maps, end) for x in chosen
                ]
                # A first attempt often ends the search, and then no worker has to start.
                with self.deadline.enforced():
                    answers = run_jobs(_attempt, jobs, self.executor if attempts > _ROUND else None)
                waiting = [x for x in waiting if not any(x is y for y in chosen)]
                self._note_failures(answers)
                for report, _, _ in answers:
                    fruitless = fruitless + 1 if report.is_far and not maps else 0
                    waiting += self._children(report)
                attempts += len(jobs)
                if self.progress:
                    self.progress(attempts, attempts + len(waiting))
        except TimeLimitError as error:
            self.obstacle = str(error)
        self.left += waiting
        if reasons := [x for x in self.left if x.obstacle]:
            main = max(reasons, key=lambda x: x.cell.box.share_of(self.problem.box)).obstacle
            self.obstacle = f"{main}, and {self.obstacle}" if self.obstacle else main
        return self

    def _parts(self) -> list[Box]:
        """The parts to begin with. Those where a formula has a gap are searched at once."""
        kept = [self.problem.box]
        with self.deadline.enforced():
            if self.problem.where_defined:
                kept, self.left_out = defined_parts(self.problem)
            parts = [cut_at_gaps(self.problem, box) for box in kept]
        if not kept:
            raise SmoothintError("the statement has no value, whatever its names stand for")
        left = [face for _, gaps in parts for face in gaps if not self._searched_apart(face)]
        return [box for ordinary, _ in parts for box in ordinary] + left

    def _searched_apart(self, face: Box) -> bool:
        """Search a face as a problem of its own, for which the statement is read anew."""
        with suppress_undecided(SmoothintError):
            found = Subdivision(replace(self.problem, box=face), self.deadline.share(2)).run()
            self.counterexample = self.counterexample or found.counterexample
            if found.counterexample or found.left:
                return False
            self.proved += found.proved
            self.left_out += found.left_out
            self._note_proofs(found)
            return True
        return False

    def _next_round(self, waiting: list[CellReport]) -> list[CellReport]:
        """The largest cells, to prove much, and those nearest to failing, to refute soon."""
        largest = sorted(waiting, key=lambda x: x.cell.depth)
        if self.resolution is not None:
            return largest[:_WIDE_ROUND]
        half = (_ROUND if self.executor is None else _WIDE_ROUND) // 2
        nearest = sorted(largest[half:], key=lambda x: (x.closeness, x.cell.depth))
        return largest[:half] + nearest[:half]

    def _note_failures(self, answers: list[_Answer]) -> None:
        found = [x for answer in answers for x in answer.found]
        found += [self.counterexample] if self.counterexample else []
        self.counterexample = min(found, key=lambda x: x.n, default=None)
        errors = [answer.undefined for answer in answers if answer.undefined]
        if errors and not found and self.resolution is None and not self.problem.where_defined:
            self.undefined_at = errors[0][0]
            raise error_at(*errors[0])

    def _note_proofs(self, part: "CellReport | Subdivision") -> None:
        """Keep the arguments that were used on a cell or on a face."""
        self.arguments += part.arguments
        self.has_enclosures |= part.has_enclosures
        if part.settled_from is not None:
            self.settled_from = max(part.settled_from, self.settled_from or 0)

    def _children(self, report: CellReport) -> list[CellReport]:
        cell = report.cell
        self._note_proofs(report)
        if report.fails_at is not None or not cell.obligations:
            (self.refuted if cell.obligations else self.proved).append(cell.box)
            return []
        if not report.obstacle:
            return [report]
        if cell.depth == 0 and not cell.is_retried:
            return [replace(report, cell=replace(cell, is_retried=True))]
        if (name := self._side_to_cut(report)) is None:
            self.left.append(report)
            return []
        is_long = any(x.high is None or x.high > x.low + _LONG for x in cell.obligations)
        renews = report.needs_expansions or (
            is_long and cell.depth % _EXPANSION_AGE == _EXPANSION_AGE - 1
        )
        halves = (
            replace(
                cell,
                box=half,
                depth=cell.depth + 1,
                expanded_on=half if renews else cell.expanded_on,
            )
            for half in cell.box.halves(name)
        )
        return [CellReport(half, report.obstacle, closeness=report.closeness) for half in halves]

    def _side_to_cut(self, report: CellReport) -> str | None:
        box, whole = report.cell.box, self.problem.box
        margins = translated(self.problem).margins
        if report.is_far and any(x.tree.symbols for m in margins for x in m.formula.atoms(Opaque)):
            return None  # such a part has no expansion on a smaller box either
        finest = self.resolution or (_FINEST_FAR if report.is_far else _FINEST)
        shares = {
            k: box.side_share(k, whole) for k in box.names if k in translated(self.problem).names
        }
        shares = {name: share for name, share in shares.items() if share > finest}
        weights = {k: x for k, x in (report.weights or {}).items() if k in shares and x > 0}
        if report.is_far or not weights or math.inf in weights.values():
            return max(shares, key=shares.__getitem__, default=None)
        name, widest = max(weights, key=weights.__getitem__), max(weights, key=shares.__getitem__)
        return name if shares[widest] <= _MAX_IMBALANCE * shares[name] else widest


def _attempt(job: _Job) -> _Answer:
    problem, cell, seconds, maps, search = job
    deadline, report = Deadline(seconds), CellReport(cell)
    sure: list[Counterexample] = []
    with suppress(TimeLimitError), deadline.enforced():
        with LOCK, working_precision(BITS):
            report = CellProof(problem, cell).run()
        points: list[tuple[int | None, Box]] = list(report.suspects)
        if report.fails_at is not None:
            sure = [Counterexample(report.fails_at, cell.box.simplest_point())]
            points.insert(0, sure[0])
        elif report.is_far:
            points.append((None, cell.box.simplest_point()))
        if cell.depth == 0 and not cell.is_retried and report.obstacle:
            last = (
                min((n for n, _ in points if n is not None), default=None)
                if not report.is_far
                else None
            )
            points += [(last, corner) for corner in cell.box.corners(translated(problem).names)]
            points.append((last, cell.box.simplest_point(inside=True)))
            points += _zeros(problem, report)
        if not maps or cell.depth == 0:
            found, error = _tried(problem, points, search)
            if (
                cell.depth == 0
                and report.obstacle
                and not (cell.is_retried or sure or error or cell.box.is_closed)
            ):
                for reach in _REACHES:  # an error there is a limit of ours, not of the statement
                    corners = cell.box.corners(translated(problem).names, reach)
                    found = found or _tried(problem, ((None, x) for x in corners), search)[0]
            return _Answer(report, found + sure, error)
    return _Answer(report, sure)


def _zeros(problem: Problem, report: CellReport) -> Iterator[tuple[int, Box]]:
    """Points at which a relation ≠ fails. Samples would hardly ever meet one."""
    claim, box = translated(problem), report.cell.box
    for link, n, high in report.cell.obligations:
        if n == high and claim.margins[link].signs == {-1, 1}:

            def margin(point: Box, link: int = link, n: int = n) -> Expr:
                return statement_at(problem, point).links[link].margin.exact_at(n)

            ends = opposite_points(margin, list(box.corners(claim.names)))
            if ends and (point := exact_zero(margin, box, *ends)):
                yield n, point


def _tried(
    problem: Problem, points: Iterable[tuple[int | None, Box]], search: float
) -> tuple[list[Counterexample], tuple[Box, SmoothintError] | None]:
    """Hand points, each with a last N, to the prover for single points."""
    found: list[Counterexample] = []
    undefined = None
    for last, point in points:
        if found:  # only a smaller N is of interest now
            last = min(found[-1].n - 1, found[-1].n if last is None else last)
        try:
            if (n := _first_failure(problem, point, last, search)) is not None:
                found.append(Counterexample(n, point))
        except DisagreementError:
            raise
        except UndecidedError:
            continue
        except SmoothintError as error:
            undefined = undefined or (point, error)
    return found, undefined


@lru_cache(maxsize=4096)
def _first_failure(problem: Problem, point: Box, last: int | None, _search: float) -> int | None:
    """The least N up to ``last`` at which the statement is seen to fail at this point."""
    statement = statement_at(problem, point)
    if last is not None:
        if last < statement.first:
            return None
        statement = replace(
            statement, last=last if statement.last is None else min(last, statement.last)
        )
    return verdict_on(statement, Deadline(_POINT_SECONDS)).counterexample
