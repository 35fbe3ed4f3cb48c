"""The search for a proof that a formula is positive on a box, by rules that reduce it to others.

N is a side of the box like any parameter. A goal is first tried at a few points: most reductions
lead to a false goal, and are dropped there at little cost.
"""

import itertools
import math
import random
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.algebra import Condition, Requirement
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import ball_sign
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.calls import Call
from smoothint_sym.language.expression import Constant
from smoothint_sym.language.functions import call_of
from smoothint_sym.prover.regions.box import Box, end_points
from smoothint_sym.prover.regions.enclosure import ANY, Enclosure, Signs, is_number, product_signs
from smoothint_sym.prover.regions.formulas import (
    INDEX,
    Opaque,
    SeriesValue,
    Size,
    Unopened,
    factored,
)
from smoothint_sym.prover.regions.intervals import Intervals, linear_ends, linear_parts
from smoothint_sym.prover.regions.translation import tree_of
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.series.ranges import Range

Proof: TypeAlias = tuple[str, ...]  # the arguments that were used, outermost first; never empty

BY_INSPECTION = "the ranges of the terms"

_OVERDRAFT = 4  # steps by which a goal that was begun may exceed the limit
_SAMPLES = 10  # besides the corners
_MAX_SUM_INDEX = 100  # a sample further out would be slow
_DEPTHS = (1, 2, 3, 5)
_DEPTH_OF_CONDITIONS = 2
_MAX_CHAIN = 40
_STEPS_FOR_TERMS = 60
_NODES_PER_STEP = 25
_DEFINED_IF_POSITIVE = (sympy.log, sympy.gamma, sympy.polygamma, sympy.loggamma)


class Goal(NamedTuple):
    """formula >= 0 on the box, or > 0 if strict. The formula has a value on the whole box."""

    formula: Expr
    box: Box
    is_strict: bool

    @property
    def variables(self) -> list[Expr]:
        """The parameters in the formula, and then N."""
        return sorted(self.formula.free_symbols, key=lambda x: (x.name == "N", x.name))


Rule: TypeAlias = Callable[["SignProver", Goal], Proof | None]


class Rules(NamedTuple):
    """The rules for one goal. The cheap ones do not make a formula longer."""

    cheap: Sequence[Rule]
    costly: Sequence[Rule]


def with_index(box: Box, low: int, high: int | None = None) -> Box:
    """The box with N from ``low`` to ``high`` as one more side."""
    side = Range("N", S(low), S.Infinity if high is None else S(high), False, high is None)
    return Box((*(s for s in box.sides if s.name != "N"), side))


@lru_cache(maxsize=16384)
def length(formula: Expr) -> int:
    """The number of nodes in a formula."""
    return 1 + sum(map(length, formula.args))


def joined(*proofs: Iterable[str]) -> Proof:
    return tuple(dict.fromkeys(itertools.chain(*proofs)))


class SignProver:
    """Proves goals by ``rules``, for the N ≡ residue (mod modulus), in a fixed number of steps.

    Use it inside ``working_precision(BITS)``.
    """

    def __init__(
        self,
        rules: Callable[["SignProver", Goal], Rules],
        steps: int,
        residue: int = 0,
        modulus: int = 1,
    ) -> None:
        self.rules, self.steps, self.residue, self.modulus = rules, steps, residue, modulus
        self.first_goal: Goal | None = None
        self.is_in_induction = False
        self._pending: list[tuple[Goal, int]] = []  # each with the depth that is left
        self._failures: dict[Goal, int] = {}  # with the depth that did not suffice
        self._proofs: dict[Goal, Proof] = {}
        self._signs: dict[tuple[Expr, Box], Signs] = {}
        self._has_value: dict[tuple[Expr, Box], bool] = {}
        self._intervals: dict[Box, Intervals] = {}
        self._tried: set[Hashable] = set()
        self._seen: dict[tuple[Expr, Box], Signs] = {}
        self._points: dict[Box, Enclosure] = {}

    @cached_property
    def for_all_n(self) -> "SignProver":
        """The prover for goals that are claimed at every N, such as those on a term."""
        return SignProver(self.rules, _STEPS_FOR_TERMS)

    @property
    def parity(self) -> int | None:
        return None if self.modulus % 2 else self.residue % 2

    def prove(self, formula: Expr, box: Box, is_strict: bool = False) -> Proof | None:
        """A proof of the goal. None means only that none was found."""
        goal = Goal(formula, _narrowed(box, frozenset(formula.free_symbols)), is_strict)
        if goal in self._proofs:
            return self._proofs[goal]
        if self.plain_signs(formula, goal.box) <= {1, int(is_strict)}:
            return (BY_INSPECTION,)
        if is_number(formula) or not self.sampled_signs(formula, goal.box) <= {1, int(is_strict)}:
            return None
        if self._pending:
            return self._searched(goal, self._pending[-1][1])
        # Short proofs are sought first: a search in depth gets lost in ever longer formulas.
        return next(filter(None, (self._searched(goal, depth) for depth in _DEPTHS)), None)

    def _searched(self, goal: Goal, depth: int) -> Proof | None:
        """Try the rules, with at most ``depth`` costly ones in a chain of goals."""
        is_circular = any(goal == other for other, _ in self._pending)
        if depth <= self._failures.get(goal, -1) or is_circular or len(self._pending) > _MAX_CHAIN:
            return None
        if self.steps <= 0:
            return None
        if goal.formula.is_Add and goal not in self._failures:
            self.steps -= 1 + length(goal.formula) // _NODES_PER_STEP
        cheap, costly = Rules((), ())
        with suppress_undecided(SmoothintError), self._at_depth(goal, depth):
            cheap, costly = self.rules(self, goal)
        proof = self._by_rules(goal, cheap, depth)
        proof = proof or self._by_rules(goal, costly if depth else (), depth - 1)
        if proof:
            self._proofs[goal] = proof
        else:
            self._failures[goal] = depth
        return proof

    def is_new(self, task: Hashable) -> bool:
        """Whether this is the first try at a task that a deeper search cannot help."""
        is_new = task not in self._tried
        self._tried.add(task)
        return is_new

    def condition(self, formula: Expr, box: Box, is_strict: bool = False) -> bool:
        """Whether a side condition of a rule is proved. Its depth is counted afresh."""
        with self._at_depth(Goal(S.NaN, box, False), _DEPTH_OF_CONDITIONS):
            return self.prove(formula, box, is_strict) is not None

    @contextmanager
    def _at_depth(self, goal: Goal, depth: int) -> Iterator[None]:
        self._pending.append((goal, depth))
        try:
            yield
        finally:
            self._pending.pop()

    def prove_first(self, formula: Expr, box: Box, is_strict: bool) -> Proof | None:
        """Prove the statement's own goal, which the words of the proof call D."""
        self.first_goal = Goal(formula, _narrowed(box, frozenset(formula.free_symbols)), is_strict)
        return self.prove(formula, box, is_strict)

    def _by_rules(self, goal: Goal, rules: Sequence[Rule], depth: int) -> Proof | None:
        for rule in rules:
            checkpoint()
            with suppress_undecided(SmoothintError), self._at_depth(goal, depth):
                if self.steps > -_OVERDRAFT and (proof := rule(self, goal)):
                    return proof
        return None

    @contextmanager
    def induction(self) -> Iterator[None]:
        """Inside the block, no further induction is started."""
        outer, self.is_in_induction = self.is_in_induction, True
        try:
            yield
        finally:
            self.is_in_induction = outer

    def prove_all(self, goals: Iterable[tuple[Expr, Box, bool]]) -> Proof | None:
        goals, found = list(goals), []
        if any(not self.sampled_signs(x, box) <= {1, int(strict)} for x, box, strict in goals):
            return None
        for goal in goals:
            if (proof := self.prove(*goal)) is None:
                return None
            found.append(proof)
        return joined(*found)

    def signs(self, formula: Expr, box: Box) -> Signs:
        """The signs that the formula may take on the box."""
        if (formula, box) not in self._signs:
            found = self.plain_signs(formula, box)
            if len(found) > 1 and linear_parts(formula) is None:
                seen = self.sampled_signs(formula, box)
                for side in (s for s in (1, -1) if -s not in seen):
                    if 0 not in seen and self.condition(side * formula, box, True):
                        found = frozenset({side})
                        break
                    if -side in found and self.condition(side * formula, box):
                        found -= {-side}
            self._signs[formula, box] = found
        return self._signs[formula, box]

    def direction(self, formula: Expr, box: Box) -> int | None:
        """1 if the formula is never negative, else -1 if it is never positive, else None."""
        seen = self.sampled_signs(formula, box)
        return next(
            (s for s in (1, -1) if -s not in seen and self.condition(s * formula, box)), None
        )

    def intervals(self, box: Box) -> Intervals:
        if box not in self._intervals:
            self._intervals[box] = Intervals(box)
        return self._intervals[box]

    def plain_signs(self, formula: Expr, box: Box) -> Signs:
        """The signs that intervals and the form of the formula show, without any search."""
        if is_number(formula):
            with suppress_undecided(SmoothintError):
                return frozenset({sign(formula)})
            return ANY
        low, high = self.intervals(box).of(formula)
        found = frozenset(
            s for s, is_met in enumerate((low < 0, low <= 0 <= high, high > 0), -1) if is_met
        )
        return found if len(found) == 1 else found & self._signs_by_form(formula, box)

    def _signs_by_form(self, formula: Expr, box: Box) -> Signs:
        if (ends := linear_ends(formula, box)) is not None:
            return _linear_signs(formula, box, *ends)
        if formula.is_Mul:
            return product_signs(self.plain_signs(x, box) for x in formula.args)
        if formula.is_Add:
            parts = [self.plain_signs(x, box) for x in formula.args]
            signs = frozenset().union(*parts)
            return (
                ANY
                if {-1, 1} <= signs
                else signs - {0}
                if any(0 not in x for x in parts)
                else signs
            )
        if formula.is_Pow or isinstance(formula, Size):
            base = self.plain_signs(formula.args[0], box)
            if formula.is_Pow and formula.exp.is_Integer:
                return frozenset(s ** (2 + int(formula.exp) % 2) for s in base)
            return ANY if 0 in base else ANY - {0}
        if formula.func is sympy.log:
            return self.plain_signs(formula.args[0] - 1, box)
        if formula.func in (sympy.sin, sympy.cos):
            angle = formula.args[0] + sympy.pi / 2 * int(formula.func is sympy.cos)
            return self._signs_of_sine(angle, box)
        return ANY - {0} if formula.func in (sympy.exp, sympy.gamma) else ANY

    def _signs_of_sine(self, angle: Expr, box: Box) -> Signs:
        """The sine has one sign between two neighbouring multiples of π."""
        low, high = self.intervals(box).of(angle)
        if (k := ((low + high) / (2 * arb.pi())).mid().floor().unique_fmpz()) is None:
            return ANY
        gaps = angle - int(k) * sympy.pi, (int(k) + 1) * sympy.pi - angle
        signs = self.plain_signs(gaps[0], box) | self.plain_signs(gaps[1], box)
        return ANY if -1 in signs else frozenset(s * (-1) ** (int(k) % 2) for s in signs)

    def sampled_signs(self, formula: Expr, box: Box) -> Signs:
        """Signs that the formula is seen to take. They guide the search, and prove nothing."""
        key = formula, _narrowed(box, frozenset(formula.free_symbols))
        if key not in self._seen:
            found, formula = set(), formula.xreplace(_WHOLE_INDEX)
            reach = _MAX_SUM_INDEX if formula.has(Unopened) else math.inf
            for on, n in self._sample_points(key[1]):
                if not {-1, 1} <= found and (n or 0) <= reach:
                    found.add(ball_sign(on.jet(formula, n).value))
            self._seen[key] = frozenset(s for s in found if s is not None)
        return self._seen[key]

    def sampled_value(self, formula: Expr, box: Box) -> arb:
        """The value at some point inside the box."""
        *_, (on, n) = self._sample_points(box)
        return on.jet(formula.xreplace(_WHOLE_INDEX), n).value

    def _sample_points(self, box: Box) -> Iterator[tuple[Enclosure, int | None]]:
        for point, n in _samples(box, self.modulus):
            if point not in self._points:
                self._points[point] = Enclosure(point)
            yield self._points[point], n

    def factored(self, formula: Expr, box: Box) -> Expr:
        """The formula in factors, unless that form may fail on the box, as z^N/z does at z = 0."""

        def holds(condition: Condition) -> bool:
            requirement, x = condition
            if not self.has_value(x, box):
                return False
            if requirement is Requirement.NONZERO:
                return 0 not in self.signs(x, box)
            return self.condition(x, box, requirement is not Requirement.NONNEGATIVE)

        found = factored(formula, holds)
        return found if found == formula or self.has_value(found, box) else formula

    def has_value(self, formula: Expr, box: Box) -> bool:
        """Whether the formula is proved to have a value on the whole box.

        The terms of the series in it, and their convergence, are left to the caller.
        """
        if formula.is_Symbol or formula.is_Rational or isinstance(formula, SeriesValue):
            return True
        if (formula, box) not in self._has_value:
            found = False
            with suppress_undecided(SmoothintError):
                found = self._is_in_domain(formula, box) or self._has_fixed_value(formula, box)
            self._has_value[formula, box] = found
        return self._has_value[formula, box]

    def _is_in_domain(self, formula: Expr, box: Box) -> bool:
        if is_number(formula):
            return self.intervals(box).of(formula).is_bounded and not formula.has(sympy.nan)
        if isinstance(formula, Opaque) or not all(self.has_value(x, box) for x in formula.args):
            return False
        if formula.is_Add or formula.is_Mul or formula.func in (Size, sympy.exp, sympy.floor):
            return True
        if formula.is_Pow:
            return self._has_power(*formula.args, box)
        if formula.func in _DEFINED_IF_POSITIVE and self.condition(formula.args[-1], box, True):
            return True
        if (call := call_of(formula)) is None or call[0].ball is None:
            return False
        function, arguments = call[0], tuple(map(Constant, call[1]))
        if (function.edge is None and function.condition is None) or self.intervals(box).of(
            formula
        ).is_bounded:
            return True
        if function.condition is None or function.branch is None:
            return False
        signs = self.signs(function.condition(*arguments).symbolic(INDEX), box)
        return all(function.branch(Call(function, arguments), s) is not None for s in signs)

    def _has_power(self, base: Expr, exponent: Expr, box: Box) -> bool:
        if exponent.is_integer:
            return self.condition(exponent, box) or 0 not in self.signs(base, box)
        if self.condition(base, box, True):
            return True
        return self.condition(exponent, box, True) and self.condition(base, box)

    def _has_fixed_value(self, formula: Expr, box: Box) -> bool:
        """Ask the prover for single points, if the formula holds only N."""
        if formula.free_symbols != {INDEX}:
            return False
        return first_exception(tree_of(formula), ANY, *index_ends(box)) is None


_WHOLE_INDEX = {sympy.Symbol("N", real=True): INDEX}


def index_ends(box: Box) -> tuple[int, int | None]:
    side = box["N"]
    return int(side.low), None if side.is_endless else int(side.high)


def _linear_signs(formula: Expr, box: Box, low: Expr, high: Expr) -> Signs:
    """An extreme value is attained only if each variable's end is closed."""
    parts = linear_parts(formula)
    assert parts is not None
    open_ends = [box[x.name][3:][:: 1 if k > 0 else -1] for k, x in parts[1]]
    least = -1 if low.is_infinite else sign(low) or int(any(x[0] for x in open_ends))
    greatest = 1 if high.is_infinite else sign(high) or -int(any(x[1] for x in open_ends))
    return frozenset(range(least, greatest + 1))


@lru_cache(maxsize=4096)
def _narrowed(box: Box, variables: frozenset[Expr]) -> Box:
    """The box without the sides that do not matter, so that equal goals are known again."""
    names = {x.name for x in variables}
    return Box(tuple(side for side in box.sides if side.name in names))


@lru_cache(maxsize=1024)
def _samples(box: Box, modulus: int) -> tuple[tuple[Box, int | None], ...]:
    """Points of the box, each with its N: the corners, and others in a fixed random choice."""
    columns = []
    for side in box.sides:
        if side.name == "N":
            low, high = index_ends(box)
            indices = (low + modulus * k for k in (0, 10**18, 1, 6, 40, 1000))
            columns.append([n if high is None else min(n, high) for n in indices])
        else:
            low, high = end_points(side)
            inner = ((3 * low + 4 * high) / 7, (8 * low + 3 * high) / 11)
            columns.append([*end_points(side, 8), *end_points(side, 2), low, high, *inner])
    rng = random.Random(0)
    rows = list(itertools.islice(itertools.product(*(x[:2] for x in columns)), 16))
    rows += [tuple(x[2 + k % (len(x) - 2)] for x in columns) for k in range(6)]
    rows += [tuple(map(rng.choice, columns)) for _ in range(_SAMPLES)]
    rows.append(tuple(x[-2] for x in columns))
    points = []
    for row in [*dict.fromkeys(rows[:-1]), rows[-1]]:
        values = dict(zip((side.name for side in box.sides), row, strict=True))
        n = values.pop("N", None)
        points.append((Box(tuple(Range(k, x, x) for k, x in values.items())), n))
    return tuple(points)
