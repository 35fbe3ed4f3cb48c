"""The column of a file that holds observed values of I(N)."""

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.tabular import read_table
from smoothint_sym.tabular.numerals import notation_of
from smoothint_sym.tabular.sheet import Cell, Column, Sheet, heading_key
from smoothint_sym.tabular.text import Source

_DEFAULT_HEADINGS = ("I", "I(N)", "I_N")
_OTHER_QUANTITIES = ("N", "a", "S", "tail")


def read_observations(
    source: Source, column: str | None = None, decimal: str | None = None, header: bool = False
) -> tuple[list[Cell], Sheet]:
    """A cell for each data row, and the table they are from.

    A cell's text is a plain number with its printed digits, or empty where the value is missing.
    ``column`` is a heading or a number from 1.
    """
    names = _DEFAULT_HEADINGS if column is None else (column,)
    sheet = read_table(source, names, decimal=decimal, header=header).without_summary_rows()
    cells = (_named(sheet, names) or _unnamed(sheet, column)).cells
    notation = notation_of(sheet, cells)
    values = [Cell(cell.place, str(notation.read(cell) or "")) for cell in cells]
    if not any(value.text for value in values):
        raise SmoothintError(f"{cells[0].place}: the value is missing, as in every row")
    return values, sheet


def _named(sheet: Sheet, names: tuple[str, ...]) -> Column | None:
    """The column with one of these headings, in any case if none is exact."""
    keys = set(map(heading_key, names))
    candidates = [column for column in sheet.columns if not column.may_count_rows]
    found = [column for column in sheet.columns if column.heading in names]
    found = found or [column for column in candidates if heading_key(column.heading) in keys]
    if len(found) > 1:
        name = quoted(found[0].heading)
        raise SmoothintError(f"{sheet.place}: two columns are {name}: give --column NUMBER")
    return found[0] if found else None


def _unnamed(sheet: Sheet, wanted: str | None) -> Column:
    """The column of that number, or the only one."""
    if wanted is not None:
        for column in (*sheet.columns, sheet.row_labels):
            if column and str(column.number) == wanted.lstrip("0"):
                return column
        raise SmoothintError(
            f"{sheet.place}: there is no column {quoted(wanted)}, only {sheet.choices}"
        )
    if len(sheet.columns) != 1:
        raise SmoothintError(
            f"{sheet.place}: there are several columns: give --column ({sheet.choices})"
        )
    (column,) = sheet.columns
    if column.heading in _OTHER_QUANTITIES:
        raise SmoothintError(
            f"{sheet.place}: the only column is {quoted(column.heading)}, not 'I': "
            "name it with --column to decode it all the same"
        )
    return column
