"""An observed value as the caller gives it, and the tolerance that its digits imply."""

import math
import re
import struct
from decimal import Decimal
from typing import NamedTuple

from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.zero import height_bits
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number

_DECIMAL = re.compile(r"[-+−–‒﹣－]?\s*[0-9]*\.?(?P<places>[0-9]*)(?:[eE](?P<power>[-+−]?[0-9]+))?")
_FLOAT_ULPS = 3  # two for a computed float, and one for printing it in decimal


class Observation(NamedTuple):
    """An exact value, and how far the true one may lie from it."""

    value: Expr
    tolerance: Expr

    @property
    def extra_bits(self) -> int:
        """What a comparison may spend: the value can agree with I(N) in all of its digits."""
        return limits.MAX_EXTRA_BITS + 2 * max(map(height_bits, self))


def observation(value: Number, tolerance: Number | None) -> Observation:
    """Both as exact numbers. The default tolerance is half a unit in the last typed digit.

    >>> observation("2.920e-2", None)
    Observation(value=73/2500, tolerance=1/200000)
    """
    number = inputs.exact(value, "the value")
    if tolerance is None:
        return Observation(number, _implied_tolerance(value))
    return Observation(number, inputs.positive(tolerance, "the tolerance"))


def is_printed_float(text: str, bits: int = 64) -> bool:
    """Whether a decimal is what some float of 32 or 64 bits prints as, at that many digits.

    >>> is_printed_float("1.000000000000000056e-01"), is_printed_float("1.000000000000000000e-01")
    (True, False)
    """
    if (stored := _nearest_float(text, bits)) is None:
        return False
    typed = Decimal(text)
    return Decimal(f"{stored:.{len(typed.as_tuple().digits) - 1}e}") == typed


def float_tolerance(text: str, bits: int = 64) -> float | None:
    """The tolerance of a decimal as a float, if it shows more digits than the float holds."""
    if not (stored := _nearest_float(text, bits)):
        return None
    tolerance = _FLOAT_ULPS * math.ulp(stored) * (2**29 if bits == 32 else 1)  # 53 - 24 bits
    half_unit = Decimal(f"0.5e{Decimal(text).as_tuple().exponent}")
    return tolerance if Decimal(tolerance) > half_unit else None


def _nearest_float(text: str, bits: int) -> float | None:
    """The float nearest to a decimal text; None for other text, or beyond the type's range."""
    try:
        stored = float(text)
        if bits == 32:
            (stored,) = struct.unpack("<f", struct.pack("<f", stored))
        return stored if math.isfinite(stored) and (stored or not Decimal(text)) else None
    except (ValueError, ArithmeticError):
        return None


def _implied_tolerance(value: Number) -> Expr:
    is_binary = hasattr(value, "_mpf_") and hasattr(value, "context")
    is_fraction = getattr(value, "denominator", 1) != 1
    match = None if is_binary or is_fraction else _DECIMAL.fullmatch(_typed(value))
    if match is None:
        raise SmoothintError(
            "the value is not a decimal, so it has no last digit: give a tolerance"
        )
    zeros = "0" * len(match["places"])
    half_unit = inputs.exact(f"0.{zeros}5e{match['power'] or 0}", "the tolerance")
    return max(half_unit, _FLOAT_ULPS * inputs.exact(_spacing(value), "the tolerance"))


def _typed(value: Number) -> str:
    return "0" if isinstance(value, int) else str(value).strip()


def _spacing(value: Number) -> float:
    """The distance to the next float, and zero for anything but a float."""
    if isinstance(value, float):
        return math.ulp(value)
    if getattr(getattr(value, "dtype", None), "kind", "") == "f":
        import numpy

        return abs(float(numpy.spacing(numpy.asarray(value))))
    return 0
