"""The questions about a family's sums that each kind of family answers in its own way."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import sign
from smoothint_sym.series.family import Family
from smoothint_sym.symbolic.statement import Derived
from smoothint_sym.symbolic.substitution import Substitution
from smoothint_sym.symbolic.symbols import n

MAX_TERMS = 100  # of an expansion


@dataclass(frozen=True)
class Summation(ABC):
    """A family's sums as formulas in N. One that does not exist raises SmoothintError."""

    family: Family

    @property
    def first(self) -> int:
        """The first index of the sum."""
        return self.family.first_index

    @property
    def least(self) -> int:
        """The least N for which sums are stated: that of the empty sum, unless it is negative."""
        return self.first - (self.first > 0)

    @cached_property
    def has_one_formula(self) -> bool:
        """Whether the terms up to n = 0 follow the formula too. With a part 0^n they do not."""
        term = self.family.expression(n)
        for at, value in enumerate(self.family.early_values, self.first):
            try:
                difference = Substitution({n: S(at)})(term) - value
                if sympy.expand(difference) != 0 if difference.free_symbols else sign(difference):
                    return False
            except SmoothintError:
                return False
        return True

    def require_one_formula(self) -> None:
        if not self.has_one_formula:
            raise SmoothintError("the terms before n = 1 do not follow the formula of the others")

    def coefficient(self, index: Expr) -> Expr:
        self.require_one_formula()
        return self.family.expression(index)

    def split_coefficient(self, index: Expr) -> tuple[Expr, Expr]:
        """The coefficient as two factors, of which the second is positive."""
        return self.coefficient(index), S.One

    @property
    @abstractmethod
    def cancels(self) -> bool:
        """Whether the series is proved to sum to zero."""

    @abstractmethod
    def convergence(self) -> tuple[Boolean, ...]:
        """Conditions under which the series converges."""

    @abstractmethod
    def grows_slower_than(self, ratio: Expr) -> tuple[Boolean, ...]:
        """Conditions under which aₙ/ratioⁿ falls geometrically, for a ratio above 1."""

    @abstractmethod
    def has_slow_tail(self) -> bool | None:
        """Whether the tail is proved to outlast every ρ^N with ρ < 1.

        None means that it does unless values of the parameters remove the terms that cause it.
        """

    @abstractmethod
    def partial_sum(self) -> Derived: ...

    @abstractmethod
    def tail(self) -> Derived: ...

    @abstractmethod
    def total(self) -> Derived: ...

    @abstractmethod
    def integral_representation(self) -> Derived:
        """S(N) through definite integrals."""

    @abstractmethod
    def gap(self) -> tuple[int, Expr, Expr]:
        """The step d from N to the neighbouring code, and ±(S(N+d) - S(N)) as two factors.

        The second factor is not negative.
        """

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

    @abstractmethod
    def parameter_derivative(self, name: str, order: int) -> Derived:
        """A derivative of S(N) in one of the family's parameters."""

    @abstractmethod
    def balance(self) -> Derived:
        """The β that makes the total zero."""
