"""The sign of an expression at every N of a residue class, infinity included, as runs."""

import math
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from smoothint_sym import limits
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import TimeLimitError, UndecidedError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.language.expression import Expression, period_of
from smoothint_sym.prover.eventual import Asymptote
from smoothint_sym.prover.floors import GuessedFloor, floor_period, guessed, is_floor
from smoothint_sym.prover.reasons import EventualSign, SettlesTooLate
from smoothint_sym.prover.scan import FEW, Run, Scan, sign_at

_SEARCHED = 4000  # without an eventual sign, a counterexample is sought this far
_SEARCHED_TERM_BY_TERM = 300  # where each value is a sum that has to be added up


def modulus_of(expression: Expression) -> int:
    """The modulus whose residue classes are treated apart: 2 for (-1)^N, 3 for cos(2πN/3)."""
    modulus = period_of(expression)
    if modulus > limits.MAX_PERIOD:  # such waves are only bounded
        return 2
    floors = (floor_period(node, modulus) for node in expression.walk() if is_floor(node))
    finer = math.lcm(modulus, *floors)
    return finer if finer <= limits.MAX_PERIOD else modulus


@lru_cache(maxsize=512)
def sign_runs(
    expression: Expression, residue: int, first: int = 1, last: int | None = None, modulus: int = 2
) -> tuple[Run, ...]:
    """The maximal runs of one sign among the N ≡ residue from ``first`` to ``last``.

    Raises UndecidedError when no proof is found.

    >>> from smoothint_sym.language.expression import N
    >>> [(run.first, run.last, run.sign) for run in sign_runs(N * N - 10**6, residue=0)]
    [(2, 998, -1), (1000, 1000, 0), (1002, None, 1)]
    """
    return tuple(merged(stretches(expression, residue, modulus, first, last, Deadline())))


def first_exception(
    expression: Expression, signs: Container[int], first: int = 1, last: int | None = None
) -> int | None:
    """The least N in the range whose sign is not among ``signs``; None proves there is none."""
    found, modulus = None, modulus_of(expression)
    for residue in range(modulus):
        stop = last if found is None else found
        runs = stretches(expression, residue, modulus, first, stop, Deadline())
        found = next((run.first for run in runs if run.sign not in signs), found)
    return found


def first_sign_change(expression: Expression, first: int = 1) -> int | None:
    """The least N >= first where the expression is zero, or has another sign than at ``first``."""
    return first_exception(expression, {expression.at(first).sign()} - {0}, first)


def holds_from(expression: Expression, signs: Container[int], first: int = 1) -> int | None:
    """The least N₀ >= first from which every sign is among ``signs``; None proves there is none."""
    start, modulus = first, modulus_of(expression)
    for residue in range(modulus):
        for run in sign_runs(expression, residue, first, None, modulus):
            if run.sign not in signs:
                if run.last is None:
                    return None
                start = max(start, run.last + 1)
    return start


def stretches(
    expression: Expression,
    residue: int,
    modulus: int,
    first: int,
    last: int | None,
    deadline: Deadline,
    or_zero: bool = False,
) -> Iterator[Run]:
    """Like ``sign_runs``, but each piece as soon as it is proved, and not merged.

    With ``or_zero``, a run of sign 1 may hold zeros.
    """
    first += (residue - first) % modulus
    last = None if last is None else last - (last - residue) % modulus
    return _Range(first, last, modulus, deadline, or_zero).split(expression, {}, frozenset())


def merged(runs: Iterator[Run]) -> Iterator[Run]:
    """Neighbouring runs of one sign joined. What was proved before an error still comes out."""
    current = None
    try:
        for run in runs:
            if current is not None and current.sign != run.sign:
                yield current
                current = None
            current = run if current is None else replace(run, first=current.first)
    except UndecidedError:
        if current is not None:
            yield current
        raise
    if current is not None:
        yield current


@dataclass(frozen=True)
class _Range:
    """N = first, first + modulus, … up to ``last``."""

    first: int
    last: int | None
    modulus: int
    deadline: Deadline
    or_zero: bool = False
    has_floors: bool = False  # whether a floor has been replaced by its value

    def split(
        self, expression: Expression, signs: Mapping[Expression, int], seen: frozenset[Expression]
    ) -> Iterator[Run]:
        """Cut the range wherever a divisor, a base or the argument of an abs changes sign."""
        if self.last is not None and self.last - self.first < FEW * self.modulus:
            for n in range(self.first, self.last + 1, self.modulus):
                self.deadline.check()
                yield Run(n, n, sign_at(expression, n))
            return
        pending = (x for x in expression.walk() if x not in seen and (x.condition or is_floor(x)))
        with self.deadline.enforced():  # the condition of a bound sum seeks its closed form
            node = next(pending, None)
        if node is None:
            yield from self._runs(*self._eventually(expression, signs, self.or_zero))
            return
        seen |= {node}
        if (condition := node.condition) is None:
            with LOCK, self.deadline.enforced():
                guess = guessed(node, self.first % self.modulus, self.modulus)
            yield from self.split(expression.replaced(node, guess or node), signs, seen)
            return
        for run in self._condition_runs(condition, signs):
            if run is None:  # the node is then only bounded, and guards its own domain
                yield from self.split(expression, signs, seen)
            elif run.sign is None or (branch := node.branch(run.sign)) is None:
                yield Run(run.first, run.last, None)
            else:
                has_floors = self.has_floors or (
                    isinstance(node, GuessedFloor) and branch is node.guess
                )
                part = replace(self, first=run.first, last=run.last, has_floors=has_floors)
                known = {**signs, condition: run.sign}
                yield from part.split(expression.replaced(node, branch), known, seen)

    def _condition_runs(
        self, condition: Expression, signs: Mapping[Expression, int]
    ) -> Iterator[Run | None]:
        if condition in signs:
            return iter([Run(self.first, self.last, signs[condition])])
        asymptote, outcome = self._eventually(condition, signs)
        if isinstance(outcome, EventualSign | SettlesTooLate):
            return merged(self._runs(asymptote, outcome))
        return iter([None])

    def _eventually(
        self, expression: Expression, signs: Mapping[Expression, int], or_zero: bool = False
    ) -> tuple[Asymptote, EventualSign | UndecidedError]:
        asymptote = Asymptote(expression, self.first % self.modulus, self.modulus, signs)
        try:
            with LOCK, self.deadline.enforced():
                return asymptote, asymptote.eventually(self.first, or_zero=or_zero)
        except TimeLimitError:
            raise
        except UndecidedError as error:
            return asymptote, error

    def _runs(self, asymptote: Asymptote, outcome: EventualSign | UndecidedError) -> Iterator[Run]:
        scan, first, last = Scan(asymptote, self.deadline), self.first, self.last
        if isinstance(outcome, EventualSign) and (last is None or outcome.start <= last):
            start = outcome.start + (first - outcome.start) % self.modulus
            yield from scan.runs(first, start - self.modulus)
            reason = replace(outcome, start=start, has_floors=self.has_floors)
            yield Run(start, last, outcome.sign, reason)
        elif last is not None:
            yield from scan.runs(first, last)
        else:  # an endless range is still searched for a while, as a counterexample settles much
            assert isinstance(outcome, UndecidedError)
            is_slow = any(node.is_added_up for node in asymptote.expression.walk())
            reach = first + (_SEARCHED_TERM_BY_TERM if is_slow else _SEARCHED)
            reach = limits.MAX_INDEX if isinstance(outcome, SettlesTooLate) else reach
            yield from scan.runs(first, reach)
            raise outcome
