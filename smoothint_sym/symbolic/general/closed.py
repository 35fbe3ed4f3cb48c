"""A family's closed form, from those of its terms, checked before it is printed."""

from dataclasses import dataclass

from sympy import Expr
from sympy.logic.boolalg import Boolean

from smoothint_sym.series.family import Family


@dataclass(frozen=True)
class ClosedForm:
    """S(N) = constant - remainder for N >= start. What was not found is None."""

    constant: Expr | None = None
    remainder: Expr | None = None
    start: int = 0
    conditions: tuple[Boolean, ...] = ()

    @property
    def partial_sum(self) -> Expr | None:
        if self.constant is None or self.remainder is None:
            return None
        return self.constant - self.remainder


def closed_form(family: Family) -> ClosedForm:
    return ClosedForm()
