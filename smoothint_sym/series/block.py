"""A term's values at consecutive indices as fixed-point integers, from which tables are made.

A block holds integers near scale·term(n). Its error bounds the sum of all their distances from
the true values, and so the error of any running sum.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

from flint import arb, ctx, fmpz, fmpz_poly

from smoothint_sym.exact.balls import dyadic, log2_size

Units = list[Any]  # Python's integers or FLINT's


class Quotients(NamedTuple):
    """The values top·P(n)/Q(n), times (-1)^n if they alternate, still to be divided out.

    Whoever divides may err by ``slack`` at each n, so Q can be taken one factor at a time.
    """

    top: int
    numerator: fmpz_poly
    denominator: fmpz_poly
    alternates: bool

    @property
    def slack(self) -> int:
        return self.denominator.degree() + 2

    def over(self, span: range) -> Units:
        top, bottoms = fmpz(self.top), map(self.denominator, span)
        tops = (top, -top if self.alternates else top)
        if self.numerator.is_one():
            return [tops[n & 1] // bottom for n, bottom in zip(span, bottoms, strict=True)]
        values = zip(span, map(self.numerator, span), bottoms, strict=True)
        return [tops[n & 1] * value // bottom for n, value, bottom in values]


class Block(NamedTuple):
    """The integers, and the bound on their errors together. Zeros at the end may be left out."""

    values: Quotients | Units
    error: arb


def block_of_balls(balls: Iterable[arb]) -> Block:
    """The block of any term, from its scaled values."""
    enclosed = list(balls)
    error = sum(enclosed, arb(0)).rad() + len(enclosed)  # a sum's radius covers its parts'
    if not error < 2**64:
        raise OverflowError
    # Arb's floor is the quicker, but gives None for an integer longer than the precision.
    return Block([x.mid().floor().unique_fmpz() or floor_of_middle(x) for x in enclosed], error)


def rational_block(
    scale: arb, z: arb, numerator: fmpz_poly, denominator: fmpz_poly, span: range
) -> Block:
    """The block of z^n·P(n)/Q(n), for indices n >= 0 at which Q has no zero."""
    most = arb(upper_bound(numerator, span)) / _lower_bound(denominator, span)  # of |P/Q|
    if z == 1 or z == -1:
        # The integer top is off by a unit, which P/Q must not magnify: give it spare bits.
        spare = log2_size(most) if most > 1 else 0
        top = scale * 2**spare
        part = Quotients(floor_of_middle(top), numerator, denominator * 2**spare, z < 0)
        return Block(part, ((top.rad() + 1) * most / 2**spare + part.slack) * len(span))
    spare = max(0, log2_size(most * abs(z).max(arb(1)) ** len(span) * len(span)))
    powers, drift = _powers(scale * z ** span[0] * 2**spare, z, len(span))
    values = zip(powers, map(numerator, span), map(denominator * 2**spare, span), strict=True)
    units = [power * value // bottom for power, value, bottom in values]
    return Block(units, (drift * most / 2**spare + 1) * len(span))


def _powers(first: arb, z: arb, count: int) -> tuple[Units, arb]:
    """Integers near first·z^k for k < count, and a bound on the error of each."""
    bits = ctx.prec
    step = fmpz(floor_of_middle(z * arb((1, bits))))
    slip = abs(z - arb((step, -bits)))
    power, powers = fmpz(floor_of_middle(first)), []
    for _ in range(count):
        powers.append(power)
        power = power * step >> bits
    # Each step adds an error of at most 1 + |first·z^k|·slip, and later steps magnify it.
    growth = (abs(z) + slip).abs_upper().max(arb(1)) ** count
    return powers, growth * (first.rad() + 1 + count * (1 + abs(first) * slip))


def upper_bound(polynomial: fmpz_poly, span: range) -> fmpz:
    """A bound on |P(n)| over the span, and on every step of Horner's rule for it."""
    return fmpz_poly([abs(c) for c in polynomial.coeffs()])(span[-1])


def _lower_bound(polynomial: fmpz_poly, span: range) -> fmpz:
    """The least |Q(n)| on the span. It is the first if Q's coefficients there share a sign."""
    shifted = polynomial(fmpz_poly([span[0], 1])).coeffs()
    if all(c * shifted[0] >= 0 for c in shifted):
        return abs(shifted[0])
    return min(abs(polynomial(n)) for n in span)


def floor_of_middle(value: arb) -> int:
    """The floor of the midpoint. OverflowError tells the table to compute each row alone."""
    if not value.is_finite():
        raise OverflowError
    mantissa, exponent = dyadic(value)
    if exponent > 4 * ctx.prec:
        raise OverflowError
    return mantissa << exponent if exponent >= 0 else mantissa >> -exponent
