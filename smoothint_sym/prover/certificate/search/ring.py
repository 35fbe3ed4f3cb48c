"""Rational functions over ℚ of finitely many unknowns, and how fast each unknown grows."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from smoothint_sym.prover.certificate.replay.claims import Inconclusive, NeedsStirling
from smoothint_sym.prover.certificate.replay.syntax import (
    ALTERNATING,
    ONE,
    ZERO,
    Expr,
    number,
    product_of,
)

Monomial: TypeAlias = tuple[tuple[Expr, int], ...]  # unknowns with their exponents, oldest first

_MOST_UNKNOWNS = 64
_MOST_PRODUCTS = 10**6


class Growth(NamedTuple):
    """The size n!^factorials · ratio^n · n^power · (log n)^logs. Larger sizes compare greater."""

    factorials: Fraction = Fraction(0)
    ratio: Fraction = Fraction(1)
    power: Fraction = Fraction(0)
    logs: Fraction = Fraction(0)

    def times(self, other: "Growth", exponent: int = 1) -> "Growth":
        return Growth(
            self.factorials + exponent * other.factorials,
            self.ratio * other.ratio**exponent,
            self.power + exponent * other.power,
            self.logs + exponent * other.logs,
        )

    @property
    def is_algebraic(self) -> bool:
        return self.factorials == 0 and self.ratio == 1


BOUNDED = Growth()


class Ring:
    """The unknowns in use. Those in ``scales`` are positive and unbounded; the rest are bounded."""

    def __init__(self) -> None:
        self.context = fmpq_mpoly_ctx.get(("x", _MOST_UNKNOWNS), "lex")
        self.scales: dict[Expr, Growth] = {}
        self.relations: list[fmpq_mpoly] = []  # x² − its value, for each root x
        self._unknowns: dict[Expr, fmpq_mpoly] = {}

    def number(self, value: int | Fraction) -> "Ratio":
        constant = self.context.constant
        return Ratio(self, constant(fmpq(value.numerator, value.denominator)), constant(1))

    def unknown(self, e: Expr, square: "Ratio | None" = None) -> "Ratio":
        if e not in self._unknowns:
            if len(self._unknowns) == _MOST_UNKNOWNS:
                raise Inconclusive("the proof has too many unknowns")
            # Newer unknowns lead, so that dividing by a relation removes the square.
            x = self._unknowns[e] = self.context.gen(_MOST_UNKNOWNS - 1 - len(self._unknowns))
            if square is not None:
                self.relations.append(x * x * square.den - square.num)
        return self.whole(self._unknowns[e])

    def whole(self, p: fmpq_mpoly) -> "Ratio":
        return Ratio(self, p, self.context.constant(1))

    def ratio(self, num: fmpq_mpoly, den: fmpq_mpoly) -> "Ratio":
        for relation in reversed(self.relations):
            num, den = num % relation, den % relation
        if den.is_zero():
            raise Inconclusive("a division by zero")
        common = num.gcd(den) * den.leading_coefficient()
        return Ratio(self, num / common, den / common)

    def monomial(self, monomial: Monomial) -> "Ratio":
        value = self.number(1)
        for e, exponent in monomial:
            value *= self.unknown(e) ** exponent
        return value

    def terms(self, p: fmpq_mpoly) -> Iterator[tuple[Monomial, Fraction]]:
        for exponents, c in p.terms():
            pairs = zip(self._unknowns, reversed(exponents), strict=False)
            yield tuple((e, int(k)) for e, k in pairs if k), Fraction(int(c.p), int(c.q))

    def unknowns(self, p: fmpq_mpoly) -> list[Expr]:
        return [e for e, k in zip(self._unknowns, reversed(p.degrees()), strict=False) if k > 0]

    def growth(self, monomial: Monomial) -> Growth:
        total = BOUNDED
        for e, exponent in monomial:
            total = total.times(self.scales[e], exponent)
        if not total.factorials and any(e.op == "Factorial" for e, _ in monomial):
            raise NeedsStirling("factorials balance each other")
        return total

    def by_scale(self, p: fmpq_mpoly) -> Iterator[tuple[Monomial, "Ratio"]]:
        """The monomials in the scales, largest first, each with its bounded coefficient."""
        places = [
            (_MOST_UNKNOWNS - 1 - k, e) for k, e in enumerate(self._unknowns) if e in self.scales
        ]
        groups: dict[Monomial, dict[tuple[int, ...], fmpq]] = {}
        for exponents, c in p.terms():
            scale, rest = (
                tuple((e, int(exponents[k])) for k, e in places if exponents[k]),
                [*exponents],
            )
            for k, _ in places:
                rest[k] = 0
            groups.setdefault(scale, {})[tuple(rest)] = c
        for scale in sorted(groups, key=self.growth, reverse=True):
            yield scale, self.whole(self.context.from_dict(groups[scale]))

    def horner(self, p: fmpq_mpoly) -> Expr:
        present = self.unknowns(p)
        if not present:
            return number(next((c for _, c in self.terms(p)), 0))
        coefficients = []
        while not p.is_zero():
            p, constant = divmod(p, self._unknowns[present[-1]])
            coefficients.append(self.horner(constant))
        return horner(present[-1], coefficients)


def horner(x: Expr, coefficients: list[Expr]) -> Expr:
    """c₀ + x·(c₁ + x·(…)), without the zeros."""
    places = [k for k, c in enumerate(coefficients) if c != ZERO]
    value = coefficients[places[-1]]
    for low, high in reversed(list(zip([None, *places], places, strict=False))):
        value = product_of([(x, high - (low or 0)), (value, 1)]) if high else value
        value = value if low is None else coefficients[low] + value
    return value


def quotient(top: Monomial, bottom: Monomial) -> Monomial:
    exponents = dict(top)
    for e, k in bottom:
        exponents[e] = exponents.get(e, 0) - k
    return tuple((e, k) for e, k in exponents.items() if k)


@dataclass(frozen=True, eq=False)
class Ratio:
    """num/den in lowest terms, with no square of a root in either."""

    ring: Ring
    num: fmpq_mpoly
    den: fmpq_mpoly

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __neg__(self) -> "Ratio":
        return Ratio(self.ring, -self.num, self.den)

    def __add__(self, other: "Ratio") -> "Ratio":
        common = self.den.gcd(other.den)
        mine, theirs = self.den / common, other.den / common
        num = _times(self.num, theirs) + _times(other.num, mine)
        return self.ring.ratio(num, _times(self.den, theirs))

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio") -> "Ratio":
        return self.ring.ratio(_times(self.num, other.num), _times(self.den, other.den))

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return self * Ratio(self.ring, other.den, other.num)

    def __pow__(self, exponent: int) -> "Ratio":
        value = self.ring.number(1)
        for _ in range(abs(exponent)):
            value = value * self if exponent > 0 else value / self
        return value

    @property
    def unknowns(self) -> list[Expr]:
        return self.ring.unknowns(self.num) + self.ring.unknowns(self.den)

    @property
    def is_constant(self) -> bool:
        return all(e.is_constant for e in self.unknowns)

    @property
    def has_error(self) -> bool:
        """Whether a coefficient depends on an unknown that stands for a remainder."""
        return any(not e.is_constant and e != ALTERNATING for e in self.unknowns)

    def leading(self) -> tuple[Monomial, "Ratio"]:
        """The largest monomial in the scales, and its coefficient. The ratio is not zero."""
        (top, c), (bottom, d) = (next(self.ring.by_scale(p)) for p in (self.num, self.den))
        return quotient(top, bottom), c / d

    def expr(self) -> Expr:
        num, den = self.ring.horner(self.num), self.ring.horner(self.den)
        return num if den == ONE else num / den


def _times(p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
    if len(p) * len(q) > _MOST_PRODUCTS:
        raise Inconclusive("the polynomials grow too large")
    return p * q
