"""The rows of a LaTeX tabular, alone, inside a document, or pasted without its environment."""

import re

from smoothint_sym.errors import SmoothintError
from smoothint_sym.tabular.sheet import Row
from smoothint_sym.tabular.typesetting import GROUP, plain_cell

_OPTION = r"(?:\[[^\[\]]*\])?"
_BEGIN = re.compile(
    rf"\\begin\{{(?:(?P<sized>tabular[*xy]|xltabular)\}}\s*{GROUP}"
    rf"|(?P<name>tabular|longtable|array|tblr|longtblr)\}})\s*{_OPTION}\s*(?P<columns>{GROUP})"
)
_ROW_END = re.compile(rf"\\\\\*?{_OPTION}|\\tabularnewline")
_NOT_CELLS = re.compile(
    rf"\\(?:(?:top|mid|bottom)rule|addlinespace|hline|hdashline|end(?:first|last)?(?:head|foot)){_OPTION}"
    rf"|\\(?:cline|cmidrule(?:\(\w*\))?|noalign|caption\*?{_OPTION}|label){GROUP}"
)
_SPAN = re.compile(rf"\s*\\multicolumn\s*\{{([0-9]{{1,2}})\}}\s*{GROUP}")


def rows_of(text: str) -> list[Row] | None:
    """None if the text is not LaTeX."""
    if "\\" not in text:
        return None
    text = re.sub(r"(?<!\\)((?:\\\\)*)%.*", r"\1", text)
    if (bounds := _bounds(text)) is None:
        return None
    line = 1 + text.count("\n", 0, bounds[0])
    body = _NOT_CELLS.sub(lambda match: "\n" * match[0].count("\n"), text[slice(*bounds)])
    rows = []
    for source in _ROW_END.split(body):
        cells = re.split(r"(?<!\\)&", source)
        if len(cells) > 1 or not _SPAN.match(source):  # not a remark across the whole table
            start = line + source.count("\n", 0, len(source) - len(source.lstrip()))
            rows.append(Row(start, [part for cell in cells for part in _spanned(cell)]))
        line += source.count("\n")
    return [row for row in rows if any(row.cells)]


def _bounds(text: str) -> tuple[int, int] | None:
    """Where the rows begin and end."""
    tables = list(_BEGIN.finditer(text))
    if not tables:
        return (0, len(text)) if re.search(r"&[^&\n]*\\\\", text) else None
    lines = [1 + text.count("\n", 0, table.start()) for table in tables[:2]]
    if len(tables) > 1:
        raise SmoothintError(f"tables begin on lines {lines[0]} and {lines[1]}: give one at a time")
    (table,) = tables
    if re.search(r"@\{\$?[.,]\$?\}", table["columns"]):
        raise SmoothintError(
            f"line {lines[0]}: the table splits its numbers at the decimal mark: "
            "put each in one cell"
        )
    end = text.find(rf"\end{{{table['sized'] or table['name']}}}", table.end())
    return table.end(), len(text) if end < 0 else end


def _spanned(cell: str) -> list[str]:
    """A cell, once for each column that it spans."""
    span = _SPAN.match(cell)
    return [plain_cell(cell[span.end() :])] * int(span[1]) if span else [plain_cell(cell)]
