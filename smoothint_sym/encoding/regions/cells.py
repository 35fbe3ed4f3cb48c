"""The first terms and sums of all families of a small box, and cutting a region into such cells."""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple, TypeVar

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.deadline import checkpoint
from smoothint_sym.encoding.regions.general_family import Pattern
from smoothint_sym.encoding.regions.region import Region
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import ball, ball_sign, plus_minus, working_precision
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.enclosure import BITS, Enclosure
from smoothint_sym.series.ranges import Range
from smoothint_sym.symbolic.bump import bump_area

T = TypeVar("T")
Weight = int | arb

MAX_CELLS = 1500
_MAX_IMBALANCE = 5  # a side is cut at most so many times more often than another


class MeanValueForm(NamedTuple):
    """A function on a cell lies in ``values``, and within Σ|slopes| of its value at the centre.

    Each slope encloses a partial derivative times the half width of its side.
    """

    values: arb
    centre: arb
    slopes: Mapping[str, arb]


class TermCombination:
    """A linear combination of the terms aₙ, and of a few other functions, on a cell.

    Equal terms cancel exactly before anything is enclosed, as in S(9) - S(7) = a_8 + a_9.
    """

    def __init__(self, cell: "Cell", weights: Mapping[int | Expr, Weight]) -> None:
        self.cell, self.weights = (
            cell,
            {k: w for k, w in weights.items() if isinstance(w, arb) or w},
        )

    def __add__(self, other: "TermCombination | Expr") -> "TermCombination":
        added = other if isinstance(other, TermCombination) else self.cell.constant(other)
        weights = dict(self.weights)
        for key, weight in added.weights.items():
            weights[key] = weights.get(key, 0) + weight
        return TermCombination(self.cell, weights)

    def __mul__(self, other: "TermCombination | Weight") -> "TermCombination":
        if isinstance(other, TermCombination):
            return self.cell.enclosed(self.values * other.values)
        return TermCombination(self.cell, {key: w * other for key, w in self.weights.items()})

    def __neg__(self) -> "TermCombination":
        return self * -1

    def __sub__(self, other: "TermCombination") -> "TermCombination":
        return self + -other

    def __abs__(self) -> "TermCombination":
        if (found := self.sign()) is not None:
            return self * found
        return self.cell.enclosed(self.values.abs_upper().union(0))

    @cached_property
    def form(self) -> MeanValueForm:
        values, centre, slopes = arb(0), arb(0), dict[str, arb]()
        for key, weight in self.weights.items():
            part = self.cell.form_of(key)
            values, centre = values + part.values * weight, centre + part.centre * weight
            for name, slope in part.slopes.items():
                slopes[name] = slopes.get(name, 0) + slope * weight
        return MeanValueForm(values, centre, slopes)

    @cached_property
    def values(self) -> arb:
        values, centre, slopes = self.form
        near = centre + plus_minus(sum((slope.abs_upper() for slope in slopes.values()), arb(0)))
        return values.intersection(near) if values.is_finite() and near.is_finite() else values

    def sign(self) -> int | None:
        """The sign at every point of the cell, or None."""
        if (found := ball_sign(self.values)) is None:
            self.cell.note_doubt(self.form)
        return found

    def formula(self) -> Expr:
        """A combination of terms with whole weights, as a formula in the parameters."""
        term = self.cell.region.term
        return sympy.Add(*(w * term(int(n)) for n, w in self.weights.items()))


class Cell:
    """A box or a point of a region, as a table of sums. Put questions to it with ``ask``.

    ``find_pattern`` gives the pattern of the late terms of a family other than the general one.
    With ``zero``, the cell stands only for its points at which that combination vanishes.
    """

    def __init__(
        self,
        region: Region,
        box: Box,
        find_pattern: Callable[[], Pattern | None] = lambda: None,
        zero: Mapping[int, Weight] | None = None,
    ) -> None:
        self.region, self.box, self.first = region, box, region.family.first_index
        self._find_pattern, self._zero = find_pattern, zero or {}
        self._chart = region.chart(box)
        self._enclosure = Enclosure(self._chart.box)
        self._forms: dict[int | Expr, MeanValueForm] = {}
        self._sums = [TermCombination(self, {})]
        self.doubts = Counter[str]()  # by side, how much it is to blame for unknown signs

    def ask(self, question: "Callable[[Cell], T]") -> T:
        with working_precision(BITS):
            return question(self)

    def a(self, n: int) -> TermCombination:
        if n != max(self._zero, default=None):
            return TermCombination(self, {n: 1})
        last = self._zero[n]  # 1 or -1
        return TermCombination(self, {k: -w * last for k, w in self._zero.items() if k != n})

    def S(self, n: int) -> TermCombination:
        while len(self._sums) <= n - self.first + 1:
            self._sums.append(self._sums[-1] + self.a(self.first + len(self._sums) - 1))
        return self._sums[n - self.first + 1]

    def a_at_centre(self, n: int) -> arb:
        """It spares the slopes, which cost the most."""
        if self._zero:
            return self.a(n).form.centre
        return self._enclosure.centre.jet(self._chart.term(n)).value

    def rise(self, m: int, n: int) -> TermCombination:
        """S(n) - S(m)."""
        if abs(n - m) == 2 and self._chart.two_terms and not self._zero:
            return TermCombination(self, {self._chart.two_terms(min(m, n) + 1): 1 if n > m else -1})
        return self.S(n) - self.S(m)

    def constant(self, value: Expr) -> TermCombination:
        return TermCombination(self, {value * self._chart.unit: 1})

    @property
    def widths(self) -> Range:
        """The values of δ."""
        delta = self.region.delta
        return self.box[delta.name] if delta.free_symbols else Range("delta", delta, delta)

    def level(self, distance: Expr) -> TermCombination:
        """The distance between sums that corresponds to this one between integrals."""
        return self.constant(distance / bump_area(self.region.delta))

    def enclosed(self, values: arb) -> TermCombination:
        """A function of which only the values are known."""
        name = sympy.Dummy()
        self._forms[name] = MeanValueForm(values, values, {})
        return TermCombination(self, {name: 1})

    @cached_property
    def pattern(self) -> Pattern | None:
        general = self.region.general
        return general.pattern(self.box) if general else self._find_pattern()

    def tail_bound(self, n: int) -> TermCombination:
        """A bound on |S(N) - S(n)| and on |a_N| for all N > n. It may be infinite."""
        general = self.region.general
        return self.enclosed(general.tail_bound(self.box, n) if general else arb.nan())

    def form_of(self, key: int | Expr) -> MeanValueForm:
        if key not in self._forms:
            formula = self._chart.term(key) if isinstance(key, int) else key
            values, slopes = self._enclosure.jet(formula)
            centre = self._enclosure.centre.jet(formula).value if slopes else values
            scaled = {name: slope * self._half_widths[name] for name, slope in slopes.items()}
            self._forms[key] = MeanValueForm(values, centre, scaled)
        return self._forms[key]

    @cached_property
    def _half_widths(self) -> dict[str, arb]:
        box = self._chart.box
        centre = box.centre().values
        return {
            k: (ball(box[k].low).union(ball(box[k].high)) - ball(centre[k])).abs_upper()
            for k in box.names
            if not box[k].is_endless
        }

    def note_doubt(self, form: MeanValueForm) -> None:
        sizes = {name: slope.abs_upper() for name, slope in form.slopes.items()}
        total = sum(sizes.values(), arb(0))
        if total.is_finite() and total > 0:
            self.doubts.update({name: float(size / total) for name, size in sizes.items()})


def doubtful_points(
    whole: Box,
    make_cell: Callable[[Box], Cell],
    question: Callable[[Cell], bool | None],
    answer: bool,
    most_cells: int = MAX_CELLS,
) -> Iterator[Box]:
    """Prove that the question has this answer on the whole box, or raise UndecidedError.

    Each cell that does not show it yields a point, at which the caller may find the other answer.
    """
    waiting = deque([(whole, Counter[str]())])
    for _ in range(most_cells):
        if not waiting:
            return
        checkpoint()
        box, cuts = waiting.popleft()
        cell = make_cell(box)
        if (found := cell.ask(question)) == answer:
            continue
        yield box.simplest_point(inside=True)
        if found is not None or not box.names:
            break
        name = _side_to_cut(cell, cuts)
        waiting += ((half, cuts + Counter([name])) for half in box.halves(name))
    raise UndecidedError("enclosures of the first sums do not show it on the whole region")


def _side_to_cut(cell: Cell, cuts: Counter[str]) -> str:
    names = cell.box.names
    endless = [name for name in names if cell.box[name].is_endless]
    fewest = min(endless + names, key=cuts.__getitem__)
    blamed = max(names, key=cell.doubts.__getitem__)
    is_blamed = cell.doubts[blamed] and cuts[blamed] < cuts[fewest] + _MAX_IMBALANCE
    return blamed if is_blamed and not endless else fewest
