"""One term's remainder R(N) in falling powers, with a bound on what is left out."""

import math
from dataclasses import dataclass

import sympy
from flint import fmpq, fmpz
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import rational
from smoothint_sym.series.closed_forms.conditions import compare, known, size
from smoothint_sym.series.closed_forms.moments import moment
from smoothint_sym.series.closed_forms.shapes import product
from smoothint_sym.series.monomial import Monomial
from smoothint_sym.series.monomial_expansion import least_order, remainder_constant
from smoothint_sym.symbolic.estimates.largest_term import decay
from smoothint_sym.symbolic.estimates.method import MAX_TERMS
from smoothint_sym.symbolic.symbols import M, N


@dataclass(frozen=True)
class TermExpansion:
    """R(N) ~ front·z^N·Σ_j coefficient(j)/variable^power(j), cut after ``count`` terms.

    For z = ±1 the variable is M = 2N + 1, in which every other power drops out.
    """

    term: Monomial
    count: int

    @property
    def is_unit(self) -> bool:
        return self.term.z in (1, -1)

    @property
    def front(self) -> Expr:
        return self.term.z * 2 ** (self.term.s - 1) if self.is_unit else S.One

    def power(self, j: int) -> Expr:
        return decay(self.term) + (2 * j if self.is_unit else j)

    def coefficient(self, j: int) -> Expr:
        # For z = ±1, R(N) is the Laplace transform at M/2 of u^(s-1)/Γ(s) over 2·cosh(u/2) or
        # 2·sinh(u/2); the Taylor series of sech and csch give these.
        z, s = self.term.z, self.term.s
        if z == -1:
            euler = sympy.Rational(int(fmpz.euler_number(2 * j)), math.factorial(2 * j))
            return product(euler, _rising(s, 2 * j))
        if z == 1 and j == 0:
            return -sympy.log(M / 2) if s == 1 else 1 / (s - 1)
        if z == 1:
            weight = rational((2 - 4**j) * fmpq.bernoulli(2 * j) / math.factorial(2 * j))
            return product(weight, _rising(s, 2 * j - 1))
        return product(sympy.Rational((-1) ** j, math.factorial(j)), _rising(s, j), moment(j, z))

    def series(self, factor: Expr = S.One) -> Expr:
        """The powers, each with its coefficient times ``factor``."""
        variable = M if self.is_unit else N
        parts = (
            product(factor, self.coefficient(j), variable ** -self.power(j))
            for j in range(self.count)
        )
        return sympy.Add(*parts)

    def times(self, factor: Expr, geometric: Expr) -> Expr:
        """factor·geometric·series, where only a sign and parameters stay outside the bracket."""
        if geometric == 1:
            return self.series(factor)
        number, outside = factor.as_independent(*factor.free_symbols, as_Add=False)
        if not factor.free_symbols:
            number, outside = factor, S.One
        side = S(-1 if (number * self.coefficient(0)).could_extract_minus_sign() else 1)
        return product(side, outside, geometric, self.series(side * number))

    def value(self, side: int = 1) -> Expr:
        """With the term's factor c, and with the sign ``side``."""
        return self.times(side * self.term.c * self.front, self.term.z**N)

    def error(self) -> Expr:
        """A bound on |c·R(N) - value()|, for N >= ``start``."""
        term, count = self.term, self.count
        if self.is_unit:  # both Taylor series envelop their functions on the real line
            omitted = size(self.coefficient(count)) / M ** self.power(count)
            return product(size(term.c), 2 ** (term.s - 1), omitted)
        if known(size(term.z), ">", 1):
            if term.s.free_symbols:
                raise SmoothintError("for |z| > 1 the error bound needs a value for the power of n")
            constant = S.Zero if is_finite(term) else remainder_constant(term, count)
        else:  # Taylor's remainder of (N + j)^-s, summed against |z|^j
            binomial = size(_rising(term.s, count)) / math.factorial(count)
            constant = product(binomial, moment(count, size(term.z)))
        return product(size(term.c), constant, size(term.z) ** N, N ** -self.power(count))

    @property
    def start(self) -> int:
        return 0 if self.is_unit else 1

    @property
    def conditions(self) -> tuple[Boolean, ...]:
        z, s = self.term.z, self.term.s
        if z.free_symbols:
            return (compare(size(z), "<", 1),)
        return (compare(s, "!=", 1),) if z == 1 and s.free_symbols else ()

    @property
    def error_condition(self) -> Boolean:
        return compare(self.term.s, ">", self.term.s - self.power(self.count))


def expansion(term: Monomial, count: int) -> TermExpansion:
    """With at least ``count`` terms: the error bound needs the first omitted power to decay."""
    if not term.s.free_symbols:
        least = least_order(term)
        count = max(count, (least + 1 + (term.z == 1)) // 2 if term.z in (1, -1) else least)
    if count > MAX_TERMS:
        raise SmoothintError(f"the expansion would have more than {MAX_TERMS} terms")
    return TermExpansion(term, count)


def is_finite(term: Monomial) -> bool:
    """Whether R(N) is z^N times a polynomial, all of which ``expansion`` then keeps."""
    return bool(term.s.is_Integer and term.s <= 0)


def _rising(s: Expr, count: int) -> Expr:
    if s.free_symbols and count > 3:
        return sympy.RisingFactorial(s, count, evaluate=False)
    return sympy.Mul(*(s + j for j in range(count)))
