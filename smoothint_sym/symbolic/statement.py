"""What a derivation returns: an expression, what it is equal to, and when."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import sympy
from sympy import Basic, Expr
from sympy.logic.boolalg import Boolean

from smoothint_sym.series.closed_forms.shapes import product
from smoothint_sym.symbolic.symbols import N

# Sentences as words and formulas in turn, so that each notation can print the formulas its way.
Prose: TypeAlias = tuple[str | Basic, ...]
# Values where the conditions fail, each with its own condition, such as x = 0.
Cases: TypeAlias = tuple[tuple[Boolean, Expr], ...]

_SHORT = 8  # operations in a constant that needs no name


def Equation(left: Expr, right: Expr | int) -> Basic:
    """``left = right``, to be shown and not decided."""
    return sympy.Eq(left, right, evaluate=False)


def Applied(name: str, *arguments: Expr) -> Expr:
    """A quantity such as I(N), by its name alone."""
    return sympy.Function(name)(*arguments)


@dataclass(frozen=True)
class Derived:
    """An expression with its conditions. It may use the abbreviations in ``where``."""

    body: Expr
    conditions: tuple[Boolean, ...] = ()
    start: int | None = 0  # it holds for whole values of N from here on
    where: Mapping[Expr, Expr] = field(default_factory=dict)
    note: Prose = ()
    cases: Cases = ()

    def times(self, factor: Expr) -> "Derived":
        cases = tuple((condition, product(factor, value)) for condition, value in self.cases)
        return replace(self, body=product(factor, self.body), cases=cases)

    def stated(self, left: tuple[str, str], relation: str = "=") -> "Statement":
        return Statement(
            left,
            self.body,
            self.conditions,
            self.start,
            relation,
            self.where,
            note=self.note,
            cases=self.cases,
        )


def named_if_long(constant: Derived) -> Derived:
    """The constant of an expansion, called L unless it is short."""
    is_short = sympy.count_ops(constant.body) <= _SHORT
    if is_short and not constant.body.has(sympy.Sum, sympy.Limit):
        return constant
    name = sympy.Dummy("L")
    return replace(constant, body=name, where={name: constant.body})


@dataclass(frozen=True)
class SizeBounds:
    """A size lies between these from N = ``start`` on, under the conditions."""

    lower: Expr
    upper: Expr
    start: int = 0
    conditions: tuple[Boolean, ...] = ()


@dataclass(frozen=True)
class Statement:
    """``left relation body``, where the body may use the abbreviations in ``where``."""

    left: tuple[str, str]  # as text and as LaTeX
    body: Expr
    conditions: tuple[Boolean, ...] = ()
    start: int | None = 0  # it holds for whole values of ``index`` from here on
    relation: str = "="
    where: Mapping[Expr, Expr] = field(default_factory=dict)
    index: Expr = N
    solves: Expr | None = None  # a symbol in the conditions that stands for the result
    warning: Prose = ()
    note: Prose = ()
    defines: Mapping[Expr, Expr] = field(default_factory=dict)  # names used on the left
    cases: Cases = ()
