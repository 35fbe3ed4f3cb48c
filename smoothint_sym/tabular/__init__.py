"""The reader of tables, as people, programs and spreadsheets save them.

Text becomes rows by the rules of its format, the rows become columns under their headings, and a
caller reads the columns it wants as numbers.
"""

from collections.abc import Iterable

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.tabular import delimited, html_table, json_table, latex_table, markdown_table
from smoothint_sym.tabular.header import sheet_of
from smoothint_sym.tabular.sheet import Hints, Sheet, heading_key
from smoothint_sym.tabular.text import Source, read_text

_MARKS = {None: None, "point": ".", "comma": ","}


def read_table(
    source: Source, headings: Iterable[str], *, decimal: str | None = None, header: bool = False
) -> Sheet:
    """The one table of a file, in any format.

    ``headings`` are those the caller looks for, which tell the header from a title. ``decimal``
    is "point" or "comma". With ``header``, the first row is the header whatever it holds.
    """
    if decimal not in _MARKS:
        raise SmoothintError(f"the decimal mark is 'point' or 'comma', not {quoted(decimal)}")
    hints = Hints(frozenset(map(heading_key, headings)), _MARKS[decimal], header)
    text = read_text(source)
    if json_table.is_json(text):
        return json_table.sheet_of(text, hints)
    for rows_of in (latex_table.rows_of, html_table.rows_of, markdown_table.rows_of):
        if (rows := rows_of(text)) is not None:
            return sheet_of(rows, hints)
    rows, separator = delimited.rows_of(text, hints)
    return sheet_of(rows, hints, separator)
