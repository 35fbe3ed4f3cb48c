"""The family and constants under audit, and its witnesses, each computed by both routes."""

from collections.abc import Callable
from dataclasses import dataclass, field

import sympy
from sympy import Expr

from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric import mpmath_route, quantities
from smoothint_sym.numeric.cross_check import confirmed
from smoothint_sym.numeric.mpmath_route import Context, Mpf
from smoothint_sym.series.family import Family


@dataclass(frozen=True)
class Case:
    """Take every number that a witness prints from here, or pass it through ``confirmed``."""

    code: IntegralMap
    bound: Expr = sympy.S.One  # C and ρ of the geometric bound, §5.3
    rho: Expr = sympy.S.Half
    _confirmed: dict[tuple[object, int], Real] = field(default_factory=dict, compare=False)

    @property
    def family(self) -> Family:
        return self.code.family

    def a(self, n: int) -> Real:
        return self._both(quantities.coefficient, mpmath_route.coefficient, n)

    def S(self, n: int) -> Real:
        return self._both(quantities.partial_sum, mpmath_route.partial_sum, n)

    def tail(self, n: int) -> Real:
        return self._both(quantities.tail, mpmath_route.tail, n)

    def total(self) -> Real:
        return self.tail(0)

    def I(self, n: int) -> Real:  # noqa: E743
        return self.S(n) * self.code.scale

    def _both(
        self,
        certified: Callable[[Family, int], Real],
        second: Callable[[Context, Family, int], Mpf],
        n: int,
    ) -> Real:
        if (certified, n) not in self._confirmed:
            number = certified(self.family, n)
            self._confirmed[certified, n] = confirmed(number, lambda mp: second(mp, self.family, n))
        return self._confirmed[certified, n]
