"""The sign of an expression at every N of a parity class, infinity included, as runs."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from smoothint_sym import limits
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import LOCK, ball_sign, working_precision
from smoothint_sym.exact.zero import sign
from smoothint_sym.prover import dominance
from smoothint_sym.prover.estimate import Estimate, Scale, estimate_of
from smoothint_sym.prover.expression import Branching, Expression, Reciprocal, Undefined
from smoothint_sym.prover.form import Form, form_of

_ORDERS = (2, 4, 6, 10, 16, 24, 40)
_FEW = 12  # so few points are quicker one by one


@dataclass(frozen=True)
class Eventually:
    """Why one sign holds for all N of a class from ``start``: the estimate's leading term wins.

    Without a leader, the form is identically zero.
    """

    start: int
    form: Form
    estimate: Estimate
    leader: Scale | None

    @property
    def sign(self) -> int:
        return 0 if self.leader is None else sign(self.estimate.terms[self.leader])


@dataclass(frozen=True)
class Run:
    """N = first, first + 2, …, last all give this sign. ``last`` is None for an endless run."""

    first: int
    last: int | None
    sign: int | None  # None where the expression is undefined
    reason: Eventually | None = None


@lru_cache(maxsize=512)
def sign_runs(
    expression: Expression, parity: int, first: int = 1, last: int | None = None
) -> tuple[Run, ...]:
    """The maximal runs of one sign among the N of this parity from ``first`` to ``last``.

    Raises UndecidedError when no proof is found.

    >>> from smoothint_sym.prover.expression import N
    >>> [(run.first, run.last, run.sign) for run in sign_runs(N * N - 10**6, parity=0)]
    [(2, 998, -1), (1000, 1000, 0), (1002, None, 1)]
    """
    return tuple(merged(stretches(expression, parity, first, last, Deadline())))


def first_exception(
    expression: Expression, signs: Container[int], first: int = 1, last: int | None = None
) -> int | None:
    """The least N in the range whose sign is not among ``signs``; None proves there is none."""
    found = None
    for parity in (0, 1):
        runs = stretches(expression, parity, first, last if found is None else found, Deadline())
        found = next((run.first for run in runs if run.sign not in signs), found)
    return found


def first_sign_change(expression: Expression) -> int | None:
    """The least N >= 1 where the expression is zero, or has another sign than at N = 1."""
    return first_exception(expression, {expression.at(1).sign()} - {0})


def holds_from(expression: Expression, signs: Container[int], first: int = 1) -> int | None:
    """The least N₀ >= first from which every sign is among ``signs``; None proves there is none."""
    start = first
    for parity in (0, 1):
        for run in sign_runs(expression, parity, first):
            if run.sign not in signs:
                if run.last is None:
                    return None
                start = max(start, run.last + 1)
    return start


def stretches(
    expression: Expression, parity: int, first: int, last: int | None, deadline: Deadline
) -> Iterator[Run]:
    """Like ``sign_runs``, but each piece as soon as it is proved, and not merged."""
    first += (first - parity) % 2
    last = None if last is None else last - (last - parity) % 2
    return _split(expression, first, last, {}, deadline)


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


def sign_at(expression: Expression, n: int) -> int | None:
    try:
        return expression.at(n).sign(96 + n.bit_length() // 16 * 32)
    except Undefined:
        return None


def _split(
    expression: Expression,
    first: int,
    last: int | None,
    signs: Mapping[Expression, int],
    deadline: Deadline,
) -> Iterator[Run]:
    """Cut the range wherever a divisor or the argument of an abs changes sign."""
    if last is not None and last - first < 2 * _FEW:
        for n in range(first, last + 1, 2):
            deadline.check()
            yield Run(n, n, sign_at(expression, n))
        return
    branchings = [node for node in expression.walk() if isinstance(node, Branching)]
    argument = next((node.argument for node in branchings if node.argument not in signs), None)
    if argument is None:
        yield from _unbranched(expression, first, last, signs, deadline)
        return
    for run in merged(_unbranched(argument, first, last, signs, deadline)):
        if run.sign is None or (run.sign == 0 and Reciprocal(argument) in branchings):
            yield replace(run, sign=None)
        else:
            yield from _split(
                expression, run.first, run.last, {**signs, argument: run.sign}, deadline
            )


def _unbranched(
    expression: Expression,
    first: int,
    last: int | None,
    signs: Mapping[Expression, int],
    deadline: Deadline,
) -> Iterator[Run]:
    parity = first % 2
    with LOCK:
        form = form_of(expression, parity, signs, deadline)
        order, estimate, leader = _estimated(form, parity, deadline)
        start: int | None = max(first, form.start)
        if form.numerator:
            start = leader and dominance.eventual_start(
                estimate, leader, max(first, form.start), deadline
            )
    if start is None or (last is not None and start > last):
        # An endless range is still searched for a while, as a counterexample settles much.
        searched = last if last is not None else first + (limits.MAX_INDEX if leader else 2000)
        yield from _Scan(expression, form, order, deadline).runs(first, searched)
        if last is None:
            raise UndecidedError(_BEYOND_LIMIT if leader else _NO_LEADER)
        return
    start += (start - parity) % 2
    yield from _Scan(expression, form, order, deadline).runs(first, start - 2)
    reason = Eventually(start, form, estimate, leader)
    yield Run(start, last, reason.sign, reason)


_BEYOND_LIMIT = f"the sign settles only beyond N = 10^{limits.MAX_INDEX_EXPONENT}"
_NO_LEADER = f"the expansions cancel to order {_ORDERS[-1]}, but no exact identity was found"


def _estimated(form: Form, parity: int, deadline: Deadline) -> tuple[int, Estimate, Scale | None]:
    """The estimate of the lowest order that has a leading term."""
    for order in _ORDERS:
        estimate = estimate_of(form, parity, order, deadline)
        leader = dominance.leading_scale(estimate)
        if leader is not None or not estimate.errors:
            break
    return order, estimate, leader


class _Scan:
    """A finite range, by intervals that widen while they show a sign and narrow when not."""

    def __init__(self, expression: Expression, form: Form, order: int, deadline: Deadline) -> None:
        self.expression, self.form, self.order, self.deadline = expression, form, order, deadline
        self.estimate: Estimate | None = None

    def runs(self, n: int, last: int) -> Iterator[Run]:
        points, singles, patience = _FEW, 2 * _FEW, 1
        while n <= last:
            self.deadline.check()
            if singles:
                yield Run(n, n, sign_at(self.expression, n))
                n, singles = n + 2, singles - 1
                continue
            high = min(last, n + 2 * points)
            if found := self.sign_between(n, high):
                yield Run(n, high, found)
                n, points, patience = high + 2, self.widened(points, high + 2), 1
            elif points > _FEW:
                points = max(_FEW, (high - n) // 8)
            else:  # where intervals keep failing, try them ever more rarely
                singles, patience = _FEW * patience, min(2 * patience, 64)

    def widened(self, points: int, n: int) -> int:
        """How many points to try next: more, but stopping just short of a root that is near."""
        with LOCK:
            distance = self.estimate and dominance.root_ahead(self.estimate, n)
        if distance and distance < 4 * points:
            # Newton's guess is off by about distance²/n, and a ball's radius has 30 bits.
            return max(_FEW, (distance - 8 * distance**2 // n - distance // 2**20) // 2 - 1)
        return points * (2 if 4 * points < n else 256)

    def sign_between(self, low: int, high: int) -> int | None:
        if low >= self.form.start:
            with LOCK:
                if self.estimate is None:  # a few more terms, to follow a root closely
                    self.estimate = estimate_of(self.form, low % 2, self.order + 4, self.deadline)
                if found := dominance.sign_between(self.estimate, low, high):
                    return found
        with working_precision(96 + high.bit_length() // 16 * 32):
            return ball_sign(self.expression.over(low, high)) or None
