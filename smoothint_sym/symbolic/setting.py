"""What a derivation starts from: a family's sums, their estimates, and a bump width."""

from dataclasses import dataclass

from sympy import Expr

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.series.family import Family, monomials_of
from smoothint_sym.symbolic.bump import bump_area
from smoothint_sym.symbolic.estimates.method import Estimates
from smoothint_sym.symbolic.estimates.monomials import MonomialEstimates
from smoothint_sym.symbolic.estimates.parametric import ParametricEstimates
from smoothint_sym.symbolic.estimates.scales import ScaleEstimates
from smoothint_sym.symbolic.statement import Derived
from smoothint_sym.symbolic.summation import Summation
from smoothint_sym.symbolic.symbols import reserve


@dataclass(frozen=True)
class Setting:
    """A family and a bump width, either of which may hold symbols."""

    family: Family
    delta: Expr
    seeks_closed_forms: bool = True

    @cached_property
    def sums(self) -> Summation:
        return Summation(self.family, self.seeks_closed_forms)

    def estimates(self, powers_of: str = "M") -> Estimates:
        """The sharp theorems for c·zⁿ/nˢ expand in M = 2N + 1, and the other methods in N."""
        if powers_of not in ("M", "N", "n"):
            raise SmoothintError(f"an expansion is in powers of M or N, not {quoted(powers_of)}")
        if powers_of == "M" and (terms := monomials_of(self.family)) is not None:
            return MonomialEstimates(self.sums, terms)
        return (ParametricEstimates if self.family.free_parameters else ScaleEstimates)(self.sums)

    @property
    def scale(self) -> Expr:
        return bump_area(self.delta)

    def a(self, index: Expr) -> Expr:
        return self.sums.coefficient(index)

    def integral(self) -> Derived:
        return self.sums.partial_sum().times(self.scale)

    def reserve(self, *symbols: Expr) -> None:
        reserve(self.family, *symbols)
