"""The sign of an expression on a finite range, by intervals that widen while they show one."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from smoothint_sym.asymptotics.dominance import LowerBound
from smoothint_sym.asymptotics.scale import LEAST_START
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import suppress_undecided
from smoothint_sym.exact.balls import LOCK, ball_sign, working_precision
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.language.expression import Expression, Span, Undefined, line_of
from smoothint_sym.prover.eventual import Asymptote
from smoothint_sym.prover.reasons import BITS, EventualSign

FEW = 12  # so few points are quicker one by one
_MAX_ORDER = 40
_LARGE_SHIFT = 200


@dataclass(frozen=True)
class Run:
    """All N of a residue class from ``first`` to ``last`` give this sign; None is no end."""

    first: int
    last: int | None
    sign: int | None  # None where the expression is undefined
    reason: EventualSign | None = None


def sign_at(expression: Expression, n: int) -> int | None:
    try:
        return expression.at(n).sign(96 + n.bit_length() // 16 * 32)
    except Undefined:
        return None


class SpanScan(ABC):
    """Goes up a residue class, by spans of N that widen while they show a sign, or by points."""

    step: int
    first_singles = FEW  # the points that are taken one by one before any span is tried

    @abstractmethod
    def at_point(self, n: int) -> Run:
        """A run that begins at n, and usually ends there."""

    @abstractmethod
    def on_span(self, n: int, wanted: int, last: int) -> Run | None:
        """A run from n to about ``wanted``, and at most to ``last``; None if none is shown."""

    def refine(self, n: int) -> int:
        """Sharpen the bounds, since spans gain little. Return how often that has been done."""
        return 0

    def runs(self, n: int, last: int) -> Iterator[Run]:
        step, points, singles, patience = self.step, FEW, self.first_singles, 1
        effort, allowance = 0, FEW
        while n <= last:
            effort += 1
            if effort > allowance and last - n > 2 * FEW * step and (rounds := self.refine(n)):
                effort, allowance, singles, patience = 0, 4 * FEW * rounds, 0, 1
            if singles or last - n < FEW * step:
                yield (single := self.at_point(n))
                n, singles = (n if single.last is None else single.last) + step, max(0, singles - 1)
                continue
            wanted = min(last, n + step * points)
            run = self.on_span(n, wanted, last)
            if run is not None and run.last is not None:
                yield run
                gained, n = (run.last - n) // step, run.last + step
                points, patience = max(FEW, gained * (2 if 4 * gained < n else 256)), 1
            elif points > FEW:
                points = max(FEW, (wanted - n) // (4 * step))
            else:  # where intervals keep failing, try them ever more rarely
                singles, patience = (FEW * patience) // 4, min(2 * patience, 256)


class Scan(SpanScan):
    """The signs of an expression without parameters."""

    def __init__(self, asymptote: Asymptote, deadline: Deadline) -> None:
        self.asymptote, self.deadline = asymptote, deadline
        self.expression, self.step = asymptote.expression, asymptote.modulus
        # For each way of writing D: its start, the shift of its variable, a bound for each sign.
        self.bounds: dict[int, tuple[int, int, dict[int, LowerBound]]] = {}
        self.refinements = 0

    @cached_property
    def centre(self) -> int:
        """A large h for which D holds N + h, or 0. Below h, only powers of N + h can serve."""
        lines = filter(None, map(line_of, self.expression.walk()))
        shift = max((floor_of(offset / slope) for slope, offset in lines if slope != 0), default=0)
        return shift if shift > _LARGE_SHIFT else 0

    def at_point(self, n: int) -> Run:
        self.deadline.check()
        return Run(n, n, sign_at(self.expression, n))

    def on_span(self, n: int, wanted: int, last: int) -> Run | None:
        self.deadline.check()
        return self._by_expansion(n, wanted, last) or self._by_enclosure(n, wanted)

    def refine(self, n: int) -> int:
        """Expand again, from here on and to more terms: each way of writing D in its turn."""
        rounds, way = divmod(self.refinements, 2 + (self.centre > 0))
        order = min(self.asymptote.order + 2 + 3 * rounds, _MAX_ORDER)
        self.refinements += 1
        asymptote, shift = self.asymptote, self.centre if way == 2 else 0
        if shift:
            residue = asymptote.residue + shift
            asymptote = Asymptote(self.expression.reindexed(1, -shift), residue, self.step, {})
        with self.deadline.enforced(), working_precision(BITS), suppress_undecided():
            form = asymptote.form if way == 1 else asymptote.direct
            found = form and asymptote.expansion(form, order, max(n + shift, LEAST_START))
            known = self.bounds.get(way)
            if found and (known is None or found.start - shift <= max(n, known[0])):
                bounds = {its_sign: LowerBound(found, its_sign) for its_sign in (1, -1)}
                self.bounds[way] = max(found.start - shift, 1), shift, bounds
        return self.refinements

    def _by_expansion(self, n: int, wanted: int, last: int) -> Run | None:
        goal = min(last, max(wanted, (wanted - n) ** 2))
        for start, shift, bounds in self.bounds.values():
            for its_sign, bound in bounds.items():
                with LOCK, self.deadline.enforced():
                    if start <= n and bound.is_positive_at(n + shift):
                        high = bound.reach(n + shift, goal + shift) - shift
                        if high >= n + self.step:
                            return Run(n, high - (high - n) % self.step, its_sign)
        return None

    def _by_enclosure(self, low: int, high: int) -> Run | None:
        high -= (high - low) % self.step
        found = None
        with working_precision(96 + high.bit_length() // 16 * 32), suppress_undecided():
            found = ball_sign(self.expression.over(Span(low, high, self.step)))
        return None if found is None else Run(low, high, found)
