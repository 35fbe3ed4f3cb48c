"""The search for a proof that a formula is positive on a box, by rules that reduce it to others.

N is a side of the box like any parameter. A goal is first tried at a few points: most reductions
lead to a false goal, and are dropped there at little cost.
"""

import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import sympy
from sympy import Expr, S

from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.conditions import Condition, Requirement
from smoothint_sym.language.functions import domain_of
from smoothint_sym.prover.regions.box import Box, index_ends
from smoothint_sym.prover.regions.enclosure import ANY, Signs, is_number
from smoothint_sym.prover.regions.formulas import INDEX, Opaque, SeriesValue, Size
from smoothint_sym.prover.regions.intervals import linear_parts
from smoothint_sym.prover.regions.rewriting import factored
from smoothint_sym.prover.regions.rules.inspection import Inspection, narrowed
from smoothint_sym.prover.regions.translation import tree_of
from smoothint_sym.prover.runs import first_exception

Proof: TypeAlias = tuple[str, ...]  # the arguments that were used, outermost first; never empty

BY_INSPECTION = "the ranges of the terms"

_OVERDRAFT = 4  # steps by which a goal that was begun may exceed the limit
_DEPTH_OF_CONDITIONS = 2
_MAX_CHAIN = 40
_STEPS_FOR_TERMS = 60
_NODES_PER_STEP = 25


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


@lru_cache(maxsize=16384)
def length(formula: Expr) -> int:
    """The number of nodes in a formula."""
    return 1 + sum(map(length, formula.args))


def joined(*proofs: Iterable[str]) -> Proof:
    return tuple(dict.fromkeys(itertools.chain(*proofs)))


class SignProver(Inspection):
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
        super().__init__(modulus)
        self.rules, self.steps, self.residue = rules, steps, residue
        self.depths: tuple[int, ...] = (1, 2, 3, 5)  # the limits on a chain, in the order tried
        self.first_goal: Goal | None = None
        self.is_in_induction = False
        self._pending: list[tuple[Goal, int]] = []  # each with the depth that is left
        self._failures: dict[Goal, int] = {}  # with the depth that did not suffice
        self._proofs: dict[Goal, Proof] = {}
        self._signs: dict[tuple[Expr, Box], Signs] = {}
        self._has_value: dict[tuple[Expr, Box], bool] = {}
        self._tried: set[Hashable] = set()

    @cached_property
    def for_all_n(self) -> "SignProver":
        """The prover for goals that are claimed at every N, such as those on a term."""
        return SignProver(self.rules, _STEPS_FOR_TERMS)

    @property
    def parity(self) -> int | None:
        return None if self.modulus % 2 else self.residue % 2

    def prove(self, formula: Expr, box: Box, is_strict: bool = False) -> Proof | None:
        """A proof of the goal. None means only that none was found."""
        goal = Goal(formula, narrowed(box, frozenset(formula.free_symbols)), is_strict)
        if goal in self._proofs:
            return self._proofs[goal]
        if self.plain_signs(formula, goal.box) <= {1, int(is_strict)}:
            return (BY_INSPECTION,)
        if is_number(formula) or not self.sampled_signs(formula, goal.box) <= {1, int(is_strict)}:
            return None
        if self._pending:
            return self._searched(goal, self._pending[-1][1])
        # Short proofs are sought first: a search in depth gets lost in ever longer formulas.
        return next(filter(None, (self._searched(goal, depth) for depth in self.depths)), None)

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

    def spend_step(self) -> bool:
        """Count work that makes no goal worth a search. False if no step was left."""
        self.steps -= 1
        return self.steps >= 0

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
        self.first_goal = Goal(formula, narrowed(box, frozenset(formula.free_symbols)), is_strict)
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

    def factored(self, formula: Expr, box: Box) -> Expr:
        """The formula in factors, unless that form may fail on the box, as z^N/z does at z = 0."""
        found = factored(formula, lambda x: self.has_value(x.formula, box) and self.meets(x, box))
        return found if found == formula or self.has_value(found, box) else formula

    def meets(self, condition: Condition, box: Box) -> bool:
        """Whether a condition on a formula that has a value is proved on the whole box."""
        requirement, x = condition
        if requirement is Requirement.NONZERO:
            return 0 not in self.signs(x, box)
        return self.condition(x, box, 0 not in requirement.signs)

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
        if formula.is_Add or formula.is_Mul or isinstance(formula, Size):
            return True
        if formula.is_Pow:
            return self._has_power(formula.base, formula.exp, box)
        conditions = domain_of(formula)
        if conditions is not None and all(self.meets(x, box) for x in conditions):
            return True
        return self.intervals(box).of(formula).is_bounded  # as for Γ between two poles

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
