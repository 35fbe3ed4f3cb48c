"""The questions about large N that each method of estimating a family's sums answers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from sympy import Expr
from sympy.logic.boolalg import Boolean

from smoothint_sym.series.family import Family
from smoothint_sym.symbolic.statement import Derived
from smoothint_sym.symbolic.summation import Summation

MAX_TERMS = 100  # of an expansion


@dataclass(frozen=True)
class Estimates(ABC):
    """A formula that does not exist raises SmoothintError."""

    sums: Summation

    @property
    def family(self) -> Family:
        return self.sums.family

    @abstractmethod
    def expansion(self, order: int) -> Derived:
        """S(N) for large N."""

    @abstractmethod
    def expansion_error(self, order: int) -> Derived:
        """A bound on |S(N) - expansion(order)|."""

    @abstractmethod
    def size_expansion(self, order: int) -> Derived:
        """|tail(N)| for large N."""

    @abstractmethod
    def tail_bound(self, side: int) -> Derived:
        """A bound on |tail(N)|: from above for side 1, from below for side -1."""

    @abstractmethod
    def asymptotic_inverse(self, order: int, scale: Expr) -> Derived:
        """N from y = scale·S(N), for large N."""

    def grows_slower_than(self, ratio: Expr) -> tuple[Boolean, ...]:
        """Conditions under which aₙ/ratioⁿ falls geometrically, for a ratio above 1."""
        return ()

    def has_slow_tail(self) -> bool | None:
        """Whether the tail is proved to outlast every ρ^N with ρ < 1.

        None means that it does unless values of the parameters remove the terms that cause it.
        """
        return False

    def period(self) -> int:
        """That of the remainder's leading terms, and so the step to the neighbouring code."""
        return 1
