"""The verdict on one printed number, and the digits that it should have."""

from contextlib import suppress
from enum import StrEnum
from fractions import Fraction

import sympy
from flint import fmpz

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real, RealLike
from smoothint_sym.exact.zero import simplified
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import certify
from smoothint_sym.tabular.numerals import Numeral

_HALF = Fraction(1, 2)
_LONGER_FRACTION = 60  # a right fraction is shown if at most this much longer than the printed one


class EntryVerdict(StrEnum):
    RIGHT = "right"
    TRUNCATED = "truncated"
    WRONG = "wrong"
    UNDECIDED = "undecided"


def judged(printed: Numeral, true: Real, is_exact: bool) -> tuple[EntryVerdict, str]:
    """The verdict, and the right entry in the form of the printed one.

    ``is_exact`` says that the entry claims to be the number itself, as a fraction does.
    """
    if len(str(printed)) > limits.MAX_NUMBER_DIGITS:
        raise SmoothintError(f"an entry may have at most {limits.MAX_NUMBER_DIGITS} digits")
    if len(printed.power) > 2 * limits.MAX_INDEX_EXPONENT:
        raise SmoothintError("the exponent is too long")
    if not is_exact:
        return _decimal(printed, true)
    shown = Fraction(_integer(printed.digits), _integer(printed.denominator or "1"))
    return judged_exactly(str(printed), shown, true)


def is_proved_fractional(true: Real) -> bool:
    """Whether a first enclosure shows that the number is no integer."""
    _, enclosure = next(true.enclosures(128))
    return enclosure.is_finite() and not enclosure.contains_integer()


def _decimal(printed: Numeral, true: Real) -> tuple[EntryVerdict, str]:
    whole, _, places = printed.digits.partition(".")
    shown, last = _integer(whole + places), int(printed.power or 0) - len(places)
    bits = Precision(len(whole + places)).bits + last.bit_length()
    # The true number less the printed one, in units of the last digit and away from zero.
    side = -1 if whole.startswith("-") else 1
    excess = (true * lazy_power(sympy.Integer(10), sympy.Integer(-last)) - shown) * side
    if (excess + _HALF).sign(bits) >= 0 and (excess - _HALF).sign(bits) <= 0:
        return EntryVerdict.RIGHT, str(printed)  # at a tie, either neighbour is
    # Truncation leaves no sign on a zero, so there the true number may lie on either side.
    cut = abs(excess) if shown == 0 and side > 0 else excess
    is_truncated = cut.sign(bits) > 0 and (cut - 1).sign(bits) < 0
    significant = len((whole + places).lstrip("-0")) or 1
    right = _rounded(true, significant, None if printed.power else len(places))
    return EntryVerdict.TRUNCATED if is_truncated else EntryVerdict.WRONG, right


def _rounded(true: Real, digits: int, places: int | None) -> str:
    if places is not None:
        with suppress(SmoothintError):  # too large to write out
            return str(certify(true, Precision(places, in_places=True)))
    value = certify(true, Precision(digits))
    if str(value) == "0" or "e" in str(value):
        return str(value)
    mantissa, _, power = format(value, f".{digits - 1}e").partition("e")
    return f"{mantissa}e{int(power):+}"


def judged_exactly(text: str, shown: RealLike, true: Real) -> tuple[EntryVerdict, str]:
    """The verdict on an entry that claims to be the number itself, and the right entry."""
    length = len(text)
    if (true - shown).sign() == 0:
        return EntryVerdict.RIGHT, text
    with LOCK:
        exact = simplified(true.exact()) if true.exact else None
    if exact is not None and exact.is_Rational and len(plain(exact)) <= length + _LONGER_FRACTION:
        return EntryVerdict.WRONG, plain(exact)
    return EntryVerdict.WRONG, str(certify(true, Precision(max(length + 2, limits.DEFAULT_DIGITS))))


def _integer(digits: str) -> int:
    return int(fmpz(digits))  # Python's own reader stops at 4300 digits
