"""Exact real constants, built so that SymPy never starts an unbounded computation."""

import math

import sympy
from flint import arb, fmpq
from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.errors import DivergentError, SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import Power as Power
from smoothint_sym.exact.balls import (
    ball,
    height_bits,
    logarithm_for,
    nonzero_ball,
    rational,
    working_precision,
)
from smoothint_sym.exact.polylog import polylog
from smoothint_sym.exact.polynomial import MAX_FACTORED_BITS, prime_powers
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.zero import sign

_MAX_BITS = math.ceil(limits.MAX_NUMBER_DIGITS * math.log2(10))
_MAX_ROOT_DEGREE = 2**20


def checked(constant: Expr) -> Expr:
    """The constant, unless it is beyond the limits on size."""
    if height_bits(constant) > _MAX_BITS:
        raise _too_large()
    if constant.is_Atom:
        return constant
    if sum(1 for _ in sympy.preorder_traversal(constant)) > limits.MAX_CONSTANT_PARTS:
        raise SmoothintError(f"a constant has more than {limits.MAX_CONSTANT_PARTS} parts")
    if _depth(constant) > limits.MAX_CONSTANT_NESTING:
        raise SmoothintError(f"a constant is nested over {limits.MAX_CONSTANT_NESTING} deep")
    return constant


def power(base: Expr, exponent: Expr) -> Expr:
    """The real power base^exponent."""
    is_fraction = base.is_Rational and base.p != 0 and exponent.is_Integer
    if is_fraction and abs(exponent.p) * height_bits(base) < _MAX_BITS:
        return rational(fmpq(base.p, base.q) ** exponent.p)
    if base == 1 or exponent == 0:
        return S.One
    if exponent == 1:
        return base
    if base == sympy.E:
        return exponential(exponent)
    if base.free_symbols or exponent.free_symbols:
        _require_small(exponent.as_coeff_Add()[0] * (height_bits(base) + 1))
        return base**exponent
    base_sign = sign(base)
    if base_sign <= 0 and (exponent := as_rational(exponent)) == 0:
        return S.One
    if base_sign == 0:
        if sign(exponent) < 0:
            raise SmoothintError("division by zero")
        return S.Zero
    if base_sign < 0:
        if not exponent.is_Integer:
            raise SmoothintError("a fractional power of a negative number is not real")
        return (-1) ** (exponent.p % 2) * power(-base, exponent)
    if exponent != -1:
        with working_precision(64):
            if not abs(ball(exponent)) * _growth_bits(base) < _MAX_BITS:
                raise _too_large()
    return _positive_power(base, exponent)


def lazy_power(base: Expr, exponent: Expr) -> Expr:
    """base^exponent for a positive base, of any size."""
    with suppress_undecided(SmoothintError):
        return power(base, exponent)
    return Power(base, exponent)


def exponential(argument: Expr) -> Expr:
    _require_small(argument.as_coeff_Add()[0] if argument.free_symbols else argument)
    factors = []
    for part in sympy.Add.make_args(argument):
        multiple, rest = part.as_coeff_Mul()
        # SymPy would turn exp(r·log b) into b^r without our guards.
        if isinstance(rest, sympy.log):
            factors.append(power(rest.args[0], multiple))
        elif any(x.is_Add and x.has(sympy.log) for x in sympy.Mul.make_args(rest)):
            factors.append(Power(sympy.E, part))  # and a sum of logarithms into such powers
        else:
            factors.append(sympy.exp(part))
    return sympy.Mul(*factors)


def logarithm(argument: Expr) -> Expr:
    if argument.free_symbols:
        return sympy.log(argument)
    if sign(argument) <= 0:
        raise SmoothintError("the logarithm needs a positive argument")
    return logarithm_for(argument)(argument)


def absolute(argument: Expr) -> Expr:
    return sympy.Abs(argument) if argument.free_symbols else sign(argument) * argument


def convergent_polylog(order: Expr, ratio: Expr) -> Expr:
    """A typed Li(s, z): the sum of z^n/n^s, which has to converge."""
    require_order(order)
    if not (ratio := as_rational(ratio)).free_symbols:
        if sign(1 - ratio**2) < 0:
            raise SmoothintError("Li(s, z) needs |z| <= 1")
        least, continued = {1: (1, "zeta(s)"), -1: (0, "-eta(s)")}.get(ratio, (None, ""))
        if least is not None and not order.free_symbols and sign(order - least) <= 0:
            raise DivergentError(
                f"Li(s, {ratio}) diverges for s <= {least}; its continuation is {continued}"
            )
    return polylog(order, ratio)


def zeta(order: Expr) -> Expr:
    """ζ(s), continued to every s but 1."""
    require_order(order)
    return polylog(order, S.One)


def eta(order: Expr) -> Expr:
    """η(s) = 1 - 2^-s + 3^-s - ..., continued to every s."""
    if order.free_symbols:  # as a multiple of ζ it would have no value at 1
        return sympy.dirichlet_eta(order, evaluate=False)
    require_order(order)
    return -polylog(order, S.NegativeOne)


def require_order(order: Expr) -> None:
    if (order.is_Rational and abs(order.p) <= limits.MAX_ORDER * order.q) or order.free_symbols:
        return
    with working_precision(64):
        if abs(ball(order)) < limits.MAX_ORDER:
            return
    if sign(limits.MAX_ORDER**2 - order**2) < 0:
        raise SmoothintError(f"a power of n must lie within ±{limits.MAX_ORDER}")


def _positive_power(base: Expr, exponent: Expr) -> Expr:
    if exponent.is_Integer:
        return base**exponent
    if height_bits(base) > MAX_FACTORED_BITS:
        return Power(base, exponent)
    # Prime by prime: for 12^(p/q) SymPy builds an integer with about q digits.
    factors = []
    for factor in sympy.Mul.make_args(base):
        root, times = factor.as_base_exp()
        if root.is_Rational and root > 0:
            factors += [_prime_power(p, k * times * exponent) for p, k in prime_powers(root)]
        elif sign(root) > 0:
            factors.append(root ** (times * exponent))
        else:
            return Power(base, exponent)
    return sympy.Mul(*factors)


def _prime_power(prime: int, exponent: Expr) -> Expr:
    """A root of a high degree stays closed, or SymPy would turn 6^r·3^r into 18^r later on."""
    is_high = exponent.is_Rational and exponent.q > _MAX_ROOT_DEGREE
    return Power(S(prime), exponent) if is_high else sympy.Pow(prime, exponent)


def _growth_bits(base: Expr) -> arb:
    """How many bits each unit of the exponent adds, to the value or to its exact form."""
    written = sum(math.log2(max(abs(q.p), q.q)) for q in base.atoms(sympy.Rational))
    with working_precision(64 + height_bits(base)):
        return abs(nonzero_ball(base).log() / arb.const_log2()).max(arb(written))


def _require_small(exponent: Expr) -> None:
    with working_precision(64 + height_bits(exponent)):
        if not abs(ball(exponent)) < _MAX_BITS * math.log(2):
            raise _too_large()


def _too_large() -> SmoothintError:
    return SmoothintError(f"a number would have more than {limits.MAX_NUMBER_DIGITS} digits")


def _depth(constant: Expr) -> int:
    return 1 + max(map(_depth, constant.args), default=0)
