"""What a derivation starts from, and what it returns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.series.family import Family, constant_part, divergence
from smoothint_sym.series.power.term import PowerTerm
from smoothint_sym.symbolic import closed
from smoothint_sym.symbolic.building_blocks import product
from smoothint_sym.symbolic.conditions import convergence
from smoothint_sym.symbolic.symbols import N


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
    warning: str = ""


@dataclass(frozen=True)
class Setting:
    """A family and a bump width, either of which may hold symbols."""

    family: Family
    delta: Expr

    @property
    def terms(self) -> tuple[PowerTerm, ...]:
        return self.family.terms

    @property
    def scale(self) -> Expr:
        return self.delta * sympy.sqrt(2 * sympy.pi)

    def a(self, index: Expr) -> Expr:
        return self.family.expression(index)

    def split_coefficient(self, index: Expr) -> tuple[Expr, Expr]:
        """The coefficient as two factors, the second a power of the index if all terms share it."""
        if len({term.s for term in self.terms}) != 1:
            return self.a(index), S.One
        return sympy.Add(*(term.c * term.z**index for term in self.terms)), index ** -self.terms[
            0
        ].s

    @cached_property
    def cancels(self) -> bool:
        """Whether the series is proved to sum to zero."""
        family = self.family
        if family.free_parameters:
            return closed.total(self.terms) == 0 and all(t.z != 1 for t in self.terms)
        return family.converges and constant_part(family) == 0

    def partial_sum(self) -> Expr:
        return closed.partial_sum(self.terms, cancels=self.cancels)

    def integral(self) -> Expr:
        return product(self.scale, self.partial_sum())

    def sum_conditions(self) -> tuple[Boolean, ...]:
        return tuple(map(closed.partial_sum_condition, self.terms))

    def reserve(self, *symbols: Expr) -> None:
        """Refuse a family that uses, as a parameter, a letter which the formula needs."""
        for symbol in symbols:
            if symbol.is_Symbol and symbol.name in self.family.free_parameters:
                raise SmoothintError(
                    f"this formula uses the name {quoted(symbol)}: rename the family's parameter"
                )


def convergence_conditions(terms: Iterable[PowerTerm]) -> tuple[Boolean, ...]:
    """The conditions under which every term's series converges, unless one surely diverges."""
    conditions = []
    for term in terms:
        conditions.append(convergence(term))
        if conditions[-1] is S.false:
            raise divergence(term)
    return tuple(conditions)
