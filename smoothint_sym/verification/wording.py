"""Lists and short decimals for the sentences of a witness."""

import math
from collections.abc import Sequence

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.exact.balls import log2_size, working_precision
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import certify, decimal_text

_LENGTHS = (6, 24, 96, 384, 1536, 6144)


def listed(numbers: Sequence[object], most: int = 8) -> str:
    """The numbers in a sentence, cut short after ``most``."""
    more = f" and {len(numbers) - most} more" if len(numbers) > most else ""
    return ", ".join(map(str, numbers[:most])) + more


def power_text(n: int) -> str:
    """A whole number, as a power of ten if it is a long one."""
    zeros = len(str(n)) - 1
    return f"10^{zeros}" if zeros > 3 and n == 10**zeros else str(n)


def short_decimal(low: Real, high: Real) -> Expr:
    """A decimal with few digits strictly between two numbers, where 0 <= low < high."""
    width = (high - low).accurate()
    middle = ((low + high) / 2).accurate(64 + log2_size(high.accurate()) - log2_size(width))
    exponent = math.ceil(log2_size(width) * math.log10(2))
    while True:  # ends once the unit is below the width
        with working_precision(64 + middle.bits()):
            units = int((middle / arb(10) ** exponent + 0.5).mid().floor().fmpz())
        decimal = units * lazy_power(sympy.Integer(10), sympy.Integer(exponent))
        if low < decimal and high > decimal:
            return decimal
        exponent -= 1


def in_full(decimal: Expr) -> str:
    """Every digit of a decimal that was chosen, and not computed."""
    number = Real.of(decimal)
    lengths = (length for length in _LENGTHS if certify(number, Precision(length)).is_exact)
    return decimal_text(number, next(lengths, _LENGTHS[-1]))
