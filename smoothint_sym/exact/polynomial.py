"""Sums of rational multiples of products of powers: the form in which constants cancel.

An atom is a number taken as a whole, such as π, log 3 or 1 + √2. Exponents are rational, so
roots and reciprocals of an atom cancel as its whole powers do.
"""

import math
from collections.abc import Iterable
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import sympy
from flint import fmpq, fmpz
from sympy import Expr

from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import Power, height_bits, rational

MAX_TERMS = 3000
MAX_FACTORED_BITS = 400  # SymPy tries to factor whatever stands under a root
_MAX_WRITTEN_BITS = 100_000  # of a prime's power that is moved into the coefficient


class Kind(IntEnum):
    """The kinds of factor of which a constant is built."""

    PRIME = 0  # or a large integer that was left unfactored
    HALF_TURN = 1  # -1, whose power q is exp(iπq)
    EXP = 2  # exp(of)
    WAVE = 3  # exp(i·of)
    SUM = 4  # a positive number that is multiplied out where its power is whole
    OTHER = 5


class Atom(NamedTuple):
    """A factor of a constant, which is raised to a rational power."""

    kind: Kind
    of: Expr


Exponent: TypeAlias = int | Fraction
Monomial: TypeAlias = frozenset[tuple[Atom, Exponent]]
Polynomial: TypeAlias = dict[Monomial, fmpq]  # never changed once returned, as caches share it

UNIT: Monomial = frozenset()
ONE: Polynomial = {UNIT: fmpq(1)}
HALF_TURN = Atom(Kind.HALF_TURN, sympy.S.NegativeOne)
QUARTER_TURN = Fraction(1, 2)  # the power of -1 that is i


class TooLong(Exception):
    """Multiplying out would give too many terms."""


def term(coefficient: fmpq, powers: Iterable[tuple[Atom, Exponent]]) -> Polynomial:
    """One term. Whole powers of primes and of -1 move into the coefficient."""
    gathered: dict[Atom, Exponent] = {}
    for atom, exponent in powers:
        gathered[atom] = gathered.get(atom, 0) + exponent
    kept = []
    for atom, exponent in gathered.items():
        if atom.kind <= Kind.HALF_TURN and (whole := math.floor(exponent)):
            if atom.kind == Kind.HALF_TURN:
                coefficient, exponent = coefficient * (-1) ** (whole % 2), exponent - whole
            elif abs(whole) * (atom.of.p.bit_length() - 1) <= _MAX_WRITTEN_BITS:
                coefficient, exponent = coefficient * fmpq(atom.of.p) ** whole, exponent - whole
        if exponent:
            kept.append((atom, exponent.numerator if exponent.denominator == 1 else exponent))
    return {frozenset(kept): coefficient} if coefficient else {}


def single(kind: Kind, of: Expr, exponent: Exponent = 1) -> Polynomial:
    return term(fmpq(1), [(Atom(kind, of), exponent)])


def added(parts: Iterable[Polynomial]) -> Polynomial:
    total: Polynomial = {}
    for part in parts:
        for monomial, coefficient in part.items():
            total[monomial] = total[monomial] + coefficient if monomial in total else coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def scaled(polynomial: Polynomial, factor: fmpq | int) -> Polynomial:
    return {monomial: c * factor for monomial, c in polynomial.items()} if factor else {}


def product(left: Polynomial, right: Polynomial) -> Polynomial:
    if len(left) * len(right) > MAX_TERMS:
        raise TooLong
    checkpoint()
    return added(
        term(a * b, (*m, *k)) if m and k else {m or k: a * b}
        for m, a in left.items()
        for k, b in right.items()
    )


def whole_power(base: Polynomial, exponent: int) -> Polynomial:
    longest = max((c.height_bits() for c in base.values()), default=0)
    if exponent * longest > _MAX_WRITTEN_BITS:
        raise TooLong
    if exponent <= 1:
        return base if exponent else ONE
    half = whole_power(base, exponent // 2)
    square = product(half, half)
    return product(square, base) if exponent % 2 else square


def ratio(top: Polynomial, bottom: Polynomial) -> fmpq | None:
    """The rational q with top = q·bottom term by term, if there is one."""
    if not top or top.keys() != bottom.keys():
        return None
    first = next(iter(top))
    quotient = top[first] / bottom[first]
    return quotient if all(c == quotient * bottom[m] for m, c in top.items()) else None


def content(polynomial: Polynomial) -> fmpq:
    """The positive rational that leaves coprime whole coefficients."""
    top, bottom = fmpz(0), fmpz(1)
    for coefficient in polynomial.values():
        top, bottom = top.gcd(coefficient.p), bottom.lcm(coefficient.q)
    return fmpq(top, bottom)


def with_close_powers_joined(polynomial: Polynomial) -> Polynomial:
    """Powers too large to write out, such as 2^(N+1) and 2^N, as multiples of the least."""
    huge = {(a, e) for m in polynomial for a, e in m if a.kind == Kind.PRIME and not 0 < e < 1}
    if len(huge) < 2:
        return polynomial
    least: dict[Atom, int] = {}
    steps = {}
    for atom, exponent in sorted(huge, key=lambda power: power[1]):
        whole = math.floor(exponent)
        if atom not in least or (whole - least[atom]) * atom.of.p.bit_length() > _MAX_WRITTEN_BITS:
            least[atom] = whole
        steps[atom, exponent] = whole - least[atom]
    return added(
        term(
            math.prod((fmpq(a.of.p) ** steps[a, e] for a, e in m if (a, e) in steps), start=c),
            [(a, e - steps.get((a, e), 0)) for a, e in m],
        )
        for m, c in polynomial.items()
    )


def real_part(polynomial: Polynomial) -> Expr:
    return sympy.Add(*(_real_term(m, c) for m, c in polynomial.items()))


def _real_term(monomial: Monomial, coefficient: fmpq) -> Expr:
    factors, angle, turns = [rational(coefficient)], sympy.S.Zero, sympy.S.Zero
    for (kind, of), power in monomial:
        exponent = rational(Fraction(power))
        if kind == Kind.HALF_TURN:
            turns = exponent
        elif kind == Kind.WAVE:
            angle += exponent * of
        elif kind == Kind.EXP:
            # SymPy would multiply a sum of logarithms out into powers of any size.
            is_plain = not any(x.has(sympy.log) for x in of.atoms(sympy.Add))
            factors.append(sympy.exp(exponent * of) if is_plain else Power(sympy.E, exponent * of))
        elif (kind == Kind.PRIME and not 0 < power < 1) or (
            exponent.q > 1 and height_bits(of) > MAX_FACTORED_BITS
        ):
            factors.append(Power(of, exponent))
        else:
            factors.append(of**exponent)
    if angle != 0 or turns != 0:
        factors.append(sympy.cos(angle + turns * sympy.pi))
    return sympy.Mul(*factors)


def prime_powers(number: sympy.Rational | fmpq) -> list[tuple[Expr, int]]:
    """A positive rational as powers of small primes and of the cofactors they leave."""
    return [
        (rational(fmpq(prime)), direction * int(times))
        for part, direction in ((number.p, 1), (number.q, -1))
        for prime, times in _smooth_factors(fmpz(part))
    ]


def _smooth_factors(number: fmpz) -> list[tuple[fmpz, int]]:
    if number.bit_length() <= 64:
        return number.factor()
    factors = []
    for prime in map(fmpz, sympy.sieve.primerange(1000)):
        times = 0
        while number % prime == 0:
            step = 1
            while number % prime ** (2 * step) == 0:
                step *= 2
            number, times = number // prime**step, times + step
        if times:
            factors.append((prime, times))
    if number.bit_length() <= 64:
        return factors + number.factor()
    return [*factors, (number, 1)]
