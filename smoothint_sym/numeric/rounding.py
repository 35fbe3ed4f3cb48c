"""Correct rounding to decimal, ties to even."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from numbers import Integral
from typing import NamedTuple

from flint import arb, ctx, fmpz

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import (
    ball_sign,
    integer_text,
    log2_size,
    nearest_whole,
    working_precision,
)

_LOG10_2 = math.log10(2)
_HALF, _EIGHTH = arb(0.5), arb(0.125)


class Rounded(NamedTuple):
    """The decimal mantissa·10^exponent."""

    mantissa: int
    exponent: int

    def text(self, layout: Callable[..., str], *options: int) -> str:
        """The sign, then the size as ``positional``, ``scientific`` or ``general`` lays it out."""
        size = layout(integer_text(abs(self.mantissa)), self.exponent, *options)
        return "-" + size if self.mantissa < 0 else size


@dataclass(frozen=True, slots=True)
class Precision:
    """A count of significant digits, or of decimal places."""

    count: int
    in_places: bool = False

    @property
    def bits(self) -> int:
        """A working precision that usually suffices at the first try."""
        return (int(self.count / _LOG10_2) + 63) // 32 * 32 if self.count > 19 else 96

    def text(self, number: Rounded) -> str:
        return number.text(positional if self.in_places else general)


def precision_of(
    digits: int | None = None, places: int | None = None, *, most: int = limits.MAX_DIGITS
) -> Precision:
    """The precision a caller asked for, held to the limits."""
    if digits is not None and places is not None:
        raise SmoothintError("give digits or places, not both")
    name, count, least = ("digits", digits, 1) if places is None else ("places", places, 0)
    if count is None:
        count = limits.DEFAULT_DIGITS
    is_whole = type(count) is int or (isinstance(count, Integral) and not isinstance(count, bool))
    if not (is_whole and least <= count <= most):
        raise SmoothintError(f"{name} must be a whole number from {least} to {most}")
    return Precision(int(count), places is not None)


def round_ball(
    value: arb, precision: Precision, side_of: Callable[[Rounded], int | None]
) -> tuple[Rounded, int | None] | None:
    """The rounded decimal and the sign of (true value - decimal), or None if the ball is too wide.

    When the ball holds a tie, ``side_of`` is asked on which side of it the true value lies.
    """
    if not value.is_finite():
        return None
    if precision.in_places:
        if abs(value) > power_of_ten(limits.MAX_WHOLE_DIGITS, 64):
            raise SmoothintError(
                f"the number has over {limits.MAX_WHOLE_DIGITS} digits before the point: "
                "ask for digits, not places"
            )
        scaled = value * power_of_ten(precision.count, ctx.prec)
        return _round_scaled(scaled, -precision.count, side_of)
    if not abs(value) > 0:
        return (Rounded(0, 0), 0) if value.is_zero() else None
    # Start at or below the right exponent, so that 0.9996 is not taken for 1.00 at four digits.
    exponent = _least_exponent(value) - precision.count + 1
    top, top_ball = _whole_power_of_ten(precision.count)
    while abs(scaled := value * power_of_ten(-exponent, ctx.prec)) > top_ball:
        exponent += 1
    found = _round_scaled(scaled, exponent, side_of)
    if found is None or abs(found[0].mantissa) < top:
        return found
    is_power = abs(found[0].mantissa) == top
    return (Rounded(found[0].mantissa // 10, exponent + 1), found[1]) if is_power else None


def _round_scaled(
    scaled: arb, exponent: int, side_of: Callable[[Rounded], int | None]
) -> tuple[Rounded, int | None] | None:
    """Round value·10^-exponent to an integer."""
    mantissa, shift = scaled.mid().man_exp()  # FLINT's integers: converting them takes longer
    if not scaled.rad() < _EIGHTH or shift > ctx.prec:
        return None
    nearest = nearest_whole(mantissa, int(shift))
    offset = scaled - nearest
    if abs(offset) < _HALF:
        return Rounded(int(nearest), exponent), ball_sign(offset)
    below = int(nearest) - (offset < 0)
    side = side_of(Rounded(10 * below + 5, exponent - 1))
    if side is None:
        return None
    goes_up = side > 0 or (side == 0 and below % 2 == 1)
    return Rounded(below + goes_up, exponent), -1 if goes_up else 1


def _least_exponent(value: arb) -> int:
    """An integer e, at most two below the largest, with 10^e below half the midpoint's size."""
    size = log2_size(value) - 2
    if abs(size) < 2**32:
        return math.floor(size * _LOG10_2 - 1e-5)
    with working_precision(size.bit_length() + 64):
        return int((size * arb.const_log2() / arb.const_log10()).lower().floor().fmpz())


@lru_cache(maxsize=1024)
def power_of_ten(exponent: int, bits: int) -> arb:
    with working_precision(bits + exponent.bit_length() + 8):
        if exponent.bit_length() < 64:
            return arb(10) ** exponent
        return (arb.const_log10() * exponent).exp()


@lru_cache(maxsize=64)
def _whole_power_of_ten(exponent: int) -> tuple[int, arb]:
    """10^exponent as an integer and as an exact ball."""
    power = fmpz(10) ** exponent
    return int(power), arb(power)


def positional(digits: str, exponent: int) -> str:
    """digits·10^exponent without an exponent, trailing zeros kept; the exponent is at most 0."""
    if exponent == 0:
        return digits
    digits = digits.zfill(1 - exponent)
    return f"{digits[:exponent]}.{digits[exponent:]}"


def scientific(digits: str, exponent: int, exponent_width: int = 1) -> str:
    leading = exponent + len(digits) - 1
    power = ("e-" if leading < 0 else "e+") + integer_text(abs(leading)).zfill(exponent_width)
    return positional(digits, 1 - len(digits)) + power


def general(digits: str, exponent: int, exponent_width: int = 1) -> str:
    """Positional from 0.0001 up to the last significant digit, else scientific, as ``%g``."""
    if exponent <= 0 and exponent + len(digits) > -4:
        return positional(digits, exponent)
    return scientific(digits, exponent, exponent_width)
