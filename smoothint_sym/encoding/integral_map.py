"""A family with a bump width: what every part of the encoding computes from."""

from dataclasses import dataclass

from sympy import Expr

from smoothint_sym.exact.real import Real
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric import quantities
from smoothint_sym.series.family import Family, FamilyLike, numeric_terms
from smoothint_sym.series.family import family as read_family
from smoothint_sym.symbolic.bump import bump_area


@dataclass(frozen=True)
class IntegralMap:
    """The map N ↦ I(N) = δ√(2π)·S(N)."""

    family: Family
    delta: Expr

    @cached_property
    def scale(self) -> Expr:
        """δ√(2π), the integral of one bump."""
        return bump_area(self.delta)

    def integral(self, n: int) -> Real:
        return quantities.partial_sum(self.family, n) * self.scale

    def limit(self) -> Real:
        """The limit of I(N), for a convergent family."""
        return quantities.total(self.family) * self.scale


def read_code(family: FamilyLike, delta: Number) -> IntegralMap:
    """A caller's family and width, for work that needs a value for every parameter."""
    code = IntegralMap(read_family(family), inputs.width(delta))
    numeric_terms(code.family)
    return code


def family_text(family: Family) -> str:
    """The formula, with its first index unless that is 1."""
    return f"{family}" + f" from n = {family.first_index}" * (family.first_index != 1)
