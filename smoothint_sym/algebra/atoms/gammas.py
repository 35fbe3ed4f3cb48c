"""Γ, factorials and binomials.

The atom is 1/Γ, which has a value everywhere, and whose rule 1/Γ(x) = x/Γ(x + 1) has no exception.
"""

import math
from functools import lru_cache

import sympy
from flint import fmpq
from sympy import Expr

from smoothint_sym.algebra.atoms.powers import MINUS_ONE, power
from smoothint_sym.algebra.atoms.stepped import Stepped
from smoothint_sym.algebra.atoms.unopened import PI, unopened
from smoothint_sym.algebra.atoms.waves import sine
from smoothint_sym.algebra.parts import (
    constant_term,
    is_whole,
    rising,
)
from smoothint_sym.algebra.polynomials import MAX_STEPS
from smoothint_sym.algebra.quotient import ONE, ZERO, Quotient, product
from smoothint_sym.algebra.signs import is_no_pole, is_positive, requiring
from smoothint_sym.exact import special
from smoothint_sym.language.conditions import Requirement

_MAX_WRITTEN_FACTORIAL = 2000
_HALF = Quotient.of(fmpq(1, 2))


class ReciprocalGamma(Stepped):
    """1/Γ(x), which is zero at the poles of Γ."""

    def __init__(self, x: Quotient) -> None:
        super().__init__(x)
        self.is_positive = is_positive(x)

    def rebuilt(self, *arguments: Quotient) -> Quotient:
        return reciprocal_gamma(*arguments)

    def written(self, *arguments: Expr) -> Expr:
        if not self.symbols and is_no_pole(self.x):
            return 1 / special.gamma(*arguments)
        return 1 / (
            sympy.factorial(arguments[0] - 1) if is_whole(self.x) else sympy.gamma(*arguments)
        )

    def below(self, above: Quotient, steps: int) -> Quotient:
        return above * rising(self.x, steps)

    def multiplied(self, m: int) -> Quotient:
        size = power(PI * 2, _HALF * (m - 1)) * power(Quotient.of(m), _HALF - self.x)
        return size * product(reciprocal_gamma((self.x + k) / m) for k in range(m))


@lru_cache(maxsize=4096)
def reciprocal_gamma(x: Quotient) -> Quotient:
    offset = constant_term(x)
    if (n := x.integer) is not None and n <= _MAX_WRITTEN_FACTORIAL:
        return Quotient.of(fmpq(1, math.factorial(n - 1))) if n > 0 else ZERO
    if x.number is not None and abs(steps := int(offset.ceil()) - 1) <= MAX_STEPS:
        least = x - steps
        value = power(PI, -_HALF) if least == _HALF else Quotient.of(ReciprocalGamma(least))
        return value / rising(least, steps) if steps > 0 else value * rising(x, -steps)
    if offset.q != 1 and x.symbols and is_whole(x - offset) and x.top.leading_coefficient() < 0:
        return sine(PI * x) / PI / reciprocal_gamma(ONE - x)  # Euler's reflection formula
    return Quotient.of(ReciprocalGamma(x))


def gamma(x: Quotient) -> Quotient:
    return reciprocal_gamma(x) ** -1


def rising_factorial(x: Quotient, count: Quotient) -> Quotient:
    """Γ(x + count)/Γ(x). It may also have a value where the first Γ has a pole."""
    if (n := count.integer) is not None and abs(n) <= MAX_STEPS:
        return rising(x, n) if n >= 0 else rising(x + n, -n) ** -1
    if is_whole(count) and _counts_down(x):
        return (
            power(MINUS_ONE, count) * _gamma_off_poles(ONE - x) * reciprocal_gamma(ONE - x - count)
        )
    return _gamma_off_poles(x + count) * reciprocal_gamma(x)


def binomial(top: Quotient, bottom: Quotient) -> Quotient:
    """Γ(top + 1)/(Γ(bottom + 1)·Γ(top - bottom + 1)), or (-1)^k·(-top)_k/k! for a negative top."""
    if (k := bottom.integer) is not None and 0 <= k <= MAX_STEPS:
        return rising(top - (k - 1), k) / math.factorial(k)
    if is_whole(bottom) and _counts_down(top + 1):
        above = power(MINUS_ONE, bottom) * _gamma_off_poles(bottom - top)
        return above * reciprocal_gamma(-top) * reciprocal_gamma(bottom + 1)
    above = _gamma_off_poles(top + 1)
    return above * reciprocal_gamma(bottom + 1) * reciprocal_gamma(top - bottom + 1)


def double_factorial(x: Quotient) -> Quotient:
    """x!! = 2^(x/2)·Γ(x/2 + 1) for a whole x, times √(2/π) if x is odd."""
    if not is_whole(x):
        return unopened(sympy.factorial2, x)
    odd = (ONE - power(MINUS_ONE, x)) / 2
    correction = (power(PI**-1 * 2, _HALF) - 1) * odd + 1
    return power(Quotient.of(2), x / 2) * gamma(x / 2 + 1) * correction


def _counts_down(x: Quotient) -> bool:
    """Whether x is whole and, for large indices, a pole of Γ."""
    if x.number is not None:
        return x.integer is not None and x.integer <= 0
    return is_whole(x) and all(c < 0 for c in (x - constant_term(x)).top.coeffs())


def _gamma_off_poles(x: Quotient) -> Quotient:
    return gamma(x).under(requiring(Requirement.NO_POLE, x))
