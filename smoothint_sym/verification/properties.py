"""Properties of a family, of which the rules of the claims are made.

Each is written once. At a single point it is decided here, and on a region by ``regions.survey``.
"""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import sympy
from sympy import Expr

from smoothint_sym.encoding.regions.logic import SumTable
from smoothint_sym.errors import TimeLimitError, UndecidedError
from smoothint_sym.language.expression import PARITY, Expression, N
from smoothint_sym.prover import runs
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family
from smoothint_sym.verification.case import Case

_RELATIONS = {(1,): ">", (0, 1): ">=", (0,): "=", (-1, 1): "!="}
_N = sympy.Symbol("N")


@dataclass(frozen=True, eq=False)
class Property:
    """Something that a family has or lacks. ``words`` says that it has it, ``denial`` that not."""

    words: str
    denial: str
    _: KW_ONLY
    needs: str = ""  # what a proof needs, for the reason why there is no verdict

    def _decide(self, case: Case) -> bool:
        raise NotImplementedError

    def holds(self, case: Case) -> bool:
        """Decide it with proof at a single point, or raise UndecidedError."""
        try:
            return case.remembered(self, lambda: self._decide(case))
        except UndecidedError as error:
            if isinstance(error, TimeLimitError) or not self.needs:
                raise
            raise UndecidedError(f"it needs {self.needs}, and {error}") from error

    def __invert__(self) -> "Literal":
        return Literal(self, False)


class Literal(NamedTuple):
    """A property, or its negation."""

    subject: Property
    is_true: bool = True

    @property
    def words(self) -> str:
        return self.subject.words if self.is_true else self.subject.denial


def as_literal(condition: Property | Literal) -> Literal:
    return condition if isinstance(condition, Literal) else Literal(condition)


@dataclass(frozen=True, eq=False)
class Tested(Property):
    """A property that a function decides."""

    test: Callable[[Case], bool]

    def _decide(self, case: Case) -> bool:
        return self.test(case)


class Terms(NamedTuple):
    """The terms and sums around an index N: ``a(1)`` is a_(N+1), and ``parity`` is (-1)^N.

    They are expression trees at a point, formulas for the prover of boxes, and enclosures on a
    cell, so that one inequality serves all three.
    """

    a: Callable[[int], Any]
    S: Callable[[int], Any]
    parity: Any
    index: Any


class Inequality(NamedTuple):
    """A relation at an index N, which holds where ``margin`` has one of ``signs``."""

    margin: Callable[[Terms], Any]
    signs: tuple[int, ...] = (1,)

    def tree(self, family: Family) -> Expression:
        terms = Terms(lambda k: Series("a", family, k), lambda k: Series("S", family, k), PARITY, N)
        found: Expression = self.margin(terms)
        return found

    def text(self, index: Expr = _N) -> str:
        """The statement as ``check`` reads it, at an index such as 2·N + 1."""
        a, partial_sum = sympy.Function("a"), sympy.Function("S")
        terms = Terms(
            lambda k: a(index + k), lambda k: partial_sum(index + k), (-1) ** index, index
        )
        return f"{self.margin(terms)} {_RELATIONS[self.signs]} 0"

    def holds_at(self, table: SumTable, n: int) -> bool | None:
        terms = Terms(lambda k: table.a(n + k), lambda k: table.S(n + k), 1 - n % 2 * 2, n)
        found = self.margin(terms).sign()
        return None if found is None else found in self.signs

    @property
    def negation(self) -> "Inequality":
        if self.signs in ((0,), (-1, 1)):
            return Inequality(self.margin, (-1, 1) if self.signs == (0,) else (0,))
        return Inequality(lambda x: -self.margin(x), (1,) if 0 in self.signs else (0, 1))


@dataclass(frozen=True, eq=False)
class Always(Property):
    """An inequality holds at every index, except perhaps the first ``skipped``."""

    inequality: Inequality
    skipped: int = 0

    def first_failure(self, case: Case) -> int | None:
        tree, first = self.inequality.tree(case.family), case.first + self.skipped
        return case.remembered(
            (self, "failure"), lambda: runs.first_exception(tree, self.inequality.signs, first)
        )

    def _decide(self, case: Case) -> bool:
        return self.first_failure(case) is None


@dataclass(frozen=True, eq=False)
class Eventually(Property):
    """An inequality holds from some index on."""

    inequality: Inequality

    def start(self, case: Case) -> int | None:
        tree = self.inequality.tree(case.family)
        return case.remembered(
            (self, "start"), lambda: case.holds_from(tree, self.inequality.signs)
        )

    def _decide(self, case: Case) -> bool:
        return self.start(case) is not None
