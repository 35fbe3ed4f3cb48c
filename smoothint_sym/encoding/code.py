"""A family with a bump width: what every part of the encoding computes from."""

from dataclasses import dataclass
from functools import cached_property

import sympy
from sympy import Expr

from smoothint_sym.numeric import quantities
from smoothint_sym.numeric.real import Real
from smoothint_sym.series.family import Family


@dataclass(frozen=True)
class Code:
    """The map N ↦ I(N) = δ√(2π)·S(N)."""

    family: Family
    delta: Expr

    @cached_property
    def scale(self) -> Expr:
        """δ√(2π), the integral of one bump."""
        return self.delta * sympy.sqrt(2 * sympy.pi)

    def integral(self, n: int) -> Real:
        return quantities.partial_sum(self.family, n) * self.scale

    def limit(self) -> Real:
        """The limit of I(N), for a convergent family."""
        return quantities.total(self.family) * self.scale
