"""Proving a relation on a sub-box by the exact rules, which need no bound on the parameters."""

from typing import NamedTuple

import sympy

from smoothint_sym.exact.threads import cached_property
from smoothint_sym.prover.regions.box import Box, with_index
from smoothint_sym.prover.regions.cell import Obligation
from smoothint_sym.prover.regions.formulas import INDEX, Unopened
from smoothint_sym.prover.regions.pointwise import converges
from smoothint_sym.prover.regions.problem import Problem
from smoothint_sym.prover.regions.rewriting import factored
from smoothint_sym.prover.regions.rules.algebraic import by_factors
from smoothint_sym.prover.regions.rules.goals import Goal, Proof, SignProver
from smoothint_sym.prover.regions.signs import sign_prover
from smoothint_sym.prover.regions.translated_problem import translated
from smoothint_sym.prover.regions.translation import Margin


class Effort(NamedTuple):
    """How long the exact rules may search for a proof."""

    steps: int  # of the search for a proof
    delays: tuple[int, ...]  # the numbers of first N that may be left to other methods
    depths: tuple[int, ...] = (1, 2, 3, 5)


BRIEF = Effort(28, (0,), (1,))
MODERATE = Effort(60, (0, 4, 24))
THOROUGH = Effort(200, (0, 1, 4, 24))


class ExactProof:
    """The exact rules on one sub-box. Use it inside ``working_precision(BITS)``."""

    def __init__(self, problem: Problem, box: Box) -> None:
        self.translated, self.box = translated(problem), box

    @cached_property
    def _for_guards(self) -> SignProver:
        return sign_prover()

    @cached_property
    def converges(self) -> bool:
        """Whether each series with a tail or a total is shown to converge."""
        series = self.translated.translation.convergent
        return all(one.family or converges(one.term, self.box) for one in series)

    def has_values(self) -> bool:
        """Whether every term and constant is shown to have a value, and each tail to converge."""
        translation, box, prover = self.translated.translation, self.box, self._for_guards
        return (
            all(prover.has_value(x, box) for x in self.translated.constant_guards)
            and all(prover.has_value(x, with_index(box, n)) for x, n in translation.term_guards)
            and self.converges
        )

    def holds_where_defined(self) -> bool:
        """For a margin with poles in the box: whether its factors show the sign at other points."""
        if self.translated.translation.has_removable_gap:
            return False
        statement, prover = self.translated.statement, sign_prover(steps=MODERATE.steps)
        box = with_index(self.box, statement.first, statement.last)
        doubtful = [x for x in self.translated.guards if not prover.has_value(x, box)]
        is_fixed = any(x.free_symbols <= {INDEX} for x in doubtful)  # that is an error
        if is_fixed or not doubtful or statement.first < self.translated.translation.defined_from:
            return False
        for formula, signs, _ in self.translated.margins:
            product = factored(formula)
            bases = (x.base if x.is_Pow else x for x in sympy.Mul.make_args(product))
            if formula.has(Unopened) or not all(prover.has_value(x, box) for x in bases):
                return False
            if product == 0 or 1 not in signs:
                is_proved = product == 0 and 0 in signs
            else:
                goal = Goal(product, box, 0 not in signs)
                is_proved = by_factors(prover, goal) is not None
            if not is_proved:
                return False
        return True

    def proof(self, obligation: Obligation, effort: Effort) -> tuple[int, Proof] | None:
        """An N from which the relation holds to the end of the obligation, and the proof."""
        link, low, high = obligation
        margin, modulus = self.translated.margins[link], self.translated.modulus
        for delay in effort.delays if high is None else (0,):
            if (start := low + modulus * delay) < self.translated.translation.defined_from:
                continue
            box, prover = with_index(self.box, start, high), sign_prover(start % modulus, modulus)
            if all(prover.has_value(x, box) for x in (*margin.guards, margin.formula)):
                prover.steps, prover.depths = effort.steps, effort.depths
                if proof := _relation(prover, margin, box):
                    return start, proof
        return None


def _relation(prover: SignProver, margin: Margin, box: Box) -> Proof | None:
    formula, signs, _ = margin
    if signs == {0}:
        return prover.prove_all([(formula, box, False), (-formula, box, False)])
    if signs == {-1, 1}:
        return prover.prove(formula, box, True) or prover.prove(-formula, box, True)
    return prover.prove_first(formula, box, 0 not in signs)
