"""A problem on a box in the form that its provers use: formulas in N and the parameters."""

import math
from functools import lru_cache
from typing import NamedTuple

import sympy

from smoothint_sym.prover.checker.statement import Statement
from smoothint_sym.prover.regions.formulas import INDEX
from smoothint_sym.prover.regions.problem import Problem, statement_at
from smoothint_sym.prover.regions.signs import possible_signs
from smoothint_sym.prover.regions.translation import Margin, Translation


class TranslatedProblem(NamedTuple):
    """A problem with its statement translated into formulas."""

    statement: Statement  # in its trees, the parameters that vary are symbols
    margins: tuple[Margin, ...]
    translation: Translation
    modulus: int  # the residue classes of N are treated apart
    names: frozenset[str]  # the parameters that matter

    @property
    def guards(self) -> list[sympy.Expr]:
        """The formulas of all relations that must have values."""
        return [guard for margin in self.margins for guard in margin.guards]

    @property
    def constant_guards(self) -> list[sympy.Expr]:
        """The guards that do not depend on N."""
        return [guard for guard in self.guards if not guard.has(INDEX)]


@lru_cache(maxsize=64)
def translated(problem: Problem) -> TranslatedProblem:
    statement, translation = statement_at(problem, problem.box), Translation()
    margins = translation.margins(statement)
    swings = any(-1 in possible_signs(ratio, problem.box) for ratio in translation.ratios)
    formulas = [x for margin in margins for x in (margin.formula, *margin.guards)]
    formulas += [guard for guard, _ in translation.term_guards]
    formulas += [one.term for one in translation.convergent]
    names = frozenset(x.name for x in sympy.Tuple(*formulas).free_symbols - {INDEX})
    return TranslatedProblem(
        statement, margins, translation, math.lcm(translation.period, 1 + swings), names
    )
