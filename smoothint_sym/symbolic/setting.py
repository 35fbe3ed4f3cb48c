"""What a derivation starts from: a family's sums, in the form that suits it, and a bump width."""

from dataclasses import dataclass, replace

from sympy import Expr

from smoothint_sym.exact.threads import cached_property
from smoothint_sym.series.family import Family, power_terms_of
from smoothint_sym.symbolic.building_blocks import product
from smoothint_sym.symbolic.bump import bump_area
from smoothint_sym.symbolic.general.summation import GeneralSummation
from smoothint_sym.symbolic.power.summation import PowerSummation
from smoothint_sym.symbolic.statement import Derived
from smoothint_sym.symbolic.summation import Summation
from smoothint_sym.symbolic.symbols import reserve


def summation_of(family: Family, seeks_closed_forms: bool = True) -> Summation:
    """The one place that looks at the kind of a family."""
    if power_terms_of(family) is None:
        return GeneralSummation(family, seeks_closed_forms)
    return PowerSummation(family)


@dataclass(frozen=True)
class Setting:
    """A family and a bump width, either of which may hold symbols."""

    family: Family
    delta: Expr
    seeks_closed_forms: bool = True

    @cached_property
    def sums(self) -> Summation:
        return summation_of(self.family, self.seeks_closed_forms)

    @property
    def scale(self) -> Expr:
        return bump_area(self.delta)

    def a(self, index: Expr) -> Expr:
        return self.sums.coefficient(index)

    def scaled(self, found: Derived) -> Derived:
        """A formula about S as one about I."""
        return replace(found, body=product(self.scale, found.body))

    def integral(self) -> Derived:
        return self.scaled(self.sums.partial_sum())

    def reserve(self, *symbols: Expr) -> None:
        reserve(self.family, *symbols)
