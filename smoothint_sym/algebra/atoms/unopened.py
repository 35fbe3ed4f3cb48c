"""Functions about which little or nothing is known: absolute values, floors and all others."""

from collections.abc import Callable

import sympy
from flint import fmpq
from sympy import Expr

from smoothint_sym.algebra.parts import binomial_terms, factors_of, is_whole
from smoothint_sym.algebra.quotient import Atom, Quotient, product, total
from smoothint_sym.algebra.signs import is_nonnegative, is_nonzero
from smoothint_sym.algebra.writing import formula_of
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.whole import floor_of


class Unopened(Atom):
    """Any function of normalised arguments. ``label`` makes its formula from theirs."""

    def rebuilt(self, *arguments: Quotient) -> Quotient:
        return unopened(self.label, *arguments)

    def written(self, *arguments: Expr) -> Expr:
        return self.label(*arguments)


def unopened(function: Callable[..., Expr], *arguments: Quotient) -> Quotient:
    return Quotient.of(Unopened(*arguments, label=function))


class Opaque(Atom):
    """A constant such as π, or a formula such as a sum whose parts are not functions' arguments.

    ``label`` is the formula with its free symbols, and the arguments are the values of those.
    """

    def rebuilt(self, *arguments: Quotient) -> Quotient:
        return Quotient.of(Opaque(*arguments, label=self.label))

    def written(self, *arguments: Expr) -> Expr:
        formula, symbols = self.label
        changed = {x: value for x, value in zip(symbols, arguments, strict=True) if x != value}
        return formula.subs(changed, simultaneous=True) if changed else formula


def constant(formula: Expr) -> Quotient:
    return Quotient.of(Opaque(label=(formula, ())))


PI, E = constant(sympy.pi), constant(sympy.E)


class Absolute(Atom):
    """|f| for an irreducible polynomial f of unknown sign."""

    is_nonnegative = True

    def __init__(self, argument: Quotient) -> None:
        super().__init__(argument)
        self.is_whole, self.is_positive = is_whole(argument), is_nonzero(argument)

    @cached_property
    def relation(self) -> tuple[int, Quotient]:
        return 2, self.arguments[0] ** 2

    def rebuilt(self, *arguments: Quotient) -> Quotient:
        return absolute(*arguments)

    def written(self, *arguments: Expr) -> Expr:
        return sympy.Abs(*arguments, evaluate=False)


def absolute(x: Quotient) -> Quotient:
    def of_factor(factor: Quotient) -> Quotient:
        known = (side for side in (factor, -factor) if is_nonnegative(side))
        return next(known, None) or Quotient.of(Absolute(factor))

    content, factors = factors_of(x)
    return product(of_factor(factor) ** k for factor, k in factors) * abs(content)


class Floor(Atom):
    """⌊x⌋ for an x without whole terms."""

    is_whole = True

    def __init__(self, argument: Quotient) -> None:
        super().__init__(argument)
        self.is_nonnegative = is_nonnegative(argument)

    def rebuilt(self, *arguments: Quotient) -> Quotient:
        return floor(*arguments)

    def written(self, *arguments: Expr) -> Expr:
        return sympy.floor(*arguments)


def floor(x: Quotient) -> Quotient:
    whole = total(m * fmpq(c.floor()) for m, c in binomial_terms(x).items() if is_whole(m))
    rest = x - whole
    return whole + (Quotient.of(Floor(rest)) if rest.symbols else floor_of(formula_of(rest)))
