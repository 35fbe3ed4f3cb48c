"""Expressions in N, built with Python's operators, and their values at a point or on a range."""

import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import ball, ball_sign
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign
from smoothint_sym.numeric import quantities
from smoothint_sym.numeric.sums import sums_of
from smoothint_sym.series.family import Family, numeric_terms, on_parity, require_convergent
from smoothint_sym.series.power.kernel import Kernel, kernel_of
from smoothint_sym.series.power.remainder import remainder

Operand: TypeAlias = "Expression | int | Fraction | Expr"


class Undefined(SmoothintError):
    """An expression has no value at some N."""


@dataclass(frozen=True)
class Expression:
    """A real function of the integer N."""

    def at(self, n: int) -> Real:
        """The value at N = n; raises Undefined where there is none."""
        raise NotImplementedError

    def over(self, low: int, high: int) -> arb:
        """A ball that holds the values at low, low + 2, …, high; nan if one may be undefined."""
        raise NotImplementedError

    @property
    def children(self) -> tuple["Expression", ...]:
        return ()

    def walk(self) -> Iterator["Expression"]:
        """Every part, inner ones first."""
        for child in self.children:
            yield from child.walk()
        yield self

    def __add__(self, other: Operand) -> "Expression":
        return Sum((self, expression(other)))

    def __mul__(self, other: Operand) -> "Expression":
        return Product((self, expression(other)))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Expression":
        return self * -1

    def __sub__(self, other: Operand) -> "Expression":
        return self + -expression(other)

    def __rsub__(self, other: Operand) -> "Expression":
        return -self + other

    def __truediv__(self, other: Operand) -> "Expression":
        return self * Reciprocal(expression(other))

    def __rtruediv__(self, other: Operand) -> "Expression":
        return Reciprocal(self) * other

    def __abs__(self) -> "Expression":
        return Absolute(self)


def expression(value: Operand) -> Expression:
    if isinstance(value, Expression):
        return value
    return Constant(sympy.Rational(value) if isinstance(value, int | Fraction) else value)


@dataclass(frozen=True)
class Constant(Expression):
    value: Expr

    def at(self, n: int) -> Real:
        return Real.of(self.value)

    def over(self, low: int, high: int) -> arb:
        return ball(self.value)


@dataclass(frozen=True)
class IndexPower(Expression):
    """(N + shift)^exponent, where N + shift >= 0."""

    exponent: Expr
    shift: Expr = S.Zero

    def at(self, n: int) -> Real:
        base = self.shift + n
        if sign(base) == 0 and sign(self.exponent) > 0:
            return Real.of(0)
        if sign(base) <= 0:
            raise Undefined("a power of a base that is not positive")
        return Real(lambda: self._enclose(n), lambda: lazy_power(base, self.exponent))

    def over(self, low: int, high: int) -> arb:
        if not ball(self.shift) + low > 0:
            return arb.nan()
        return self._enclose(low).union(self._enclose(high))

    def _enclose(self, n: int) -> arb:
        return (ball(self.shift) + n) ** ball(self.exponent)


@dataclass(frozen=True)
class Logarithm(Expression):
    """log(N + shift)."""

    shift: Expr = S.Zero

    def at(self, n: int) -> Real:
        if sign(self.shift + n) <= 0:
            raise Undefined("the logarithm of a number that is not positive")
        return Real.of(sympy.log(self.shift + n))

    def over(self, low: int, high: int) -> arb:
        return (ball(self.shift) + low).log().union((ball(self.shift) + high).log())


@dataclass(frozen=True)
class Geometric(Expression):
    """ratio^N, for a ratio other than zero."""

    ratio: Expr

    def at(self, n: int) -> Real:
        kernel = kernel_of(self.ratio, S.Zero)
        return Real(lambda: kernel.power(n), lambda: kernel.term.z_power(n))

    def over(self, low: int, high: int) -> arb:
        kernel = kernel_of(self.ratio, S.Zero)
        return kernel.power(low).union(kernel.power(high))


@dataclass(frozen=True)
class Series(Expression):
    """a, S or tail of a family at the index step·N + shift, where step >= 1."""

    kind: Literal["a", "S", "tail"]
    family: Family
    shift: int = 0
    step: int = 1

    def __post_init__(self) -> None:
        numeric_terms(self.family)
        if self.kind == "tail":
            require_convergent(self.family)

    @property
    def least_index(self) -> int:
        return 1 if self.kind == "a" else 0

    def at(self, n: int) -> Real:
        index = self.step * n + self.shift
        if index < self.least_index:
            raise Undefined(f"{self.kind}({index})")
        return quantities.BY_NAME[self.kind](self.family, index)

    def over(self, low: int, high: int) -> arb:
        first, last = self.step * low + self.shift, self.step * high + self.shift
        if first < 1:
            return arb.nan()
        total = arb(0)
        if self.kind == "a":
            for term in on_parity(self.family, first % 2):
                kernel = kernel_of(term.z, term.s)
                ends = kernel.at(first).union(kernel.at(last))
                total += ball(term.c) * (ends if _is_monotone(kernel, first, last) else arb.nan())
            return total
        # R is monotone for z > 0; for z < 0 it is so on a parity class while |z^n/n^s| is.
        for term in self.family.terms:
            kernel = kernel_of(term.z, term.s)
            if kernel.alternates and not _is_monotone(kernel, first, last):
                return arb.nan()
            total += ball(term.c) * remainder(kernel, first).union(remainder(kernel, last))
        return total if self.kind == "tail" else sums_of(self.family).constant() - total


def _is_monotone(kernel: Kernel, first: int, last: int) -> bool:
    """The logarithmic derivative log|z| - s/n is monotone, so its two ends decide."""
    ends = {ball_sign(kernel.log_modulus() - ball(kernel.term.s) / n) for n in (first, last)}
    return len(ends) == 1 and None not in ends


def _folded(operation: Callable[[Real, Real], Real], numbers: list[Real]) -> Real:
    """Combined by halves, as a long chain of lazy numbers would exhaust the stack."""
    half = len(numbers) // 2
    if not half:
        return numbers[0]
    return operation(_folded(operation, numbers[:half]), _folded(operation, numbers[half:]))


@dataclass(frozen=True)
class Sum(Expression):
    parts: tuple[Expression, ...]

    @property
    def children(self) -> tuple[Expression, ...]:
        return self.parts

    def at(self, n: int) -> Real:
        return _folded(operator.add, [part.at(n) for part in self.parts])

    def over(self, low: int, high: int) -> arb:
        return sum((part.over(low, high) for part in self.parts), arb(0))


@dataclass(frozen=True)
class Product(Expression):
    parts: tuple[Expression, ...]

    @property
    def children(self) -> tuple[Expression, ...]:
        return self.parts

    def at(self, n: int) -> Real:
        return _folded(operator.mul, [part.at(n) for part in self.parts])

    def over(self, low: int, high: int) -> arb:
        factors = [part.over(low, high) for part in self.parts]
        return (
            math.prod(factors, start=arb(1)) if all(f.is_finite() for f in factors) else arb.nan()
        )


@dataclass(frozen=True)
class Branching(Expression):
    """An operation whose algebraic form depends on the sign of its argument."""

    argument: Expression

    @property
    def children(self) -> tuple[Expression, ...]:
        return (self.argument,)


@dataclass(frozen=True)
class Reciprocal(Branching):
    def at(self, n: int) -> Real:
        divisor = self.argument.at(n)
        if divisor.sign() == 0:
            raise Undefined("a division by zero")
        return 1 / divisor

    def over(self, low: int, high: int) -> arb:
        return 1 / self.argument.over(low, high)


@dataclass(frozen=True)
class Absolute(Branching):
    def at(self, n: int) -> Real:
        return abs(self.argument.at(n))

    def over(self, low: int, high: int) -> arb:
        return abs(self.argument.over(low, high))


N = IndexPower(S.One)
PARITY = Geometric(S.NegativeOne)  # (-1)^N
