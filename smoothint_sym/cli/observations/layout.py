"""Finding the separator, the header and the wanted column of a table."""

import csv
import io
import re
from typing import NamedTuple

from smoothint_sym.cli.observations.cells import Cell, Column, is_number
from smoothint_sym.errors import SmoothintError, quoted

_DEFAULT_COLUMNS = ("I", "I(N)")
_OTHER_QUANTITIES = ("N", "a", "S", "tail")
_NO_SEPARATOR = "\0"
_SEPARATORS = ("\t", ";", "|", ",", " ", _NO_SEPARATOR)  # a comma may also be a decimal mark
_SAMPLED_LINES = 200
_DECLARATION = re.compile(r'\A"?sep=(.)"?[;,\t]*$', re.IGNORECASE | re.MULTILINE)
_COMMENT = re.compile(r"^# .*$|^#$", re.MULTILINE)
# A first row like this is a damaged value, and must not be passed over as a heading.
_LIKE_A_VALUE = re.compile(
    r"[-+(<>~=' ]*(?:[.,]?[0-9]\S*|[0-9]+[.,][0-9].*|nan|inf|n/?a|null|none)|#\S+", re.IGNORECASE
)
_NOT_TWO_INTEGERS = re.compile(r"-0,|[-+]?[0-9]*,0[0-9]|[-+]?,")


class _Row(NamedTuple):
    line: int
    cells: list[str]  # without empty ones at the end

    @property
    def has_number(self) -> bool:
        return any(map(is_number, self.cells))


def column_of(text: str, column: str | None, decimal: str | None) -> Column:
    declared = _DECLARATION.match(text)
    text = _COMMENT.sub("", text[declared.end() :] if declared else text)
    separator = declared[1] if declared else _separator(text, column, decimal)
    header, body = _header_and_body(_rows(text, separator), column)
    place = _place(header, body, column)
    if header is not None and separator in ", ":
        _require_aligned(header, body, separator)
    cells = [Cell(line, row[place] if place < len(row) else "") for line, row in body]
    return Column(cells, "," if separator == ";" else ".")


def _rows(text: str, separator: str) -> list[_Row]:
    if separator == " ":
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if any(cell.strip("-:=,;") for cell in cells) or cells == ["-"]:  # not a rule
                rows.append(_Row(line, cells))
            if any(_swallows_rows(cell, separator) for cell in cells):
                raise SmoothintError(f"line {line}: a quotation mark is not closed")
            line = reader.line_num + 1
    except csv.Error as error:
        raise SmoothintError(f"line {line}: {error}") from None
    return rows


def _swallows_rows(cell: str, separator: str) -> bool:
    later = cell.split("\n")[1:]
    return any(is_number(part.strip()) for line in later for part in line.split(separator))


def _separator(text: str, column: str | None, decimal: str | None) -> str:
    """The first separator that leaves a number in most of the rows where any does."""
    sample = "\n".join([line for line in text.split("\n") if line.strip()][:_SAMPLED_LINES])
    scores = {}
    for separator in _SEPARATORS:
        lines = (line for line in sample.split("\n") if separator in line + _NO_SEPARATOR)
        rows = (line.split(separator) for line in lines)
        scores[separator] = sum(any(is_number(cell.strip(' \t"')) for cell in row) for row in rows)
    best = max(scores.values())
    separator = next(mark for mark, score in scores.items() if 2 * score > best or not best)
    is_open = separator == "," and 2 * scores[_NO_SEPARATOR] > best
    if separator == "," and 2 * scores[" "] > best and _has_spaced_columns(sample):
        return " "
    return _NO_SEPARATOR if is_open and _is_one_column(text, column, decimal) else separator


def _has_spaced_columns(sample: str) -> bool:
    """Whether only spaces stand between two numbers of the last line."""
    return re.search(r"[0-9] +[-+]?[0-9]+,[0-9]", sample.rpartition("\n")[2]) is not None


def _is_one_column(text: str, column: str | None, decimal: str | None) -> bool:
    """Whether rows such as 1,5 hold one number with a decimal comma, and not two numbers."""
    if decimal is not None:
        return decimal == "comma"
    header, body = _header_and_body(_rows(text, _NO_SEPARATOR), None)
    if any(_NOT_TWO_INTEGERS.match(row.cells[0]) for row in body):
        return True
    if header is not None and header.cells[0] in (column, *_DEFAULT_COLUMNS):
        return True
    if header is not None and re.search(r"\S,\S", header.cells[0]):
        return False
    with_comma = [row for row in body if "," in row.cells[0]]
    if not with_comma:  # the commas are in a title
        return True
    line, cells = with_comma[0]
    raise SmoothintError(
        f"line {line}: {quoted(cells[0])} may be one number or two columns: "
        "give --decimal comma for one, or --decimal point and --column for two"
    )


def _header_and_body(rows: list[_Row], column: str | None) -> tuple[_Row | None, list[_Row]]:
    """Whatever stands above the header is a title."""
    wanted = _DEFAULT_COLUMNS if column is None else () if column.isdecimal() else (column,)
    named = (k for k, row in enumerate(rows) if _matches(row, wanted) and not row.has_number)
    first_number = next((k for k, row in enumerate(rows) if row.has_number), None)
    if first_number is None:
        if len(rows) > 1:
            line, cells = rows[-1]
            raise SmoothintError(f"line {line}: {quoted(' '.join(cells))} holds no decimal number")
        raise SmoothintError("the input holds no numbers")
    at = next(named, None)
    if at is None or _is_data(rows[:at]):
        at = first_number - 1
        while at >= 0 and all(_LIKE_A_VALUE.fullmatch(cell) for cell in rows[at].cells if cell):
            at -= 1
    if at + 1 == len(rows):
        raise SmoothintError(f"line {rows[at].line}: no values follow the header")
    header, body = rows[at] if at >= 0 else None, rows[at + 1 :]
    if header is not None and len(header.cells) == 1 and not _matches(header, wanted):
        header = header if len(body[0].cells) == 1 else None
    return header, body


def _is_data(rows: list[_Row]) -> bool:
    return any(all(is_number(cell) for cell in row.cells if cell) for row in rows)


def _matches(row: _Row, names: tuple[str, ...]) -> list[int]:
    """The places of the headings with one of these names, in any case if none is exact."""
    exact = [k for k, cell in enumerate(row.cells) if cell in names]
    folded = {name.strip().casefold() for name in names}
    if "n" not in row.cells:  # without an n beside it, a lower-case i may be the index
        folded.discard("i")
    return exact or [k for k, cell in enumerate(row.cells) if cell.casefold() in folded]


def _place(header: _Row | None, body: list[_Row], column: str | None) -> int:
    width = max(len(row.cells) for row in body)
    if header is not None:
        places = _matches(header, _DEFAULT_COLUMNS if column is None else (column,))
        if len(places) > 1:
            name = quoted(header.cells[places[0]])
            raise SmoothintError(
                f"line {header.line}: two columns are {name}: give --column NUMBER"
            )
        if places:
            return places[0]
    choices = f"1 to {width}" if header is None else ", ".join(map(quoted, header.cells))
    line = (header or body[0]).line
    if column is None:
        used = {k for row in [*body, header] if row for k, cell in enumerate(row.cells) if cell}
        if len(used) == 1:
            if header is not None and header.cells[-1] in _OTHER_QUANTITIES:
                raise SmoothintError(
                    f"line {line}: the only column is {quoted(header.cells[-1])}, not 'I': "
                    "name it with --column to decode it all the same"
                )
            return min(used)
        raise SmoothintError(f"line {line}: there are several columns: give --column ({choices})")
    if column.isdecimal() and len(column) < 9 and 1 <= int(column) <= width:
        return int(column) - 1
    raise SmoothintError(f"line {line}: there is no column {quoted(column)}, only {choices}")


def _require_aligned(header: _Row, body: list[_Row], separator: str) -> None:
    """A surplus cell, or between spaces a missing one, may have moved the wanted value."""
    for line, cells in body:
        if len(cells) > len(header.cells) or (separator == " " and len(cells) < len(header.cells)):
            raise SmoothintError(
                f"line {line}: {len(cells)} cells stand under {len(header.cells)} headings: "
                "separate the columns by semicolons or tabs"
            )
