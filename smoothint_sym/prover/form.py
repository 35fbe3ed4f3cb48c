"""The exact algebraic form of an expression on one parity class.

Shifts are removed with R(x) - R(x+1) = z^(x+1)/(x+1)^s and denominators are cleared, so that
whatever cancels identically is gone before anything is estimated.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple, TypeAlias

import sympy
from sympy import Expr, S

from smoothint_sym.deadline import Deadline
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import is_zero, sign, simplified
from smoothint_sym.prover import expression as e
from smoothint_sym.series.family import constant_part
from smoothint_sym.series.power.expansion import polynomial_remainder
from smoothint_sym.series.power.term import PowerTerm


@dataclass(frozen=True)
class Linear:
    """N + shift."""

    shift: Expr


@dataclass(frozen=True)
class Log:
    """log(N + shift)."""

    shift: Expr


@dataclass(frozen=True)
class Rest:
    """R(step·N) of one term, without its factor c."""

    term: PowerTerm
    step: int


Atom: TypeAlias = Linear | Log | Rest
INDEX = Linear(S.Zero)


class Monomial(NamedTuple):
    """ratio^N times powers of atoms; ratio > 0."""

    ratio: Expr = S.One
    powers: frozenset[tuple[Atom, Expr]] = frozenset()

    def times(self, other: "Monomial") -> "Monomial":
        powers = dict(self.powers)
        for atom, exponent in other.powers:
            powers[atom] = powers.get(atom, S.Zero) + exponent
        kept = frozenset(item for item in powers.items() if item[1] != 0)
        return Monomial(simplified(self.ratio * other.ratio), kept)


Polynomial: TypeAlias = dict[Monomial, Expr]
Quotient: TypeAlias = tuple[Polynomial, Polynomial]  # the denominator is positive
ONE: Polynomial = {Monomial(): S.One}


class Form(NamedTuple):
    """expression × denominator × Π atom^power = numerator, for N >= ``start``."""

    numerator: Polynomial
    denominator: Polynomial
    cleared: dict[Linear, int]
    start: int


def form_of(
    expression: e.Expression, parity: int, signs: Mapping[e.Expression, int], deadline: Deadline
) -> Form:
    """``signs`` gives the sign of each divisor and of each argument of abs."""
    builder = _Builder(parity, signs, deadline)
    numerator, denominator = builder.quotient(expression)
    numerator, cleared = builder.cleared(numerator)
    nonzero = {monomial: c for monomial, c in numerator.items() if not is_zero(c)}
    return Form(nonzero, denominator, cleared, builder.start)


def _atom(atom: Atom, exponent: Expr = S.One) -> Polynomial:
    return {Monomial(S.One, frozenset({(atom, exponent)})): S.One} if exponent != 0 else ONE


def _scaled(polynomial: Polynomial, factor: Expr | int) -> Polynomial:
    return {monomial: c * factor for monomial, c in polynomial.items()} if factor != 0 else {}


def _added(polynomials: Iterable[Polynomial]) -> Polynomial:
    gathered: dict[Monomial, list[Expr]] = {}
    for polynomial in polynomials:
        for monomial, c in polynomial.items():
            gathered.setdefault(monomial, []).append(c)
    sums = {monomial: sum(cs[1:], cs[0]) for monomial, cs in gathered.items()}
    return {monomial: c for monomial, c in sums.items() if c != 0}


class _Builder:
    def __init__(self, parity: int, signs: Mapping[e.Expression, int], deadline: Deadline) -> None:
        self.parity, self.signs, self.deadline = parity, signs, deadline
        self.start = 3  # from here log N > 1

    def times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        def row(monomial: Monomial, c: Expr) -> Polynomial:
            self.deadline.check()
            return _added({monomial.times(other): c * d} for other, d in right.items())

        return left if right is ONE else _added(row(*item) for item in left.items())

    def shifted(self, shift: Expr) -> Expr:
        """Note that N + shift occurs: it lies within N/2 of N from 2|shift| on."""
        self.start = max(self.start, floor_of(2 * sign(shift) * shift) + 2)
        return simplified(shift)

    def quotient(self, node: e.Expression) -> Quotient:
        match node:
            case e.Sum(parts):
                return reduce(self.sum, map(self.quotient, parts))
            case e.Product(parts):
                return reduce(self.product, map(self.quotient, parts))
            case e.Absolute(argument):
                top, bottom = self.quotient(argument)
                return _scaled(top, self.signs[argument]), bottom
            case e.Reciprocal(argument):
                return self.reciprocal(self.quotient(argument), self.signs[argument])
        return self.leaf(node), ONE

    def sum(self, left: Quotient, right: Quotient) -> Quotient:
        if left[1] == right[1]:
            return _added([left[0], right[0]]), left[1]
        top = _added([self.times(left[0], right[1]), self.times(right[0], left[1])])
        return top, self.times(left[1], right[1])

    def product(self, left: Quotient, right: Quotient) -> Quotient:
        return self.times(left[0], right[0]), self.times(left[1], right[1])

    def reciprocal(self, divisor: Quotient, its_sign: int) -> Quotient:
        top, bottom = divisor
        if len(top) == 1:
            ((monomial, c),) = top.items()
            if all(isinstance(atom, Linear) for atom, _ in monomial.powers):
                powers = frozenset((atom, -exponent) for atom, exponent in monomial.powers)
                return self.times(bottom, {Monomial(1 / monomial.ratio, powers): 1 / c}), ONE
        return _scaled(bottom, its_sign), _scaled(top, its_sign)

    def leaf(self, node: e.Expression) -> Polynomial:
        match node:
            case e.Constant(value):
                return _scaled(ONE, value)
            case e.IndexPower(exponent, shift):
                return _atom(Linear(self.shifted(shift)), exponent)
            case e.Logarithm(shift):
                return _atom(Log(self.shifted(shift)))
            case e.Geometric(ratio):
                return self.geometric(PowerTerm(S.One, ratio), 1, 0)
            case e.Series("a", family, shift, step):
                self.shifted(sympy.Rational(shift, step))
                return _added(_scaled(self.summand(t, step, shift), t.c) for t in family.terms)
            case e.Series(kind, family, shift, step):
                self.shifted(sympy.Rational(shift, step))
                rest = _added(_scaled(self.rest(t, step, shift), t.c) for t in family.terms)
                if kind == "tail":
                    return rest
                return _added([_scaled(ONE, constant_part(family)), _scaled(rest, -1)])
        raise TypeError(node)

    def geometric(self, term: PowerTerm, step: int, shift: int) -> Polynomial:
        """z^(step·N + shift)."""
        factor = term.z_sign ** (step * self.parity) * term.z**shift
        return {Monomial(simplified(term.modulus**step)): factor}

    def summand(
        self, term: PowerTerm, step: int, shift: int, order: Expr | None = None
    ) -> Polynomial:
        """z^x/x^s at x = step·N + shift, with ``order`` in place of s if given."""
        exponent = -(term.s if order is None else order)
        power = _atom(Linear(sympy.Rational(shift, step)), exponent)
        product = self.times(self.geometric(term, step, shift), power)
        return _scaled(product, lazy_power(sympy.Integer(step), exponent))

    def rest(self, term: PowerTerm, step: int, shift: int) -> Polynomial:
        """R(step·N + shift)."""
        if (coefficients := polynomial_remainder(term)) is not None:
            parts = [
                _scaled(self.summand(term, step, shift, sympy.Integer(-k)), u)
                for k, u in enumerate(coefficients)
            ]
            return _added([*parts, _scaled(ONE, term.constant - coefficients[0])])
        between = range(1, shift + 1) if shift > 0 else range(shift + 1, 1)
        steps = _added(self.summand(term, step, j) for j in between)
        unshifted = _atom(Rest(PowerTerm(S.One, term.z, term.s), step))
        return _added([unshifted, _scaled(steps, -1 if shift > 0 else 1)])

    def cleared(self, polynomial: Polynomial) -> tuple[Polynomial, dict[Linear, int]]:
        """Multiply out whole powers of each N + shift, leaving exponents in [0, 1)."""
        atoms = {atom for monomial in polynomial for atom, _ in monomial.powers}
        shifted = [atom for atom in atoms if isinstance(atom, Linear) and atom != INDEX]
        multipliers = {}
        for atom in sorted(shifted, key=lambda linear: sympy.default_sort_key(linear.shift)):
            floors = {m: floor_of(dict(m.powers).get(atom, S.Zero)) for m in polynomial}
            multipliers[atom] = lift = -min([0, *floors.values()])
            lowered = {k: _expanded_power(atom, k + lift, -k) for k in set(floors.values())}
            polynomial = _added(
                self.times({m: c}, lowered[floors[m]]) for m, c in polynomial.items()
            )
        return polynomial, multipliers


def _expanded_power(atom: Linear, degree: int, kept: int) -> Polynomial:
    """atom^degree multiplied out in powers of N, times atom^kept left as it is."""
    (rest,) = _atom(atom, sympy.Integer(kept))
    return {
        rest.times(*_atom(INDEX, sympy.Integer(k))): math.comb(degree, k)
        * atom.shift ** (degree - k)
        for k in range(degree + 1)
    }
