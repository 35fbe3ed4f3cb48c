"""The sign of an exact constant. Balls prove that it is not zero; only algebra proves it is."""

from collections import defaultdict
from contextlib import suppress
from functools import lru_cache

from flint import fmpq
from sympy import Expr, S

from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact import polynomial as poly
from smoothint_sym.exact.algebraic import is_algebraic, is_algebraic_zero
from smoothint_sym.exact.balls import (
    LOCK,
    ball,
    ball_sign,
    height_bits,
    settle_sign,
    working_precision,
)
from smoothint_sym.exact.effort import while_affordable
from smoothint_sym.exact.polynomial import Atom, Kind, Monomial, Polynomial
from smoothint_sym.exact.rewriting import Rewriter, logarithm_of
from smoothint_sym.exact.special_balls import with_near_arguments_joined

__all__ = ["height_bits", "is_zero", "sign", "simplified"]

_MAX_LOGARITHM_MULTIPLE = 64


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
    for bits in while_affordable((128, 640, 1280 + longest, 4096 + 4 * longest)):
        found = _sign_at(reduced, bits)
        if found is not None:
            return found
    raise UndecidedError("a constant is too close to zero to tell whether it is zero")


def _sign_at(constant: Expr, bits: int) -> int | None:
    with working_precision(bits):
        return ball_sign(ball(constant))


_REWRITER = Rewriter(sign)


@lru_cache(maxsize=4096)
def simplified(constant: Expr) -> Expr:
    """The same number, rewritten so that parts which cancel do so visibly."""
    if constant.is_Atom or constant.free_symbols:
        return constant
    with LOCK:
        whole = _REWRITER.polynomial(with_near_arguments_joined(constant))
        top, bottom = _REWRITER.reduced(whole)
        top = _without_logarithmic_zeros(_without_algebraic_zeros(top))
        return poly.real_part(top) / poly.real_part(bottom) if top else S.Zero


def _without_algebraic_zeros(polynomial: Polynomial) -> Polynomial:
    """Gather the terms by their transcendental part, and drop those whose factor is zero."""
    if not any(_may_hide_a_relation(atom) for monomial in polynomial for atom, _ in monomial):
        return polynomial  # distinct products of roots of primes never cancel
    gathered: dict[Monomial, Polynomial] = defaultdict(dict)
    for monomial, coefficient in polynomial.items():
        algebraic = frozenset(power for power in monomial if _is_algebraic(power[0]))
        gathered[monomial - algebraic][algebraic] = coefficient
    return {
        rest | monomial: coefficient
        for rest, factor in gathered.items()
        if not _vanishes(factor)
        for monomial, coefficient in factor.items()
    }


def _may_hide_a_relation(atom: Atom) -> bool:
    return _is_algebraic(atom) and not _is_prime(atom.of)


def _is_prime(number: Expr) -> bool:
    """Whether an atom's integer is known to be prime: those up to 64 bits were factored in full."""
    return number.is_Integer and 1 < number.p < 2**64


def _is_algebraic(atom: Atom) -> bool:
    return atom.kind <= Kind.HALF_TURN or (atom.kind == Kind.SUM and is_algebraic(atom.of))


def _vanishes(factor: Polynomial) -> bool:
    if len(factor) == 1:
        return False
    turned = poly.product(factor, poly.term(fmpq(1), [(poly.HALF_TURN, poly.QUARTER_TURN)]))
    parts = map(poly.real_part, (factor, turned))
    return all(x == 0 or (not _sign_at(x, 128) and is_algebraic_zero(x)) for x in parts)


def _without_logarithmic_zeros(polynomial: Polynomial) -> Polynomial:
    """Drop c·(k + Σ k_j·log x_j), for any common factor c, where e^k·Π x_j^k_j = 1."""
    cofactors = {
        monomial - {power}
        for monomial in polynomial
        for power in monomial
        if (inside := logarithm_of(frozenset({power}))) is not None and not _is_prime(inside)
    }
    for cofactor in cofactors:
        divided = {m - cofactor: c for m, c in polynomial.items() if cofactor <= m}
        logarithms = {m: c for m, c in divided.items() if not m or logarithm_of(m) is not None}
        for part in (logarithms, divided)[: 1 + (logarithms != divided)]:
            if _has_exponential_one(part):
                dropped = {m | cofactor for m in part}
                polynomial = {m: c for m, c in polynomial.items() if m not in dropped}
                break
    return polynomial


def _has_exponential_one(part: Polynomial) -> bool:
    if len(part) < 2 or any(a.kind in (Kind.WAVE, Kind.HALF_TURN) for m in part for a, _ in m):
        return False
    whole = poly.scaled(part, 1 / poly.content(part))
    if max(map(abs, whole.values())) > _MAX_LOGARITHM_MULTIPLE:
        return False
    if _sign_at(poly.real_part(whole), 128):
        return False
    with suppress(poly.TooLong):
        difference = poly.added([_REWRITER.exponential(whole), poly.scaled(poly.ONE, -1)])
        return not _without_algebraic_zeros(_REWRITER.quotient(difference)[0])
    return False
