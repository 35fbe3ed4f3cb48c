"""From an exact constant to a polynomial in atoms, by identities that hold for real numbers.

Logarithms are split over primes, powers go through exp, and sin and cos through exp(ix). Every
divisor is proved not to be zero and every special value finite, so no 0·∞ is ever dropped.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, reduce

import sympy
from flint import fmpq
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError, UndecidedError
from smoothint_sym.exact import polynomial as poly
from smoothint_sym.exact.angles import prime_angles
from smoothint_sym.exact.balls import (
    Inert,
    Power,
    ball,
    height_bits,
    logarithm_for,
    working_precision,
)
from smoothint_sym.exact.polynomial import ONE, Atom, Exponent, Kind, Monomial, Polynomial

_IN_SIMPLER_FUNCTIONS: dict[type, Callable[[Expr], Expr]] = {
    sympy.tan: lambda x: sympy.sin(x) / sympy.cos(x),
    sympy.cot: lambda x: sympy.cos(x) / sympy.sin(x),
    sympy.sec: lambda x: 1 / sympy.cos(x),
    sympy.csc: lambda x: 1 / sympy.sin(x),
    sympy.cosh: lambda x: (Power(S.Exp1, x) + Power(S.Exp1, -x)) / 2,
    sympy.sinh: lambda x: (Power(S.Exp1, x) - Power(S.Exp1, -x)) / 2,
    sympy.tanh: lambda x: 1 - 2 / (Power(S.Exp1, 2 * x) + 1),
    sympy.coth: lambda x: 1 + 2 / (Power(S.Exp1, 2 * x) - 1),
}
_PI: Monomial = frozenset({(Atom(Kind.OTHER, sympy.pi), 1)})
_MAX_ROUNDS = 200


class Rewriter:
    """The identities need signs of smaller constants, so ``sign`` is handed in."""

    def __init__(self, sign: Callable[[Expr], int]) -> None:
        self._sign = sign
        self.polynomial = lru_cache(maxsize=8192)(self._polynomial)

    def quotient(self, top: Polynomial) -> tuple[Polynomial, Polynomial]:
        """A numerator with every sum multiplied out, and a positive denominator of one term."""
        bottom = ONE
        for _ in range(_MAX_ROUNDS):
            pending = {a for m in top for a, e in m if a.kind == Kind.SUM and not 0 < e < 1}
            if not pending:
                break
            # The longest first: multiplying it out can only bring up shorter ones.
            atom = max(pending, key=lambda a: _length(a.of))
            lift = max(0, -min(math.floor(dict(m).get(atom, 0)) for m in top))
            try:
                top = poly.added(self._opened(m, c, atom, lift) for m, c in top.items())
            except poly.TooLong:
                break
            bottom = poly.product(bottom, poly.single(Kind.SUM, atom.of, lift))
        return poly.with_close_powers_joined(top), bottom

    def reduced(self, whole: Polynomial) -> tuple[Polynomial, Polynomial]:
        """Like ``quotient``, but cancel the denominator if the numerator is a multiple of it."""
        top, bottom = self.quotient(whole)
        if bottom != ONE:
            opened, divisor = self.quotient(bottom)
            if (found := poly.ratio(top, opened)) is not None:
                return self.reduced(poly.scaled(divisor, found))
        return top, bottom

    def exponential(self, argument: Polynomial) -> Polynomial:
        factors = [ONE]
        for monomial, coefficient in argument.items():
            if (inside := logarithm_of(monomial)) is not None:
                factors.append(self._power(self.polynomial(inside), _fraction(coefficient)))
            else:
                factors.append(_atom_of(Kind.EXP, monomial, coefficient))
        return reduce(poly.product, factors)

    def _opened(self, monomial: Monomial, c: fmpq, atom: Atom, lift: int) -> Polynomial:
        whole = math.floor(dict(monomial).get(atom, 0)) + lift
        rest = poly.term(c, [*monomial, (atom, lift - whole)])
        return poly.product(rest, poly.whole_power(self.polynomial(atom.of), whole))

    def _polynomial(self, constant: Expr) -> Polynomial:
        if constant.is_Rational:
            return poly.term(fmpq(constant.p, constant.q), ())
        try:
            if (found := self._by_identity(constant)) is not None:
                return found
        except poly.TooLong:
            pass
        _require_finite(constant)
        return poly.single(Kind.OTHER, constant)

    def _by_identity(self, constant: Expr) -> Polynomial | None:
        parts = constant.args
        if constant.is_Add:
            return poly.added(map(self.polynomial, parts))
        if constant.is_Mul:
            return reduce(poly.product, map(self.polynomial, parts))
        if constant.is_Pow or isinstance(constant, Power):
            if parts[1].is_Rational:
                return self._power(self.polynomial(parts[0]), _fraction(parts[1]))
            exponent = poly.product(self._argument(parts[1]), self._logarithm(parts[0]))
            return self.exponential(exponent)
        if constant is S.Exp1 or isinstance(constant, sympy.exp):
            return self.exponential(self._argument(parts[0]) if parts else ONE)
        if isinstance(constant, sympy.log):
            return self._logarithm(parts[0])
        if isinstance(constant, sympy.cos | sympy.sin):
            return self._cosine(self._argument(parts[0]), isinstance(constant, sympy.sin))
        if isinstance(constant, sympy.Abs):
            return poly.scaled(self.polynomial(parts[0]), self._sign(parts[0]))
        if isinstance(constant, sympy.atan) and (angles := prime_angles(parts[0])) != constant:
            return self.polynomial(angles)
        if constant is S.GoldenRatio:
            return self.polynomial((1 + sympy.sqrt(5)) / 2)
        if constant.func in _IN_SIMPLER_FUNCTIONS:
            return self.polynomial(_IN_SIMPLER_FUNCTIONS[constant.func](parts[0]))
        if isinstance(constant, Inert) and (other := constant.in_fewer_constants()) is not None:
            return self.polynomial(other)
        return None

    def _argument(self, constant: Expr) -> Polynomial:
        whole = self.polynomial(constant)
        top, bottom = self.reduced(whole)
        return top if bottom == ONE else whole

    def _power(self, base: Polynomial, exponent: Exponent) -> Polynomial:
        if exponent.denominator == 1 and exponent >= 0 and len(base) != 1:
            return poly.whole_power(base, int(exponent))
        side, size, powers = self._factored(base, split_signs=exponent.denominator == 1)
        if side == 0 and exponent > 0:
            return {}
        if side == 0:
            raise SmoothintError("division by zero")
        if side < 0 and exponent.denominator > 1:
            raise SmoothintError("a fractional power of a negative number is not real")
        coefficient = fmpq(side ** (exponent.numerator % 2))
        if exponent.denominator == 1 and -64 <= exponent <= 64:
            coefficient *= size ** int(exponent)
        else:
            powers += [(Atom(Kind.PRIME, p), k) for p, k in poly.prime_powers(size)]
        return poly.term(coefficient, [(atom, e * exponent) for atom, e in powers])

    def _factored(
        self, base: Polynomial, split_signs: bool = False
    ) -> tuple[int, fmpq, list[tuple[Atom, Exponent]]]:
        """(±1, q, powers) with base = ±q·Π powers, for a rational q > 0; the sign 0 for zero.

        The atoms are positive. With ``split_signs`` they need only differ from zero.
        """
        if not base:
            return 0, fmpq(1), []
        size = poly.content(base)
        if len(base) == 1:
            ((monomial, coefficient),) = base.items()
            side, powers = 1 if coefficient > 0 else -1, []
            for atom, exponent in monomial:
                if atom.kind in (Kind.WAVE, Kind.HALF_TURN):
                    break
                own = self._sign(atom.of) if atom.kind == Kind.OTHER else 1
                if own == 0:
                    return 0, size, []
                if own < 0 and not split_signs:
                    atom, side = Atom(Kind.SUM, -atom.of), side * (-1) ** (exponent.numerator % 2)
                powers.append((atom, exponent))
            else:
                return side, size, powers
        # Taking out the least power of each exponential gives 1 + e and 1 + 1/e one atom.
        shared = {a for m in base for a, _ in m if a.kind == Kind.EXP}
        powers = [(a, min(dict(m).get(a, 0) for m in base)) for a in shared]
        rest = poly.real_part(poly.product(base, poly.term(1 / size, [(a, -e) for a, e in powers])))
        side = self._sign(rest)
        return side, size, [*powers, (Atom(Kind.SUM, side * rest), 1)]

    def _logarithm(self, positive: Expr) -> Polynomial:
        side, size, powers = self._factored(self._argument(positive))
        if side <= 0:
            raise SmoothintError("the logarithm needs a positive argument")
        powers += [(Atom(Kind.PRIME, p), k) for p, k in poly.prime_powers(size)]
        return poly.added(
            poly.scaled(self._atom_logarithm(atom), fmpq(e.numerator, e.denominator))
            for atom, e in powers
        )

    def _atom_logarithm(self, atom: Atom) -> Polynomial:
        if atom.kind == Kind.EXP:
            return self.polynomial(atom.of)
        if atom.kind == Kind.SUM and self._sign(atom.of - 1) == 0:
            return {}
        return poly.single(Kind.OTHER, logarithm_for(atom.of)(atom.of, evaluate=False))

    def _cosine(self, angle: Polynomial, is_sine: bool) -> Polynomial:
        """(exp(ix) + exp(-ix))/2, with x less a quarter turn for the sine."""
        turns = _fraction(angle.get(_PI, fmpq(0))) - is_sine * poly.QUARTER_TURN
        waves = [_atom_of(Kind.WAVE, m, c) for m, c in angle.items() if m != _PI]
        powers = [(poly.HALF_TURN, turns), *(p for wave in waves for m in wave for p in m)]
        mirrored = [(atom, -exponent) for atom, exponent in powers]
        return poly.added(poly.term(fmpq(1, 2), side) for side in (powers, mirrored))


def logarithm_of(monomial: Monomial) -> Expr | None:
    """x, if the monomial is log x."""
    if len(monomial) != 1:
        return None
    ((atom, exponent),) = monomial
    is_logarithm = exponent == 1 and atom.kind == Kind.OTHER and isinstance(atom.of, sympy.log)
    return atom.of.args[0] if is_logarithm else None


def _atom_of(kind: Kind, monomial: Monomial, coefficient: fmpq) -> Polynomial:
    """exp or exp(i·) of a term's real part. The imaginary parts of a real sum add up to zero."""
    multiple, rest = poly.real_part({monomial: coefficient}).as_coeff_Mul()
    return poly.single(kind, rest, _fraction(multiple))


def _fraction(number: fmpq | sympy.Rational) -> Exponent:
    return int(number.p) if number.q == 1 else Fraction(int(number.p), int(number.q))


def _length(constant: Expr) -> int:
    return 1 + sum(map(_length, constant.args))


def _require_finite(constant: Expr) -> None:
    for bits in (128, 1024, 4096 + 4 * height_bits(constant)):
        with working_precision(bits):
            if ball(constant).is_finite():
                return
    raise UndecidedError("a constant is too close to a pole to tell whether it is finite")
