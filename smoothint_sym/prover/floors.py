"""The whole part of an expression, guessed from its expansion and then proved."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy
from flint import arb, fmpq
from sympy import Expr

from smoothint_sym.asymptotics.coefficients import constant_of, is_exact, sign_of
from smoothint_sym.asymptotics.expansion import (
    Expansion,
    NoExpansion,
    Summand,
    Truncation,
)
from smoothint_sym.asymptotics.orders import at_rising_orders
from smoothint_sym.asymptotics.scale import UNIT, Scale
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.language.calls import Call
from smoothint_sym.language.expression import Expression, Geometric, N, Span, Sum
from smoothint_sym.language.functions import FLOOR

_ORDERS = (3, 6, 10, 16)


@dataclass(frozen=True, eq=False)
class GuessedFloor(Expression):
    """floor(x), which equals the whole number ``guess`` where each test has one of its signs."""

    floor: Expression
    guess: Expression
    tests: tuple[tuple[Expression, tuple[int, ...]], ...]

    @property
    def condition(self) -> Expression | None:
        return self.tests[0][0] if self.tests else None

    def branch(self, its_sign: int) -> Expression:
        if its_sign not in self.tests[0][1]:
            return replace(self, tests=())
        return replace(self, tests=self.tests[1:]) if self.tests[1:] else self.guess

    def at(self, n: int) -> Real:
        return self.floor.at(n)

    def over(self, span: Span) -> arb:
        return self.floor.over(span)

    def symbolic(self, n: Expr) -> Expr:
        return self.floor.symbolic(n)

    def reindexed(self, step: int, shift: int) -> Expression:
        return self.floor.reindexed(step, shift)

    def _expand(self, truncation: Truncation) -> Expansion:
        return self.floor.expansion(truncation)


def is_floor(node: Expression) -> bool:
    return isinstance(node, Call) and node.function is FLOOR


def floor_period(floor: Expression, modulus: int) -> int:
    """A modulus on whose classes the growing part of the argument has one fractional part."""
    parts = (_growing_part(floor.children[0], r, modulus) for r in range(modulus))
    terms = [term for part in parts if part for term in part[0]]
    return math.lcm(modulus, *(int(term.coefficient.q) for term in terms))


def guessed(floor: Expression, residue: int, modulus: int) -> Expression | None:
    """The floor with a guess that is a whole number at every N >= 0 of the class."""
    (x,) = floor.children
    if (found := _growing_part(x, residue, modulus)) is None:
        return None
    terms, expansion = found
    part = Sum(tuple(Geometric(s.ratio) * N**s.power * constant_of(c) for c, s, _ in terms))
    # A polynomial of degree d takes whole values on a class if it does at d + 1 neighbours.
    plain = sympy.Add(*(t.expression(_N) for t in terms if t.scale.ratio == 1))
    degree = max((int(term.scale.power) for term in terms), default=0)
    values = [plain.xreplace({_N: sympy.Integer(residue + modulus * j)}) for j in range(degree + 1)]
    if not all((value - values[0]).is_Integer for value in values):
        return None
    constant = values[0] + constant_of(expansion.coefficient(UNIT))
    following = next((term for term in expansion.terms if term.scale.trend < 0), None)
    whole = floor_of(constant)
    if (
        following
        and (sign_of(following.coefficient) or 0) < 0
        and Real.of(constant - whole).sign() == 0
    ):
        whole -= 1
    guess = part + (whole - values[0])
    return GuessedFloor(floor, guess, ((N, (0, 1)), (x - guess, (0, 1)), (guess + 1 - x, (1,))))


_N = sympy.Dummy("N")


def _growing_part(
    x: Expression, residue: int, modulus: int
) -> tuple[list[Summand], Expansion] | None:
    """The growing terms, if they are rational multiples of N^k or whole ones of m^N·N^k."""

    def expansion(order: int) -> tuple[int, Expansion]:
        return order, x.expansion(Truncation(order, residue=residue % modulus, modulus=modulus))

    with working_precision(128), suppress(NoExpansion):
        for order, found in at_rising_orders(expansion, _ORDERS):
            small = next((t.scale for t in found.terms if t.scale.trend < 0), None)
            is_fine = found.errors_are_below(small)
            if all(s.trend < 0 for s in found.errors) and (is_fine or order == _ORDERS[-1]):
                terms = [term for term in found.terms if term.scale.trend > 0]
                is_usable = all(map(_is_arithmetic, terms)) and is_exact(found.coefficient(UNIT))
                return (terms, found) if is_usable else None
    return None


def _is_arithmetic(term: Summand) -> bool:
    c, scale, wave = term
    return (
        wave == FLAT
        and isinstance(c, fmpq)
        and scale == Scale(scale.ratio, scale.power)
        and bool(scale.ratio.is_Integer and scale.power.is_Integer and scale.power >= 0)
        and (scale.ratio == 1 or c.q == 1)
    )
