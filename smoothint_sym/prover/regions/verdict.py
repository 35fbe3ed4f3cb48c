"""The verdict on a statement for a whole box."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import DisagreementError, SmoothintError, UndecidedError
from smoothint_sym.parallel import Progress, Workers
from smoothint_sym.prover.checker.argument import Step
from smoothint_sym.prover.checker.result import CheckResult, Outcome
from smoothint_sym.prover.checker.verdict import verdict_on
from smoothint_sym.prover.regions.argument import steps_of
from smoothint_sym.prover.regions.box import Box, merged
from smoothint_sym.prover.regions.problem import Problem, error_at, statement_at
from smoothint_sym.prover.regions.result import RegionResult
from smoothint_sym.prover.regions.separation import deciding_point
from smoothint_sym.prover.regions.subdivision import Counterexample, Subdivision
from smoothint_sym.prover.regions.translated_problem import translated
from smoothint_sym.prover.regions.witnesses import simpler_point

_SHOWN_BOXES = 6
_SHARES = 8  # one of so many shares of the time may go to looking for a smaller N
_SECONDS_FOR_SIDES = 10.0  # a counterexample that was found in time is still shown


@dataclass(frozen=True)
class Judge:
    """Decides problems within one deadline, with the cells on ``executor``."""

    deadline: Deadline = field(default_factory=Deadline)
    executor: Workers = None
    progress: Progress | None = None

    def search(self, problem: Problem) -> Subdivision:
        return Subdivision(problem, self.deadline, self.executor, self.progress).run()

    def shared(self, parts: int) -> "Judge":
        """The same with one of so many shares of the time that is left."""
        return replace(self, deadline=self.deadline.share(parts))

    def verdict(self, problem: Problem) -> RegionResult:
        if (found := self._by_one_point(problem)) is not None:
            return found
        search = self.search(problem)
        if search.counterexample is None:
            return _unrefuted(search)
        return _refuted(problem, *self._least(problem, search.counterexample))

    def _by_one_point(self, problem: Problem) -> RegionResult | None:
        """The proof at one point, if that is a proof for all."""
        with suppress(SmoothintError), self.deadline.enforced():  # the search reports any error
            if (point := deciding_point(problem)) is None:
                return None
            if there := verdict_on(statement_at(problem, point), self.deadline):
                reason = Step(
                    f"The difference of the sides is that at {point.place()} times a factor which "
                    "is free of `N` and keeps the relation. So that point decides."
                )
                return replace(
                    blank_result(problem),
                    verdict=Outcome.PROVED,
                    _steps=(reason, *there._steps),
                    settled_from=there.settled_from,
                    proved_share=Fraction(1),
                )
        return None

    def _least(self, problem: Problem, found: Counterexample) -> tuple[Counterexample, bool]:
        """A counterexample with a small N, and whether no point fails earlier."""
        brief = self.shared(_SHARES)
        while found.n > translated(problem).statement.first:
            try:
                search = brief.search(replace(problem, stop=found.n - 1))
            except DisagreementError:
                raise
            except SmoothintError:  # some point has no value; the counterexample stands
                return found, False
            if search.counterexample is None:
                return found, not search.left
            found = search.counterexample
        return found, True

    def least_start(self, problem: Problem) -> RegionResult:
        """Raise the start to that of each point which fails, until no point does."""
        note: tuple[Step, ...] = ()
        while True:
            search = Subdivision(problem, self.deadline, self.executor, self.progress)
            try:
                search.run()
            except UndecidedError:
                raise
            except SmoothintError:  # a later start may leave out the N that has no value
                if search.undefined_at is None:
                    raise
            point = search.counterexample.point if search.counterexample else search.undefined_at
            if point is None:
                result = _unrefuted(search)
                return replace(result, _steps=(note if result else ()) + result._steps)
            there = _at_point(problem, point, self.deadline)
            if there.verdict == Outcome.REFUTED:
                return _with_point(
                    problem, point, there, Step(f"At {point.place()}:"), *there._steps
                )
            if (
                there.verdict == Outcome.UNDECIDED
                or there.start == translated(problem).statement.first
            ):
                search.obstacle = f"no start was found at {point}: {there.reason}"
                search.proved.clear()
                return _undecided(search, [problem.box])
            problem = replace(problem, start=there.start)
            cause = f"it does not hold at `N = {there.start - 1}` for {point.place()}"
            note = (Step(f"The least start is `{there.start}`: {cause}."),)


def _at_point(problem: Problem, point: Box, deadline: Deadline) -> CheckResult:
    try:
        return verdict_on(statement_at(problem, point), deadline, find_start=True)
    except SmoothintError as error:
        raise error_at(point, error) from None


def blank_result(problem: Problem) -> RegionResult:
    """The statement as undecided on its box, with no argument yet."""
    statement = statement_at(problem, problem.box)
    return RegionResult(
        Outcome.UNDECIDED,
        statement.text,
        str(problem.family),
        statement.first,
        statement.last,
        (),
        _source=statement,
        box=problem.box,
        where_defined=problem.where_defined,
    )


def _unrefuted(search: Subdivision) -> RegionResult:
    if search.left:
        return _undecided(search, merged([report.cell.box for report in search.left]))
    blank = blank_result(search.problem)
    return replace(
        blank,
        verdict=Outcome.PROVED,
        _steps=steps_of(search, translated(search.problem).statement),
        settled_from=search.settled_from,
        left_out=tuple(merged(search.left_out)),
        proved_share=Fraction(1),
    )


def _undecided(search: Subdivision, left: list[Box]) -> RegionResult:
    whole = search.problem.box
    share = sum((box.share_of(whole) for box in search.proved), Fraction(0))
    left = sorted(left, key=lambda box: -box.share_of(whole))
    count = f"These {len(left)} sub-boxes are" if len(left) > 1 else "This is"
    if len(left) > _SHOWN_BOXES:
        count = f"{len(left)} sub-boxes, of which these are the largest, are"
    percent = min(math.floor(share * 10**4), 10**4 - 1) / 100
    steps = [
        Step(f"No verdict: {search.obstacle}."),
        Step(f"It is proved on at least {percent:g}% of the box. {count} left:"),
        *(Step("", box.inequalities() or box.conditions(whole)) for box in left[:_SHOWN_BOXES]),
    ]
    return replace(
        blank_result(search.problem),
        _steps=tuple(steps),
        reason=search.obstacle,
        open_boxes=tuple(left),
        proved_share=share,
    )


def _refuted(problem: Problem, found: Counterexample, is_least: bool) -> RegionResult:
    """The prover for single points confirms the counterexample, and gives its two sides."""
    n, point = found.n, simpler_point(problem, found)
    there = verdict_on(
        replace(statement_at(problem, point), first=n, last=n), Deadline(_SECONDS_FOR_SIDES)
    )
    if there:
        raise DisagreementError("a box and one of its points disagree: please report it")
    is_late = is_least and n > translated(problem).statement.first
    remark = " No point of the box fails at a smaller `N`." * is_late
    return refuted_at(problem, point, replace(there, counterexample=n), remark)


def refuted_at(problem: Problem, point: Box, there: CheckResult, remark: str = "") -> RegionResult:
    """The refutation on the box by the refutation ``there``, at one of its points."""
    index = f"`N = {there.counterexample}` at " * statement_at(problem, problem.box).holds_n
    sides = (step for step in there._steps if step.formula)
    opening = Step(f"A counterexample is {index}{point.place()}.{remark}")
    return _with_point(problem, point, there, opening, *sides)


def _with_point(problem: Problem, point: Box, there: CheckResult, *steps: Step) -> RegionResult:
    return replace(
        blank_result(problem),
        verdict=Outcome.REFUTED,
        _steps=steps,
        counterexample=there.counterexample,
        left=there.left,
        right=there.right,
        point=point,
    )
