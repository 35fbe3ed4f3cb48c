"""The sign of an exact constant. Balls prove that it is not zero; only algebra proves it is."""

import math
from functools import lru_cache

import sympy
from flint import arb, fmpq, fmpz
from sympy import Expr, S

from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import (
    LOCK,
    Inert,
    ball,
    ball_sign,
    rational,
    settle_sign,
    working_precision,
)
from smoothint_sym.exact.polylog import Li, polylog

_MAX_EXPANDED_TERMS = 3000
_MAX_SEPARATION_BITS = 100_000


def sign(constant: Expr) -> int:
    """-1, 0 or 1, proved; UndecidedError when neither balls nor algebra settle it."""
    if constant.is_Rational:
        settle_sign(constant)
        return (constant.p > 0) - (constant.p < 0)
    return _irrational_sign(constant)


def is_zero(constant: Expr) -> bool:
    return sign(constant) == 0


@lru_cache(maxsize=4096)
def _irrational_sign(constant: Expr) -> int:
    found = _sign_at(constant, 128)
    if found is not None:
        return found
    reduced = simplified(constant)
    longest = height_bits(reduced)
    for bits in (128, 1024 + longest, 4096 + 4 * longest):
        found = _sign_at(reduced, bits)
        if found is not None:
            return found
    raise UndecidedError("a constant is too close to zero to tell whether it is zero")


def _sign_at(constant: Expr, bits: int) -> int | None:
    with working_precision(bits):
        return ball_sign(ball(constant))


@lru_cache(maxsize=1024)
def simplified(constant: Expr) -> Expr:
    """The same number, rewritten so that parts which cancel do so visibly."""
    if constant.is_Rational:
        return constant
    with LOCK:
        numerator, denominator = _rewritten(constant).as_numer_denom()
        numerator = _expanded(numerator)
        if _is_algebraic_zero(numerator) or _is_logarithmic_zero(numerator):
            return S.Zero
        return numerator / denominator


def height_bits(constant: Expr) -> int:
    """The length in bits of the longest integer written in the constant."""
    numbers = [constant] if constant.is_Rational else constant.atoms(sympy.Rational)
    return max((max(q.p.bit_length(), q.q.bit_length()) for q in numbers), default=0)


def prime_powers(number: sympy.Rational) -> list[tuple[Expr, int]]:
    """A positive rational as powers of small primes and of the cofactors they leave."""
    return [
        (rational(fmpq(prime)), direction * int(times))
        for part, direction in ((number.p, 1), (number.q, -1))
        for prime, times in _smooth_factors(part)
    ]


def _smooth_factors(number: int) -> list[tuple[fmpz, int]]:
    if number.bit_length() <= 64:
        return fmpz(number).factor()
    factors, rest = [], fmpz(number)
    for prime in sympy.sieve.primerange(1000):
        times = 0
        while rest % prime == 0:
            rest, times = rest // prime, times + 1
        if times:
            factors.append((fmpz(prime), times))
    return factors + ([(rest, 1)] if rest != 1 else [])


def _rewritten(constant: Expr) -> Expr:
    """Logarithms split over primes, irrational powers through them, and Li at z > 0 only."""
    if not constant.args or (isinstance(constant, Inert) and not isinstance(constant, Li)):
        return constant
    parts = [_rewritten(argument) for argument in constant.args]
    if isinstance(constant, sympy.log):
        return _split_logarithm(parts[0])
    if isinstance(constant, sympy.exp):
        return sympy.exp(_expanded(parts[0]))
    if isinstance(constant, sympy.Abs):
        return sign(parts[0]) * parts[0]
    if constant.is_Pow and not parts[1].is_Rational:
        return sympy.exp(_expanded(parts[1] * _split_logarithm(parts[0])))
    if isinstance(constant, Li) and sign(parts[1]) < 0:
        order, ratio = parts
        return 2 ** (1 - order) * polylog(order, ratio**2) - polylog(order, -ratio)
    return constant.func(*parts)


def _split_logarithm(positive: Expr) -> Expr:
    if positive.is_Rational:
        return sympy.Add(*(times * sympy.log(prime) for prime, times in prime_powers(positive)))
    if isinstance(positive, sympy.exp):
        return positive.args[0]
    if positive.is_Mul:
        return sympy.Add(*(_split_logarithm(sign(part) * part) for part in positive.args))
    if positive.is_Pow:
        return positive.exp * _split_logarithm(sign(positive.base) * positive.base)
    return sympy.log(positive)


def _expanded(constant: Expr) -> Expr:
    if _expanded_terms(constant) > _MAX_EXPANDED_TERMS:
        return constant
    return sympy.expand(constant, log=False)


def _expanded_terms(constant: Expr) -> int:
    """An estimate of the work in multiplying the constant out."""
    counts = [_expanded_terms(argument) for argument in constant.args]
    if constant.is_Add:
        return sum(counts)
    if constant.is_Mul:
        return math.prod(counts)
    if constant.is_Pow and constant.exp.is_Rational and counts[0] > 1:
        times = abs(constant.exp.p) // constant.exp.q + 1
        if max(times, counts[0]) > _MAX_EXPANDED_TERMS:
            return _MAX_EXPANDED_TERMS + 1
        return math.comb(counts[0] + times - 1, times)
    return max(counts, default=1)


def _is_algebraic_zero(constant: Expr) -> bool:
    # Burnikel, Funke, Mehlhorn, Schirra and Schmitt: a radical expression of degree at most D
    # is zero or at least 1/(l·u^(D-1)) in size, with u and l as computed below.
    roots = {(p.base, p.exp.q) for p in constant.atoms(sympy.Pow) if p.exp.is_Rational}
    sizes = _separation_sizes(constant)
    if sizes is None:
        return False
    bits = sizes[1] + sizes[0] * (math.prod(degree for _, degree in roots) - 1) + 1
    if bits > _MAX_SEPARATION_BITS:
        return False
    with working_precision(bits + sizes[0] + 128):
        return abs(ball(constant)) < arb(2) ** -bits


def _separation_sizes(constant: Expr) -> tuple[int, int] | None:
    """Upper bounds on log2 u and log2 l, or None for anything but rationals and radicals."""
    if constant.is_Rational:
        return constant.p.bit_length(), constant.q.bit_length()
    if constant.is_Pow and constant.exp.is_Rational:
        if (base := _separation_sizes(constant.base)) is None:
            return None
        times, degree = constant.exp.p, constant.exp.q
        upper, lower = (base[0] + (degree - 1) * base[1]) // degree + 1, base[1]
        return (times * upper, times * lower) if times > 0 else (-times * lower, -times * upper)
    if not (constant.is_Add or constant.is_Mul):
        return None
    parts = [sizes for part in constant.args if (sizes := _separation_sizes(part))]
    if len(parts) < len(constant.args):
        return None
    lower = sum(l for _, l in parts)
    if constant.is_Mul:
        return sum(u for u, _ in parts), lower
    return max(u - l for u, l in parts) + lower + len(parts).bit_length(), lower


def _is_logarithmic_zero(constant: Expr) -> bool:
    """Σ k·log x = 0 for small integers k, shown by Π x^k = 1."""
    parts = [part.as_coeff_Mul() for part in sympy.Add.make_args(constant)]
    if not all(k.is_Integer and abs(k) <= 64 and isinstance(x, sympy.log) for k, x in parts):
        return False
    return simplified(sympy.Mul(*(x.args[0] ** k for k, x in parts)) - 1) == 0
