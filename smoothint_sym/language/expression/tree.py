"""The node of the tree, and the nodes that Python's operators make of it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import sympy
from flint import arb, ctx
from sympy import Expr, S

from smoothint_sym.asymptotics import elementary
from smoothint_sym.asymptotics.coefficients import ONE
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, Summand, Truncation
from smoothint_sym.asymptotics.scale import UNIT
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.balls import ball, integer_power, rational
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import sign

Operand: TypeAlias = "Expression | int | Fraction | Expr"


class Undefined(SmoothintError):
    """An expression has no value at some N."""


class Unexpandable(NoExpansion):
    """The smallest part of an expression that has no expansion, and why."""

    def __init__(self, reason: str, part: "Expression | None" = None) -> None:
        super().__init__(reason)
        self.part = part


class Span(NamedTuple):
    """N = low, low + step, …, high."""

    low: int
    high: int
    step: int = 1


@dataclass(frozen=True, eq=False)
class Expression:
    """A node of the tree. Python's operators build larger ones."""

    def at(self, n: int) -> Real:
        """The value at N = n; raises Undefined where there is none."""
        raise NotImplementedError

    def over(self, span: Span) -> arb:
        """A ball that holds all the values on the span; not finite if one may be undefined."""
        raise NotImplementedError

    def symbolic(self, n: Expr) -> Expr:
        """The same in SymPy, at a symbolic index."""
        raise NotImplementedError

    def _expand(self, truncation: Truncation) -> Expansion:
        raise NotImplementedError

    def expansion(self, truncation: Truncation) -> Expansion:
        """The expansion for large N, with bounds at the working precision."""
        return _remembered_expansion(self, truncation, ctx.prec)

    @property
    def children(self) -> tuple["Expression", ...]:
        return ()

    def rebuilt(self, children: tuple["Expression", ...]) -> "Expression":
        """The same operation on other children."""
        return self

    def reindexed(self, step: int, shift: int) -> "Expression":
        """The expression at step·N + shift."""
        return self.rebuilt(tuple(child.reindexed(step, shift) for child in self.children))

    @property
    def condition(self) -> "Expression | None":
        """What decides by its sign whether this node has a value, or which branch it takes."""
        return None

    def branch(self, its_sign: int) -> "Expression | None":
        """What the node equals where its condition has this sign; None if it has no value."""
        return self

    @property
    def period(self) -> int:
        """The period of the waves in this node itself; 1 if it has none that repeat."""
        return 1

    @property
    def is_added_up(self) -> bool:
        """Whether each value is added up from many terms, so that a long search would be slow."""
        return False

    def walk(self) -> Iterator["Expression"]:
        """Every part, inner ones first."""
        for child in self.children:
            yield from child.walk()
        yield self

    def replaced(self, old: "Expression", new: "Expression") -> "Expression":
        if self == old:
            return new
        children = tuple(child.replaced(old, new) for child in self.children)
        return self if children == self.children else self.rebuilt(children)

    def ball_at(self, n: int) -> arb:
        """The value at n in balls, by exact arithmetic where those meet the edge of a domain."""
        value = self.over(Span(n, n))
        return value if value.is_finite() else self.at(n).enclose()

    def exact_at(self, n: int) -> Expr:
        exact = self.at(n).exact
        assert exact is not None
        return exact()

    @cached_property
    def symbols(self) -> frozenset[Expr]:
        """The parameters that have no value yet."""
        own = (part.free_symbols for part in self._key if isinstance(part, sympy.Basic))
        return frozenset().union(*own, *(child.symbols for child in self.children))

    def text(self, index: str = "n") -> str:
        return plain(self.symbolic(sympy.Symbol(index)))

    @cached_property
    def _key(self) -> tuple[object, ...]:
        return type(self), *(getattr(self, field.name) for field in fields(self))

    @cached_property
    def _hash(self) -> int:
        return hash(self._key)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Expression) and hash(self) == hash(other) and self._key == other._key
        )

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

    def __pow__(self, exponent: int | Expr) -> "Expression":
        return Power(self, S(exponent))

    def __truediv__(self, other: Operand) -> "Expression":
        return self * expression(other) ** -1

    def __rtruediv__(self, other: Operand) -> "Expression":
        return self**-1 * other

    def __abs__(self) -> "Expression":
        return Absolute(self)


def expression(value: Operand) -> Expression:
    if isinstance(value, Expression):
        return value
    return Constant(rational(Fraction(value)) if isinstance(value, int | Fraction) else value)


@lru_cache(maxsize=4096)
def _remembered_expansion(node: Expression, truncation: Truncation, _bits: int) -> Expansion:
    try:
        return node._expand(truncation)
    except Unexpandable:
        raise
    except NoExpansion as error:
        raise Unexpandable(f"in {quoted(node.text('N'))}, {error}", node) from None


def applied(
    in_balls: Callable[..., arb], exactly: Callable[..., Expr], arguments: list[Real]
) -> Real:
    """A function of lazy numbers, given on balls and on exact constants."""
    forms = [argument.exact for argument in arguments if argument.exact]
    return Real(
        lambda: in_balls(*(argument.enclose() for argument in arguments)),
        (lambda: exactly(*(form() for form in forms))) if len(forms) == len(arguments) else None,
    )


@dataclass(frozen=True, eq=False)
class Constant(Expression):
    """A value that is the same at every N: an exact number, or a formula in the parameters."""

    value: Expr

    def at(self, n: int) -> Real:
        return Real.of(self.value)

    def over(self, span: Span) -> arb:
        return ball(self.value)

    def symbolic(self, n: Expr) -> Expr:
        return self.value

    def _expand(self, truncation: Truncation) -> Expansion:
        return Expansion.constant(self.value).valid_from(truncation.start)


@dataclass(frozen=True, eq=False)
class Parameter(Constant):
    """A name without a value. Its ``value`` is the SymPy symbol of that name.

    It does not depend on N, so arithmetic on it gives a Constant that holds the symbol.
    """


@dataclass(frozen=True, eq=False)
class Sum(Expression):
    """The sum of its parts."""

    parts: tuple[Expression, ...]

    @property
    def children(self) -> tuple[Expression, ...]:
        return self.parts

    def rebuilt(self, children: tuple[Expression, ...]) -> Expression:
        return Sum(children)

    def at(self, n: int) -> Real:
        return applied(lambda *x: sum(x, arb(0)), sympy.Add, [part.at(n) for part in self.parts])

    def over(self, span: Span) -> arb:
        return sum([part.over(span) for part in self.parts], arb(0))

    def symbolic(self, n: Expr) -> Expr:
        return sympy.Add(*(part.symbolic(n) for part in self.parts))

    def _expand(self, truncation: Truncation) -> Expansion:
        return Expansion.sum(part.expansion(truncation) for part in self.parts)


def _ball_product(*factors: arb) -> arb:
    return math.prod(factors, start=arb(1)) if all(map(arb.is_finite, factors)) else arb.nan()


@dataclass(frozen=True, eq=False)
class Product(Expression):
    """The product of its parts."""

    parts: tuple[Expression, ...]

    @property
    def children(self) -> tuple[Expression, ...]:
        return self.parts

    def rebuilt(self, children: tuple[Expression, ...]) -> Expression:
        return Product(children)

    def at(self, n: int) -> Real:
        return applied(_ball_product, sympy.Mul, [part.at(n) for part in self.parts])

    def over(self, span: Span) -> arb:
        return _ball_product(*[part.over(span) for part in self.parts])

    def symbolic(self, n: Expr) -> Expr:
        return sympy.Mul(*(part.symbolic(n) for part in self.parts))

    def _expand(self, truncation: Truncation) -> Expansion:
        factors = (part.expansion(truncation) for part in self.parts)
        return math.prod(factors, start=Expansion.of([Summand(ONE, UNIT)]))


@dataclass(frozen=True, eq=False)
class Power(Expression):
    """base^exponent for a constant exponent. A root needs a base that is not negative."""

    base: Expression
    exponent: Expr

    @property
    def children(self) -> tuple[Expression, ...]:
        return (self.base,)

    def rebuilt(self, children: tuple[Expression, ...]) -> Expression:
        return Power(children[0], self.exponent)

    @cached_property
    def _whole(self) -> int | None:
        return int(self.exponent) if self.exponent.is_Integer else None

    @property
    def condition(self) -> Expression | None:
        return self.base if self._whole is None or self._whole < 0 else None

    def branch(self, its_sign: int) -> Expression | None:
        if its_sign == 0:
            return Constant(S.Zero) if sign(self.exponent) > 0 else None
        return self if its_sign > 0 or self._whole is not None else None

    def at(self, n: int) -> Real:
        base = self.base.at(n)
        if self.condition is None:
            return applied(self._enclose, self._exactly, [base])
        found = self.branch(its_sign := base.sign())
        if found is None:
            raise Undefined("a root of a negative number" if its_sign else "a division by zero")
        return applied(self._enclose, self._exactly, [base]) if its_sign else Real.of(0)

    def _enclose(self, base: arb) -> arb:
        if not base.is_finite():
            return arb.nan()
        if self._whole is not None:
            return 1 / base if self._whole == -1 else integer_power(base, self._whole)
        return base.sqrt() if self.exponent is S.Half else base ** ball(self.exponent)

    def _exactly(self, base: Expr) -> Expr:
        if self._whole is not None and abs(self._whole) <= 2:
            return base**self.exponent
        if (its_sign := sign(base)) == 0:
            return S.Zero
        return its_sign ** ((self._whole or 0) % 2) * lazy_power(its_sign * base, self.exponent)

    def over(self, span: Span) -> arb:
        base = self.base.over(span)
        if span.low < span.high and base > 0:  # monotone, so the two ends are sharper
            return self._enclose(base.lower()).union(self._enclose(base.upper()))
        return self._enclose(base)

    def symbolic(self, n: Expr) -> Expr:
        return self.base.symbolic(n) ** self.exponent

    def _expand(self, truncation: Truncation) -> Expansion:
        return elementary.power(self.base.expansion(truncation), self.exponent, truncation)


@dataclass(frozen=True, eq=False)
class Absolute(Expression):
    """The absolute value of its argument."""

    argument: Expression

    @property
    def children(self) -> tuple[Expression, ...]:
        return (self.argument,)

    def rebuilt(self, children: tuple[Expression, ...]) -> Expression:
        return Absolute(children[0])

    @property
    def condition(self) -> Expression:
        return self.argument

    def branch(self, its_sign: int) -> Expression:
        return self.argument if its_sign > 0 else self.argument * its_sign

    def at(self, n: int) -> Real:
        return abs(self.argument.at(n))

    def over(self, span: Span) -> arb:
        return abs(self.argument.over(span))

    def symbolic(self, n: Expr) -> Expr:
        return sympy.Abs(self.argument.symbolic(n))

    def _expand(self, truncation: Truncation) -> Expansion:
        return elementary.absolute(self.argument.expansion(truncation), truncation)
