"""Splitting what stands under a power or a logarithm into factors that are not negative."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from flint import fmpq

from smoothint_sym.algebra.atoms.unopened import absolute
from smoothint_sym.algebra.parts import constant_term, factors_of
from smoothint_sym.algebra.quotient import Quotient, product
from smoothint_sym.algebra.signs import is_nonnegative, is_positive
from smoothint_sym.exact.polynomial import prime_powers

Factors = list[tuple[Quotient, int]]


class Base(NamedTuple):
    """Π f^k over ``positive``, times ``rest``, whose factors have no known sign."""

    positive: Factors
    rest: Quotient


def split_base(x: Quotient) -> Base:
    """Take the primes and the other factors of a known sign out of an x that is not zero."""
    content, factors = factors_of(x)
    positive = [(Quotient.of(int(p)), k) for p, k in prime_powers(abs(content))]
    side, unknown = 1 if content > 0 else -1, []
    for factor, k in factors:
        if is_positive(factor):
            positive.append((factor, k))
        elif is_positive(-factor):
            positive.append((-factor, k))
            side *= (-1) ** (k % 2)
        else:
            unknown.append(factor**k)
    return Base(positive, product(unknown) * side)


def is_composite(base: Quotient) -> bool:
    return [k for _, k in factors_of(base)[1]] not in ([], [1])


def shares_a_factor(base: Quotient, bases: Sequence[Quotient]) -> bool:
    """Whether another one of the bases has an irreducible factor of this one."""
    own = {factor for factor, _ in factors_of(base)[1]}
    return any(f in own for other in bases if other != base for f, _ in factors_of(other)[1])


def oriented_factors(base: Quotient, known: Collection[Quotient]) -> Factors | None:
    """The base as Π f^k, with each f given the sign that is likeliest to make it positive.

    Those in ``known`` are not negative. Whether the others are is for the caller to require.
    """
    content, factors = factors_of(base)
    settled: Factors = []
    guessed: Factors = []
    for factor, k in factors:
        sides = [f for f in (factor, -factor) if f in known or is_nonnegative(f)]
        if sides or k % 2 == 0:
            chosen = sides[0] if sides else absolute(factor)
            settled.append((chosen, k))
        else:  # an index is taken to be large, and a parameter to be small
            has_index = any(symbol.is_whole for symbol in factor.symbols)
            chosen = -factor if not has_index and constant_term(factor) < 0 else factor
            guessed.append((chosen, k))
        content *= fmpq(-1 if k % 2 and chosen != factor else 1)
    if content == -1 and guessed:
        content, guessed[-1] = -content, (-guessed[-1][0], guessed[-1][1])
    return settled + guessed if content == 1 else None
