"""Sums of c·z^n/n^s on mpmath alone, by methods that share no code with the certified ones."""

import itertools
import math
from collections.abc import Callable
from functools import lru_cache

import sympy
from sympy import Expr

from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.mpmath_route import (
    MAX_ZETA_GUARD_BITS,
    Context,
    Mpf,
    constant,
    from_parts,
)
from smoothint_sym.exact.polylog import Li
from smoothint_sym.exact.zero import height_bits
from smoothint_sym.series.monomial import Monomial

_MAX_ADDED_PER_BIT = 40


def power_sum(mp: Context, term: Monomial, first: int, last: int | None) -> Mpf:
    """The sum over first <= n <= last, for first >= 1; without end if ``last`` is None."""
    found = _sum_from(mp, term, first) if last is None else _finite_sum(mp, term, first, last)
    return constant(mp, term.c) * found


@from_parts.register
def _polylog(value: Li, mp: Context) -> tuple[Mpf, None]:
    order, ratio = value.args
    return _sum_from(mp, Monomial(sympy.S.One, ratio, order), 1), None


def _summand(mp: Context, term: Monomial, near: int) -> Callable[[int], Mpf]:
    """n ↦ z^n/n^s, for n not far above ``near``."""
    with mp.extraprec(near.bit_length() + 64):
        modulus, s = constant(mp, term.modulus), constant(mp, term.s)
        log_modulus = mp.log(modulus)

    def at(n: int) -> Mpf:
        size = modulus**n if n < 2**64 else mp.exp(mp.fmul(n, log_modulus, exact=True))
        return term.z_sign ** (n % 2) * size / mp.mpf(n) ** s

    return at


def _log_modulus(mp: Context, term: Monomial) -> Mpf:
    return mp.log1p(constant(mp, term.modulus - 1))


def _adds_quickly(mp: Context, term: Monomial) -> bool:
    return abs(_log_modulus(mp, term)) * _MAX_ADDED_PER_BIT > 1


def _finite_sum(mp: Context, term: Monomial, first: int, last: int) -> Mpf:
    at = _summand(mp, term, last)
    if last - first < 2 * mp.prec:
        return mp.fsum(map(at, range(first, last + 1)))
    if term.growth > 0 and _adds_quickly(mp, term):
        order = abs(constant(mp, term.s))
        count = (mp.prec + order * math.log2(last)) / _log_modulus(mp, term)
        return mp.fsum(map(at, range(last, max(first - 1, last - int(count) - 2), -1)))
    return _sum_from(mp, term, first) - _sum_from(mp, term, last + 1)


def _sum_from(mp: Context, term: Monomial, first: int) -> Mpf:
    """Σ_{n>=first}, continued analytically where it diverges, so that differences are right."""
    return _remembered_sum(mp, -(-mp.prec // 64) * 64, term.z, term.s, first)


@lru_cache(maxsize=1024)
def _remembered_sum(mp: Context, bits: int, z: Expr, s: Expr, first: int) -> Mpf:
    with mp.workprec(bits):
        return _by_best_method(mp, Monomial(sympy.S.One, z, s), first)


def _by_best_method(mp: Context, term: Monomial, first: int) -> Mpf:
    s = constant(mp, term.s)
    if term.z == 1 and term.s == 1:
        return -mp.digamma(first)
    # mpmath's Hurwitz zeta has absolute accuracy, so add the bits by which it is small.
    # For s < 0 it would add every term below ``first``.
    guard = int(max(0, s) * math.log2(first)) + height_bits(term.s)
    if term.z == 1 and s > 0 and guard < MAX_ZETA_GUARD_BITS:
        with mp.extraprec(guard + 16):
            return mp.zeta(constant(mp, term.s), first)
    if term.z_sign < 0 and term.growth <= 0 and s > 0:
        return _accelerated(mp, _summand(mp, term, first), first)
    if term.growth < 0 and _adds_quickly(mp, term):
        return _added(mp, term, first)
    return _abel_plana(mp, term, first)


def _added(mp: Context, term: Monomial, first: int) -> Mpf:
    z, exponent = constant(mp, term.z), -constant(mp, term.s)
    running, power, largest = mp.zero, mp.one, -math.inf
    for n in itertools.count(first):
        value = power * mp.mpf(n) ** exponent
        size = mp.mag(value)
        running, power, largest = running + value, power * z, max(largest, size)
        if size < largest - mp.prec - 8:
            break
    return running * _summand(mp, Monomial(sympy.S.One, term.z), first)(first)


def _accelerated(mp: Context, at: Callable[[int], Mpf], first: int) -> Mpf:
    """An alternating sum by the Chebyshev weights of Cohen, Rodriguez Villegas and Zagier."""
    count = int(mp.prec / 2.5) + 4  # each weight gains log2(3 + √8) bits
    steps = [1]
    for k in range(count):
        steps.append(steps[-1] * 2 * (count + k) * (count - k) // ((2 * k + 1) * (k + 1)))
    scale = sum(steps)
    weights = (scale - used for used in itertools.accumulate(steps[:-1]))
    return mp.fsum(weight * at(first + k) for k, weight in enumerate(weights)) / scale


def _abel_plana(mp: Context, term: Monomial, first: int) -> Mpf:
    s, at = constant(mp, term.s), _summand(mp, term, first)
    start = max(first, int(abs(s)) + 20)  # away from the pole at zero, the integrand is tame
    with mp.extraprec(start.bit_length() + 32):
        log_z = _log_modulus(mp, term)
    if abs(log_z) > 2:
        raise UndecidedError("the mpmath route does not reach a term like this one")

    def swing(t: Mpf) -> Mpf:
        """Im f(start + it)/f(start), for f(x) = |z|^x/x^s."""
        x = t / start
        return mp.exp(-s / 2 * mp.log1p(x * x)) * mp.sin(log_z * t - s * mp.atan(x))

    points = [0, 1, 4, 16, 64, mp.inf]
    if term.z_sign < 0:
        factor = 0.5 - mp.quad(lambda t: swing(t) / mp.sinh(mp.pi * t), points)
    else:
        factor = 0.5 - 2 * mp.quad(lambda t: swing(t) / mp.expm1(2 * mp.pi * t), points)
        if term.z == 1:
            factor += start / constant(mp, term.s - 1)
        else:
            with mp.extraprec(start.bit_length() + 32):
                exponent = -log_z * start
                factor += start * mp.re(mp.expint(s, exponent)) * mp.exp(exponent)
    return mp.fsum(map(at, range(first, start))) + factor * at(start)
