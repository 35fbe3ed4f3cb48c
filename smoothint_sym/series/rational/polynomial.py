"""Polynomials in the index with exact real coefficients, and their roots.

The normal form takes constants for independent variables. Here they are numbers: a greatest common
divisor is found by the zero test, so that the poles of a term are certain to be distinct.
"""

from collections.abc import Iterable
from typing import cast

import sympy
from flint import acb, acb_poly, arb_poly, ctx, fmpq, fmpq_poly
from sympy import Expr, S

from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import ball, height_bits, nonzero_ball, rational, working_precision
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import is_zero, sign, simplified
from smoothint_sym.language.expression import Constant, Expression, N, Sum

MAX_DEGREE = 200
MAX_IRRATIONAL_DEGREE = 16
MAX_HEIGHT_BITS = 30_000
_MAX_COEFFICIENT_PARTS = 400


class Unsuited(UndecidedError):
    """A term is not rational, or too large to be handled as such."""

    def __init__(self, message: str = "a term is too involved for exact algebra") -> None:
        super().__init__(message)


def tidy(constant: Expr) -> Expr:
    """The constant as a fraction if it is one, and else in the shorter of two writings."""
    if constant.is_Atom or (constant := as_rational(constant)).is_Rational:
        return constant
    return min(constant, simplified(constant), key=length)


def length(constant: Expr) -> int:
    return 1 + sum(map(length, constant.args))


class Polynomial:
    """Made from a FLINT polynomial, or from the coefficients with the constant one first."""

    fractions: fmpq_poly | None  # the same in FLINT, if every coefficient is rational

    def __init__(self, source: fmpq_poly | Iterable[Expr]) -> None:
        if isinstance(source, fmpq_poly):
            self.fractions, self.degree = source, int(source.degree())
            self.height = int(max(source.numer().height_bits(), source.denom().bit_length()))
        else:
            found = [tidy(c) for c in source]
            while found and found[-1] == 0:
                found.pop()
            self.__dict__["coefficients"], self.degree = tuple(found), len(found) - 1
            self.height = max(map(height_bits, found), default=0)
            is_rational = all(c.is_Rational for c in found)
            self.fractions = fmpq_poly([fmpq(c.p, c.q) for c in found]) if is_rational else None
            if max(map(length, found), default=0) > _MAX_COEFFICIENT_PARTS:
                raise Unsuited
        most = MAX_IRRATIONAL_DEGREE if self.fractions is None else MAX_DEGREE
        if self.degree > most or self.height > MAX_HEIGHT_BITS:
            raise Unsuited

    @cached_property
    def coefficients(self) -> tuple[Expr, ...]:
        assert self.fractions is not None
        return tuple(map(rational, self.fractions.coeffs()))

    def __getitem__(self, power: int) -> Expr:
        return self.coefficients[power] if 0 <= power <= self.degree else S.Zero

    @property
    def lead(self) -> Expr:
        return self[self.degree]

    def __bool__(self) -> bool:
        return self.degree >= 0

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return self.degree if self.fractions is None else hash(self.coefficients)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polynomial) or self.degree != other.degree:
            return False
        if self.fractions is not None and other.fractions is not None:
            return bool(self.fractions == other.fractions)
        pairs = zip(self.coefficients, other.coefficients, strict=True)
        return all(is_zero(a - b) for a, b in pairs)

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        if self is ONE or other is ONE:
            return other if self is ONE else self
        if self.fractions is not None and other.fractions is not None:
            return Polynomial(self.fractions * other.fractions)
        if (degree := self.degree + other.degree) > MAX_IRRATIONAL_DEGREE:
            raise Unsuited
        checkpoint()
        return Polynomial(
            sympy.Add(*(self[i] * other[k - i] for i in range(k + 1))) for k in range(degree + 1)
        )

    def __pow__(self, exponent: int) -> "Polynomial":
        if exponent < 2:
            return self if exponent else ONE
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __divmod__(self, other: "Polynomial") -> tuple["Polynomial", "Polynomial"]:
        if self.fractions is not None and other.fractions is not None:
            whole, left = divmod(self.fractions, other.fractions)
            return Polynomial(whole), Polynomial(left)
        rest, quotient = list(self.coefficients), []
        while len(rest) > other.degree:
            checkpoint()
            quotient.append(tidy(rest.pop() / other.lead))
            for k in range(other.degree):
                rest[k - other.degree] -= quotient[-1] * other[k]
        return Polynomial(reversed(quotient)), Polynomial(rest)

    def __floordiv__(self, other: "Polynomial") -> "Polynomial":
        return divmod(self, other)[0]

    def __mod__(self, other: "Polynomial") -> "Polynomial":
        return divmod(self, other)[1]

    def scaled(self, factor: Expr) -> "Polynomial":
        if factor is S.One:
            return self
        if self.fractions is not None and factor.is_Rational:
            return Polynomial(self.fractions * fmpq(factor.p, factor.q))
        return Polynomial(c * factor for c in self.coefficients)

    def monic(self) -> "Polynomial":
        return self if self.lead in (0, 1) else self.scaled(1 / self.lead)

    def shifted(self, shift: int) -> "Polynomial":
        """The polynomial at n + shift."""
        if self.fractions is not None:
            return Polynomial(self.fractions(fmpq_poly([shift, 1])))
        found = list(self.coefficients)
        for low in range(self.degree):
            for k in range(self.degree - 1, low - 1, -1):
                found[k] += shift * found[k + 1]
        return Polynomial(found)

    def derivative(self) -> "Polynomial":
        return Polynomial(k * self[k] for k in range(1, self.degree + 1))

    def gcd(self, other: "Polynomial") -> "Polynomial":
        if self.fractions is not None and other.fractions is not None:
            return Polynomial(self.fractions.gcd(other.fractions))
        if other.degree == 0:
            return ONE
        return other.gcd(self % other) if other else self.monic()

    def sign_from(self, first: int) -> int:
        """1 if the coefficients show that it is positive from here on, 0 if so but for a zero
        at ``first``, and -1 if they show neither.
        """
        signs = [sign(c) for c in self.shifted(first).coefficients]
        return -1 if min(signs) < 0 else signs[0]

    def balls(self) -> arb_poly:
        return arb_poly([nonzero_ball(c) if c != 0 else 0 for c in self.coefficients])

    def roots(self) -> list[acb]:
        """The roots at the working precision, if none is repeated."""
        if self.degree == 1:
            root = -self[0] / self[1]
            return [acb(root.p) if root.is_Integer else acb(ball(root))]
        if self.fractions is not None:
            # FLINT's annotation leaves out the multiplicities.
            pairs = cast(list[tuple[acb, int]], self.fractions.numer().complex_roots())
            return [root for root, _ in pairs]
        bits = ctx.prec
        for extra in (64, 1024, 8192):
            with working_precision(most := bits + self.degree * (extra + self.height)):
                try:
                    return list(acb_poly(self.balls()).roots(tol=ball(S.Half**bits), maxprec=most))
                except ValueError:
                    continue
        raise Unsuited

    @cached_property
    def whole_zeros(self) -> list[int]:
        """The integers among the roots, if no root is repeated."""
        if self.fractions is not None:
            return [int(root) for root, _ in self.fractions.numer().roots()]
        with working_precision(128 + 2 * self.height):
            near = [root.real for root in self.roots() if root.imag.contains(0)]
            if not all(x.rad() < 0.25 for x in near):
                raise Unsuited
            wholes = (x.unique_fmpz() for x in near)
            return [int(k) for k in wholes if k is not None and is_zero(self(S(int(k))))]

    def __call__(self, n: Expr) -> Expr:
        return sympy.Add(*(c * n**k for k, c in enumerate(self.coefficients)))

    @cached_property
    def tree(self) -> Expression:
        pairs = ((N**k if k > 1 else N, self[k]) for k in range(1, self.degree + 1))
        parts = [x if c == 1 else x * c for x, c in pairs if c != 0]
        parts = [*reversed(parts), *[Constant(self[0])] * (self[0] != 0)]
        return parts[0] if len(parts) == 1 else Sum(tuple(parts))


ONE, INDEX = Polynomial(fmpq_poly([1])), Polynomial(fmpq_poly([0, 1]))


def line(shift: Expr) -> Polynomial:
    """n + shift."""
    return Polynomial([shift, S.One])
