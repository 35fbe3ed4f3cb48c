"""Rational functions of the index in lowest terms."""

import math
from collections import Counter
from collections.abc import Mapping

from sympy import Expr, S

from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.expression import Constant, Expression, Product
from smoothint_sym.series.rational.polynomial import ONE, Polynomial

# Monic polynomials with their multiplicities. No two share a root, and none has one twice.
Factors = Mapping[Polynomial, int]


def factors_of(polynomial: Polynomial) -> Factors:
    """The factors, without the leading coefficient. Over the rationals they are irreducible."""
    monic = polynomial.monic()
    if monic.degree <= 1:
        return {monic: 1} if monic.degree == 1 else {}
    if monic.fractions is not None:
        return {Polynomial(factor).monic(): int(k) for factor, k in monic.fractions.factor()[1]}
    repeated = monic.gcd(monic.derivative())
    return (
        _joined(factors_of(repeated), factors_of(monic // repeated))
        if repeated.degree
        else {monic: 1}
    )


def _joined(left: Factors, right: Factors) -> Factors:
    """The factors of a product."""
    if not (left and right):
        return left or right
    found = Counter(left) + Counter(right)
    for odd in (factor for factor in found if factor.fractions is None):
        for other in found:
            if other is not odd and (shared := odd.gcd(other)).degree:
                a, b = found.pop(odd), found.pop(other)
                for part, times in ((shared, a + b), (odd // shared, a), (other // shared, b)):
                    split = dict.fromkeys(factors_of(part), times)
                    found = Counter(_joined(found, split))
                return found
    return found


def _product_of(factors: Factors) -> Polynomial:
    return math.prod((factor**times for factor, times in factors.items()), start=ONE)


class RationalFunction:
    """top/Π factor^multiplicity. What the two share is cancelled."""

    def __init__(self, top: Polynomial, factors: Factors | None = None) -> None:
        kept: dict[Polynomial, int] = {}
        pending = list(factors.items()) if factors and top else []
        while pending:
            factor, times = pending.pop()
            shared = factor.gcd(top) if top.degree else ONE
            if not shared.degree:
                kept[factor] = times
            elif shared.degree < factor.degree:
                pending += [(shared, times), (factor // shared, times)]
            else:
                top //= factor
                pending += [(factor, times - 1)] * (times > 1)
        self.top: Polynomial = top
        self.factors: Factors = kept
        self.bottom = _product_of(kept)
        if self.bottom.fractions is not None and any(f.fractions is None for f in kept):
            self.factors = factors_of(self.bottom)

    @staticmethod
    def constant(value: Expr) -> "RationalFunction":
        return RationalFunction(Polynomial([value]))

    @staticmethod
    def power(factor: Polynomial, exponent: int) -> "RationalFunction":
        """A whole power of a monic factor."""
        if exponent >= 0:
            return RationalFunction(factor**exponent)
        return RationalFunction(ONE, {factor: -exponent})

    def __bool__(self) -> bool:
        return bool(self.top)

    def __hash__(self) -> int:
        return hash((self.top, self.bottom))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RationalFunction):
            return False
        return (self.top, self.bottom) == (other.top, other.bottom)

    def __mul__(self, other: "RationalFunction") -> "RationalFunction":
        return RationalFunction(self.top * other.top, _joined(self.factors, other.factors))

    def inverse(self) -> "RationalFunction":
        return RationalFunction(self.bottom.scaled(1 / self.top.lead), factors_of(self.top))

    def scaled(self, factor: Expr) -> "RationalFunction":
        return self if factor == 1 else RationalFunction(self.top.scaled(factor), self.factors)

    @property
    def degree(self) -> int:
        return self.top.degree - self.bottom.degree

    @property
    def powers(self) -> dict[Polynomial, int]:
        """Every factor, those of the denominator with a negative multiplicity."""
        return {**factors_of(self.top), **{f: -times for f, times in self.factors.items()}}

    def poles_from(self, first: int) -> list[int]:
        return [n for factor in self.factors for n in factor.whole_zeros if n >= first]

    @cached_property
    def tree(self) -> Expression:
        """A product of powers of polynomials, with whole coefficients where they can be."""
        constant = self.top.lead
        parts: list[Expression] = []
        is_rational = self.top.monic().fractions is not None
        below = {factor: -times for factor, times in self.factors.items()}
        for factor, k in (self.powers if is_rational else below).items():
            scale = S(1 if factor.fractions is None else int(factor.fractions.denom()))
            whole = factor.scaled(scale).tree
            constant, parts = constant / scale**k, [*parts, whole if k == 1 else whole**k]
        if not is_rational:
            constant, parts = constant / self.top.lead, [self.top.tree, *parts]
        return Product((*[Constant(constant)] * (constant != 1 or not parts), *parts))
