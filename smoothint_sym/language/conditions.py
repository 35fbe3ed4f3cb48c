"""Conditions on a formula, such as those under which a function of it has a value."""

from enum import Enum
from typing import NamedTuple

from sympy import Expr


class Requirement(Enum):
    """What a condition asks of a formula."""

    NONZERO = "is not zero"
    NONNEGATIVE = "is not negative"
    POSITIVE = "is positive"
    NO_POLE = "is not zero or a negative integer"

    @property
    def signs(self) -> frozenset[int]:
        """The signs at which it is sure to be met."""
        others = {Requirement.NONZERO: {-1}, Requirement.NONNEGATIVE: {0}}
        return frozenset({1, *others.get(self, ())})


class Condition(NamedTuple):
    """A formula that must be nonzero, nonnegative, positive, or no pole of Γ."""

    requirement: Requirement
    formula: Expr

    def __str__(self) -> str:
        return f"{self.formula} {self.requirement.value}"


def nonzero(x: Expr) -> list[Condition]:
    return [Condition(Requirement.NONZERO, x)]


def nonnegative(x: Expr) -> list[Condition]:
    return [Condition(Requirement.NONNEGATIVE, x)]


def positive(x: Expr) -> list[Condition]:
    return [Condition(Requirement.POSITIVE, x)]


def no_pole(x: Expr) -> list[Condition]:
    return [Condition(Requirement.NO_POLE, x)]


def everywhere(*_: Expr) -> list[Condition]:
    """The domain of a function that has a value at all real arguments."""
    return []


def undescribed(*_: Expr) -> None:
    """The domain of a function for which no such conditions tell where it has a value."""
