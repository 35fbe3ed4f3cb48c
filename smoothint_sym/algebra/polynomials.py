"""Operations on FLINT's polynomials in several variables that refuse to grow without bound."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, TypeAlias

from flint import fmpq_mpoly_ctx

from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import UndecidedError

Polynomial: TypeAlias = Any  # an fmpq_mpoly, whose annotations leave out much of its interface

MAX_STEPS = 200  # the longest shift or multiple by which one atom is written through another
_MAX_DEGREE = 5000
_MAX_TERMS = 200_000
_MAX_BITS = 2_000_000


class TooLarge(UndecidedError):
    """A polynomial would have too many terms, or too high a degree."""

    def __init__(self, message: str = "a formula is too large to multiply out") -> None:
        super().__init__(message)


@lru_cache(maxsize=256)
def context(variables: int) -> Any:
    return fmpq_mpoly_ctx.get(("x", variables), "lex")


def degrees(polynomial: Polynomial) -> list[int]:
    """The degree in each variable. Those of the zero polynomial are 0."""
    return [max(int(degree), 0) for degree in polynomial.degrees()]


def renamed(polynomial: Polynomial, places: dict[int, int], variables: int) -> Polynomial:
    """The polynomial in that many variables, with variable ``places[i]`` for variable i."""
    target = context(variables)
    if polynomial.context() is not target:
        return polynomial.project_to_context(target, places)
    # To its own context, python-flint would project without looking at the places.
    return polynomial.compose(*(target.gen(places.get(i, i)) for i in range(variables)))


def product(left: Polynomial, right: Polynomial) -> Polynomial:
    if (terms := len(left) * len(right)) > _MAX_TERMS:
        _require_small(terms, [a + b for a, b in zip(degrees(left), degrees(right), strict=True)])
    return left * right


def power(base: Polynomial, exponent: int) -> Polynomial:
    """A power with a whole exponent that is not negative."""
    if exponent > 1 and not base.is_zero():
        bits = max(c.height_bits() for c in base.coeffs()) - 1
        if exponent * bits > _MAX_BITS:
            raise TooLarge
        _require_small(_terms_of_power(base, exponent), [exponent * d for d in degrees(base)])
    return base**exponent


def coefficients(polynomial: Polynomial, variable: int, step: int = 1) -> list[Polynomial]:
    """The coefficients in the ``step``-th power of one variable, the constant one first."""
    divisor, found = polynomial.context().gen(variable) ** step, []
    while not polynomial.is_zero():
        polynomial, remainder = divmod(polynomial, divisor)
        found.append(remainder)
    return found


def composed(
    top: Polynomial, bottom: Polynomial, images: Sequence[tuple[Polynomial, Polynomial]], ring: Any
) -> tuple[Polynomial, Polynomial]:
    """top/bottom with a fraction of ``ring`` in place of each variable, as two polynomials."""
    highest = list(map(max, degrees(top), degrees(bottom)))
    fractions = [i for i, (_, below) in enumerate(images) if highest[i] and not below.is_one()]
    values = [above for above, _ in images] + [images[i][1] for i in fractions]

    def homogeneous(polynomial: Polynomial) -> Polynomial:
        if not fractions:
            return polynomial
        terms = polynomial.terms()
        filled = {(*e, *(highest[i] - e[i] for i in fractions)): c for e, c in terms}
        return context(len(values)).from_dict(filled)

    return _at(homogeneous(top), values, ring), _at(homogeneous(bottom), values, ring)


def _at(polynomial: Polynomial, values: Sequence[Polynomial], ring: Any) -> Polynomial:
    if polynomial.is_constant():
        return ring.constant(polynomial.leading_coefficient() if len(polynomial) else 0)
    pairs = list(zip(values, degrees(polynomial), strict=True))
    terms = len(polynomial) * math.prod(_terms_of_power(value, k) for value, k in pairs)
    columns = zip(*([k * d for d in degrees(value)] for value, k in pairs), strict=True)
    _require_small(terms, list(map(sum, columns)))
    return polynomial.compose(*values, ctx=ring)


def _terms_of_power(base: Polynomial, exponent: int) -> int:
    if len(base) <= 1:
        return 1
    if exponent > _MAX_DEGREE:
        raise TooLarge
    return math.comb(len(base) + exponent - 1, exponent)


def _require_small(terms: int, highest: list[int]) -> None:
    """The number of terms is at most ``terms``, and at most what the degrees allow."""
    checkpoint()
    if max(highest, default=0) > _MAX_DEGREE:
        raise TooLarge
    if min(terms, math.prod(degree + 1 for degree in highest)) > _MAX_TERMS:
        raise TooLarge
