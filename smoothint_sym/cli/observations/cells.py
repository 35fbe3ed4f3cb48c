"""The cells of one column as plain decimals."""

import re
from typing import NamedTuple

from smoothint_sym.errors import SmoothintError, quoted

_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_MARKS = {"point": ".", "comma": ","}


class Cell(NamedTuple):
    line: int
    text: str


class Column(NamedTuple):
    cells: list[Cell]
    usual_mark: str | None  # the decimal mark that goes with the file's separator, if one does


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def as_decimals(column: Column, decimal: str | None) -> list[tuple[int, str]]:
    for line, text in column.cells:
        if not text:
            raise SmoothintError(f"line {line}: the value is missing")
        if not is_number(text):
            raise SmoothintError(f"line {line}: {quoted(text)} is not a decimal number")
    marked = [cell for cell in column.cells if "." in cell.text or "," in cell.text]
    if marked:
        mark = _MARKS[decimal] if decimal else _decimal_mark(marked, column.usual_mark)
        for line, text in marked:
            if mark not in text:
                raise SmoothintError(
                    f"line {line}: the decimal mark is {quoted(mark)}, but not in {quoted(text)}: "
                    "use one mark, and no thousands separator"
                )
    return [(line, text.replace(",", ".").removeprefix("+")) for line, text in column.cells]


def _decimal_mark(marked: list[Cell], usual: str | None) -> str:
    clear = next((cell for cell in marked if not _MAY_BE_THOUSANDS.fullmatch(cell.text)), None)
    line, text = clear or marked[0]
    mark = "." if "." in text else ","
    if clear is None and mark != usual:
        raise SmoothintError(
            f"line {line}: {quoted(text)} may be a decimal or a number of thousands: "
            f"give --decimal {'point' if mark == '.' else 'comma'} if it is a decimal"
        )
    return mark
