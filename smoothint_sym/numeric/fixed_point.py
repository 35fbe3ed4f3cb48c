"""A run of neighbouring values as fixed-point integers, and their rounding."""

from dataclasses import dataclass
from itertools import accumulate
from operator import add

from flint import fmpz

from smoothint_sym.numeric.rounding import general, positional
from smoothint_sym.series.block import Quotients, Units

GUARD_DIGITS = 14
ERROR_DIGITS = 8  # the error stays within the last of the guard digits
_MAX_PYTHON_BITS = 1800  # Python prints longer integers slowly, or refuses to


@dataclass(frozen=True)
class FixedPoint:
    """Values times 10^decimals, each within 10^ERROR_DIGITS: every ``step``-th of a sequence.

    The sequence is the terms over ``span``, or with an anchor the anchor and its running sums.
    """

    decimals: int
    span: range
    step: int
    anchor: int | None
    terms: list[Quotients | Units]

    def units(self) -> Units:
        units = [0] * len(self.span)
        for part in self.terms:
            values = part.over(self.span) if isinstance(part, Quotients) else part
            units[: len(values)] = map(add, units, map(int, values))
        if self.anchor is not None:
            units = list(accumulate(units, initial=self.anchor))
        units = units[:: self.step]
        is_long = max(max(units), -min(units)).bit_length() > _MAX_PYTHON_BITS
        return list(map(fmpz, units)) if is_long else units

    def to_places(self) -> list[str]:
        """Each without its guard digits, or "" where the error could change the rounding."""
        unit, error = 10**GUARD_DIGITS, 10**ERROR_DIGITS
        half, exponent, texts = unit // 2, GUARD_DIGITS - self.decimals, []
        for value in self.units():
            kept, dropped = divmod(abs(value) + half, unit)
            if error < dropped < unit - error:
                text = positional(str(kept), exponent)
                texts.append("-" + text if value < 0 and kept else text)
            else:
                texts.append("")
        return texts

    def to_digits(self, digits: int) -> list[str]:
        """Each to significant digits, or "" where the error could change the rounding."""
        least, most, error = 10 ** (digits - 1), 10**digits, 10**ERROR_DIGITS
        cut = unit = half = 1
        texts = []
        for value in self.units():
            size = abs(value)
            kept, dropped = divmod(size + half, unit)
            if not least < kept < most or unit == 1:
                cut = max(1, len(str(size)) - digits)
                unit, half = 10**cut, 5 * 10 ** (cut - 1)
                kept, dropped = divmod(size + half, unit)
            if least < kept < most and error < dropped < unit - error:
                text = general(str(kept), cut - self.decimals)
                texts.append("-" + text if value < 0 else text)
            else:
                texts.append("")
        return texts
