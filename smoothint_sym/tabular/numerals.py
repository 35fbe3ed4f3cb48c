"""Numbers as tables print them: 0.0292, 2,92E-02, 2.92 × 10⁻², 1 234.5 or -91/960."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.tabular.sheet import Cell, Sheet

_NUMERAL = re.compile(
    r"""(?P<sign>[-+]?)\ ?(?:
        (?P<top>[0-9]+)\ ?[/⁄]\ ?(?P<bottom>0*[1-9][0-9]*)
      | 10\^(?P<bare_power>[-+]?[0-9]+)
      | (?P<digits>
            [1-9][0-9]{0,2}(?P<group>[,.'’\ ])[0-9]{3}(?:(?P=group)[0-9]{3})*
                (?:(?!(?P=group))[.,][0-9]*)?
          | [0-9]*[.,](?:[0-9]{3,5}\ )+[0-9]{1,5}
          | [0-9]+(?:[.,][0-9]*)?
          | [.,][0-9]+
        )
        (?:\ ?(?:\.\.\.|…))?
        (?:(?:\ ?[eEdD]|\*\^|\ ?[×x*·⋅]\ ?10(?:\^|\*\*))\(?(?P<power>[-+]?[0-9]+)\)?)?
    )""",
    re.VERBOSE,
)
_RAISED = re.compile("(?:(?<=[×x*·⋅]10)|(?<=[×x*·⋅] 10))[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOWERED = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_MISSING = re.compile(r"|-{1,3}|—|-?nan|#?n/?a|<na>|null|none", re.IGNORECASE)
_OTHER_MARK = {".": ",", ",": "."}


class Numeral(NamedTuple):
    """A decimal with the digits it was printed with, or a fraction."""

    digits: str  # with its sign and a decimal point; of a fraction, the numerator
    power: str = ""  # of ten
    denominator: str = ""

    @property
    def is_integer(self) -> bool:
        return not (self.power or self.denominator or "." in self.digits)

    def __str__(self) -> str:
        if self.denominator:
            return f"{self.digits}/{self.denominator}"
        return f"{self.digits}e{self.power}" if self.power else self.digits


class NumberStyle(NamedTuple):
    """How one table writes its numbers."""

    mark: str
    has_thousands: bool  # whether the other mark is known to group thousands

    def read(self, cell: Cell) -> Numeral | None:
        """The number in a cell, or None where the value is missing."""
        if is_missing(cell.text):
            return None
        if (match := _match(cell.text)) is None:
            raise SmoothintError(f"{cell.place}: {quoted(cell.text)} is not a number")
        sign = match["sign"].strip("+")
        if match["top"]:
            return Numeral(sign + match["top"], denominator=match["bottom"])
        if match["bare_power"]:
            return Numeral(sign + "1", match["bare_power"])
        digits, other = match["digits"], _OTHER_MARK[self.mark]
        is_grouped = self.has_thousands and match["group"] == other
        if digits.count(self.mark) > 1 or (other in digits and not is_grouped):
            raise SmoothintError(
                f"{cell.place}: the decimal mark is {quoted(self.mark)}, but not in "
                f"{quoted(cell.text)}: use one mark, and no thousands separator"
            )
        plain = re.sub(f"[{other}'’ ]", "", digits).replace(",", ".")
        return Numeral(sign + plain, match["power"] or "")


def is_number(text: str) -> bool:
    return _match(text) is not None


def is_missing(text: str) -> bool:
    return _MISSING.fullmatch(text) is not None


def notation_of(sheet: Sheet, cells: Sequence[Cell]) -> NumberStyle:
    """The notation that these cells show. It is an error if they can be read in two ways."""
    if sheet.declared_mark:
        return NumberStyle(sheet.declared_mark, has_thousands=True)
    mark, doubtful, has_thousands = None, None, False
    for cell in cells:
        match = _match(cell.text)
        digits = match["digits"] or "" if match else ""
        if not match or not (marks := re.findall("[.,]", digits)):
            continue
        if _MAY_BE_THOUSANDS.fullmatch(digits) and not match["power"]:
            doubtful = doubtful or (cell, marks[0])
        elif len(marks) > 1:
            mark, has_thousands = mark or _OTHER_MARK[marks[0]], True
        else:
            mark = mark or marks[0]
    if mark is None and doubtful and doubtful[1] != sheet.usual_mark:
        (place, text), seen = doubtful
        as_decimal, as_thousands = ("point", "comma") if seen == "." else ("comma", "point")
        raise SmoothintError(
            f"{place}: {quoted(text)} may be a decimal or a number of thousands: "
            f"give --decimal {as_decimal} for a decimal, or --decimal {as_thousands}"
        )
    return NumberStyle(mark or sheet.usual_mark, has_thousands)


def _match(text: str) -> re.Match[str] | None:
    if not text.isascii():
        text = _RAISED.sub(lambda raised: "^" + raised[0].translate(_LOWERED), text)
    return _NUMERAL.fullmatch(text)
