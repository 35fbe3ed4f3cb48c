"""Telling the header of a table from the titles above it and the data below it."""

import re
from itertools import pairwise, zip_longest

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.tabular.numerals import is_missing, is_number
from smoothint_sym.tabular.sheet import Cell, Column, Hints, Row, Sheet, heading_key

# A first row of such cells holds damaged values, and must not be passed over as a header.
_LIKE_A_VALUE = re.compile(
    r"[-+(<>~≈=' ]*(?:[.,]?[0-9]\S*|[0-9]+[.,][0-9].*|nan|inf|n/?a|null|none)|#\S+"
    r"|(?:[^\W\d]+\.? ?)[-+]?[0-9]+[.,][0-9]{2,}(?:e[-+]?[0-9]+)?",
    re.IGNORECASE,
)
_ELLIPSIS = re.compile(r"\.\.+|[…⋮⋯]|")
_PANDAS_LABELS = re.compile(r"(?:Unnamed: 0)?")


def sheet_of(rows: list[Row], hints: Hints, separator: str = "") -> Sheet:
    """The rows as columns under their headings. ``separator`` is given for delimited text."""
    is_wide = any(len(row.cells) > 1 for row in rows)  # else an empty cell is a missing value
    rows = [_trimmed(row) for row in rows if not (is_wide and _is_gap(row))]
    usual_mark = "," if separator == ";" else "."
    if _runs_across(rows, hints):
        note = f"each row was taken as a column, as line {rows[0].line} lists the N"
        return Sheet(_turned(rows), f"line {rows[0].line}", hints.decimal_mark, usual_mark, [note])
    at = header_index(rows, hints)
    header, body = rows[at] if at >= 0 else None, rows[at + 1 :]
    if header is not None and not body:
        raise SmoothintError(f"line {header.line}: no values follow the header")
    if header and len(header.cells) == 1 < len(body[0].cells) and not _is_named(header, hints):
        header, at = None, at + 1  # one cell above several is a title
    titles = rows[: max(at, 0)]
    remarks: list[Row] = []
    if len((header or body[0]).cells) > 1:
        while len(body) > 1 and _is_remark(body[-1]):
            remarks.insert(0, body.pop())
    notes = [*_skipped(titles, "as a title"), *_header_note(header, body)]
    notes += _skipped(remarks, "as a remark under the table")
    if header is not None:
        notes += _skipped([row for row in body if row.cells == header.cells], "as a second header")
        body = [row for row in body if row.cells != header.cells] or body
        if separator in (",", " "):
            _require_aligned(header, body, separator)
    columns = _columns(header, body)
    labels = columns.pop(0) if header and _has_row_labels(columns) else None
    if len(columns) == 1 and separator:
        gaps = [row.line + 1 for row, after in pairwise(body) if after.line > row.line + 1]
        notes += [f"lines without a value were skipped, the first at line {k}" for k in gaps[:1]]
    place = f"line {(header or body[0]).line}"
    return Sheet(columns, place, hints.decimal_mark, usual_mark, notes, row_labels=labels)


def header_index(rows: list[Row], hints: Hints) -> int:
    """The position of the header among the rows, or -1 if the data begin at once."""
    first_number = next((k for k, row in enumerate(rows) if _has_number(row)), None)
    if first_number is None:
        if len(rows) > 1:
            raise SmoothintError(f"line {rows[-1].line}: {_shown(rows[-1])} holds no number")
        raise SmoothintError("the input holds no numbers")
    if hints.has_header:
        return 0
    for k, (row, below) in enumerate(pairwise(rows)):
        if _is_numbered(row, below, hints):
            return k
        if _is_named(row, hints) and (row.cells == below.cells or not _is_named(below, hints)):
            return k
        if _has_number(row) and all(is_number(cell) for cell in row.cells if cell):
            break
    at = first_number - 1
    while at >= 0 and all(_LIKE_A_VALUE.fullmatch(cell) for cell in rows[at].cells if cell):
        at -= 1
    return at


def _trimmed(row: Row) -> Row:
    cells = list(row.cells)
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    return Row(row.line, cells)


def _is_gap(row: Row) -> bool:
    """Whether the row is empty, or only has dots for rows left out."""
    return all(map(_ELLIPSIS.fullmatch, row.cells))


def _has_number(row: Row) -> bool:
    return any(map(is_number, row.cells))


def _is_named(row: Row, hints: Hints) -> bool:
    return not hints.headings.isdisjoint(map(heading_key, row.cells)) and not _has_number(row)


def _is_numbered(row: Row, below: Row, hints: Hints) -> bool:
    """Whether the row is a header such as ",0,1" or "N,0": pandas numbers unnamed columns."""
    first, *rest = row.cells
    if not rest or rest != [str(k) for k in range(len(rest))] or not below.cells[0]:
        return False
    return not first or heading_key(first) in {"n", "index", *hints.headings}


def _is_remark(row: Row) -> bool:
    """Whether the row is a single cell of prose, and so no data row of a wider table."""
    return len(row.cells) == 1 and re.match(r"\W*[^\W\d]+\W+\w", row.cells[0]) is not None


def _runs_across(rows: list[Row], hints: Hints) -> bool:
    """Whether the first row is "N, 1, 2, 3", with the headings down the left side."""
    if len(rows) < 2 or hints.has_header or heading_key(rows[0].cells[0]) != "n":
        return False
    has_labels = not any(is_number(cells[0]) or is_missing(cells[0]) for _, cells in rows)
    return has_labels and len(rows[0].cells) > 2 and all(map(is_number, rows[0].cells[1:3]))


def _turned(rows: list[Row]) -> list[Column]:
    width = max(len(row.cells) for row in rows)
    return [
        Column(
            k, cells[0], [Cell(f"line {line}", text) for text in (cells + [""] * width)[1:width]]
        )
        for k, (line, cells) in enumerate(rows, start=1)
    ]


def _columns(header: Row | None, body: list[Row]) -> list[Column]:
    places = [f"line {row.line}" for row in body]
    stacks = zip_longest(header.cells if header else [], *(row.cells for row in body), fillvalue="")
    return [
        Column(number, heading, list(map(Cell, places, texts)))
        for number, (heading, *texts) in enumerate(stacks, start=1)
        if heading or any(texts)
    ]


def _has_row_labels(columns: list[Column]) -> bool:
    """Whether the first column is the unnamed one of whole numbers that pandas and R add."""
    if len(columns) < 2 or not _PANDAS_LABELS.fullmatch(columns[0].heading):
        return False
    return all(cell.text.isdecimal() for cell in columns[0].cells)


def _require_aligned(header: Row, body: list[Row], separator: str) -> None:
    """A surplus cell, or between spaces a missing one, may have moved the wanted value."""
    width = len(header.cells)
    for row in body:
        count = len(row.cells)
        # The last row of side-by-side groups may lack whole groups.
        is_cut = row is body[-1] and count < width and header.cells[count] == header.cells[0]
        if count > width or (separator == " " and count < width and not is_cut):
            raise SmoothintError(
                f"line {row.line}: {count} cells stand under {width} headings: "
                "separate the columns by semicolons or tabs"
            )


def _header_note(header: Row | None, body: list[Row]) -> list[str]:
    if header is not None:
        return [f"line {header.line} was taken as the header: {quoted(', '.join(header.cells))}"]
    first, *rest = body
    is_numbering = first.cells == [str(k) for k in range(len(first.cells))]
    if is_numbering and rest and not any(row.cells[0].isdecimal() for row in rest):
        return [f"line {first.line} was taken as data: give --header if it numbers the columns"]
    return []


def _skipped(rows: list[Row], reason: str) -> list[str]:
    if len(rows) > 1:
        return [
            f"{len(rows)} lines were skipped {reason}, from line {rows[0].line}: {_shown(rows[0])}"
        ]
    return [f"line {row.line} was skipped {reason}: {_shown(row)}" for row in rows]


def _shown(row: Row) -> str:
    return quoted(" ".join(row.cells))
