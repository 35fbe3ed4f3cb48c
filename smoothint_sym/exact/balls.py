"""Ball arithmetic at a working precision, and the enclosure of an exact constant."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

import sympy
import sympy.tensor.tensor  # SymPy would import it inside its first sum, which slows a first value
from flint import arb, ctx, fmpq, fmpz
from sympy.printing.latex import LatexPrinter

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.threads import LOCK as LOCK
from smoothint_sym.exact.threads import working_precision as working_precision

Whole = TypeVar("Whole", int, fmpz)


class Inert(sympy.Function):
    """A real constant that SymPy carries unevaluated and that only we give a value.

    ``text`` and ``latex`` are patterns with a ``{}`` for each argument.
    """

    is_real = True
    text: str | None = None
    latex: str | None = None

    def enclose(self) -> arb:
        raise NotImplementedError

    def in_fewer_constants(self) -> sympy.Expr | None:
        """The same number by an identity that the zero test should know, if there is one."""
        return None

    def _latex(self, printer: LatexPrinter, exp: str | None = None) -> str:
        if self.latex is None:
            return printer._print_Function(self, exp)
        written = self.latex.format(*map(printer._print, self.args))
        return written if exp is None else rf"\left({written}\right)^{{{exp}}}"

    def _eval_evalf(self, prec: int) -> sympy.Float | None:
        if self.free_symbols:
            return None
        for bits in (prec + 32, 2 * prec + 256, 4 * prec + 4096):
            with working_precision(bits):
                value = ball(self)
            if value.is_finite() and value.rel_accuracy_bits() >= prec:
                return sympy.Float(sympy.core.evalf.from_man_exp(*dyadic(value)), precision=prec)
        return None


class log(sympy.log):
    """A logarithm near 1. SymPy's own would evaluate to 0, and then be given a wrong sign."""

    _eval_evalf = Inert._eval_evalf


def logarithm_for(argument: sympy.Expr) -> type[sympy.log]:
    """The class that holds the logarithm of this constant safely."""
    with working_precision(128):
        return sympy.log if abs(ball(argument) - 1) > arb((1, -16)) else log


class Power(Inert):
    """base^exponent for a positive base, where writing it out would take too long."""

    text, latex = "(({})^({}))", r"\left({}\right)^{{{}}}"

    def enclose(self) -> arb:
        base, exponent = self.args
        with working_precision(ctx.prec + height_bits(exponent) + 16):
            return (nonzero_ball(base).log() * ball(exponent)).exp()


# Fixed precisions, so that nested divisors find each other's balls in the cache.
_LADDER = (256, 1024, 4096, 16384)
# The language's function records add theirs.
ENCLOSURES: dict[object, Callable[..., arb]] = {
    sympy.exp: arb.exp,
    sympy.cos: arb.cos,
    sympy.sin: arb.sin,
    sympy.tan: arb.tan,
    sympy.cot: arb.cot,
    sympy.sec: arb.sec,
    sympy.csc: arb.csc,
    sympy.atan: arb.atan,
    sympy.acot: lambda x: (1 / x).atan(),
    sympy.asin: arb.asin,
    sympy.acos: arb.acos,
    sympy.cosh: arb.cosh,
    sympy.sinh: arb.sinh,
    sympy.tanh: arb.tanh,
    sympy.coth: arb.coth,
    sympy.asinh: arb.asinh,
    sympy.acosh: arb.acosh,
    sympy.atanh: arb.atanh,
    sympy.Abs: abs,
}
_NAMED: dict[sympy.Expr, Callable[[], arb]] = {
    sympy.pi: arb.pi,
    sympy.E: arb.const_e,
    sympy.EulerGamma: arb.const_euler,
    sympy.Catalan: arb.const_catalan,
    sympy.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
}


def ball(constant: sympy.Expr) -> arb:
    """Enclose an exact constant at the working precision. The ball may be wide, or nan."""
    return _cached_ball(constant, ctx.prec)


def nonzero_ball(constant: sympy.Expr) -> arb:
    """``ball`` for a constant that is not zero, with more bits where most of them cancel."""
    found, wanted = ball(constant), ctx.prec - 24
    for bits in _LADDER:
        if found.is_finite() and found.rel_accuracy_bits() >= wanted:
            break
        if bits > ctx.prec:
            with working_precision(bits):
                found = ball(constant)
    return found


@lru_cache(maxsize=4096)
def _cached_ball(constant: sympy.Expr, _bits: int) -> arb:
    if constant.is_Rational:
        return arb(constant.p) / constant.q
    if constant.is_Add:
        return sum(map(ball, constant.args), arb(0))
    if constant.is_Mul:
        return math.prod(map(ball, constant.args), start=arb(1))
    if constant.is_Pow:
        if constant.exp.is_Integer and constant.exp.p > 0:
            return integer_power(ball(constant.base), constant.exp.p)
        exponent = constant.exp.p if constant.exp.is_Integer else ball(constant.exp)
        return nonzero_ball(constant.base) ** exponent
    if isinstance(constant, sympy.log):
        return nonzero_ball(constant.args[0]).log()
    if isinstance(constant, Inert):
        return constant.enclose()
    if constant in _NAMED:
        return _NAMED[constant]()
    if constant.func in ENCLOSURES:
        return ENCLOSURES[constant.func](*map(ball, constant.args))
    raise SmoothintError(f"{quoted(constant)} is not a real constant that can be evaluated")


def integer_power(base: arb, exponent: int) -> arb:
    """``base ** exponent``, also for a ball around zero, where Arb gives nan."""
    if exponent > 0 and base.contains(0):
        return plus_minus(base.abs_upper() ** exponent)
    return base**exponent


def plus_minus(bound: arb) -> arb:
    """The ball around zero that covers ``bound`` and its negative."""
    return arb(0, bound.abs_upper()) if bound.is_finite() else arb.nan()


def ball_sign(value: arb) -> int | None:
    """The sign of every number in the ball, or None when they differ."""
    if value > 0:
        return 1
    if value < 0:
        return -1
    return 0 if value.is_zero() else None


def dyadic(value: arb) -> tuple[int, int]:
    """The midpoint as (m, e) with value m·2^e, exactly."""
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa), int(exponent)


def nearest_whole(mantissa: Whole, exponent: int) -> Whole:
    """The integer nearest to mantissa·2^exponent; a half goes up."""
    return mantissa << exponent if exponent >= 0 else ((mantissa >> (-exponent - 1)) + 1) >> 1


def log2_size(value: arb) -> int:
    """An integer k with |midpoint| < 2^k, tight unless the midpoint is zero."""
    mantissa, exponent = value.mid().man_exp()
    return int(exponent) + mantissa.bit_length()


def height_bits(constant: sympy.Expr) -> int:
    """The length in bits of the longest integer written in the constant."""
    if constant.is_Rational:
        return max(constant.p.bit_length(), constant.q.bit_length())
    return max(map(height_bits, constant.args), default=0)


def rational(value: fmpq | Fraction) -> sympy.Rational:
    """Convert a fraction to SymPy without finding its gcd again, which takes quadratic time."""
    number = sympy.Rational.from_coprime_ints(int(value.numerator), int(value.denominator))
    settle_sign(number)
    return number


def settle_sign(number: sympy.Rational) -> None:
    """Have SymPy note a long integer's sign, which it may otherwise seek by a primality test."""
    if number.q == 1 and number.p.bit_length() > 256:
        _ = number.is_positive


def integer_text(value: int) -> str:
    """``str(value)`` without Python's limit of 4,300 digits."""
    return str(value if value.bit_length() < 1024 else fmpz(value))
