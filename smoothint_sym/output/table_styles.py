"""Each way to write a table. A style turns blocks of cells into pieces of text."""

import html
import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from smoothint_sym.exact.printing import latex_number
from smoothint_sym.numeric.texts import joined

Block: TypeAlias = list[Sequence[str]]  # the cells of each column

_FROM_AMSMATH = re.compile(r"\\(operatorname|binom|lvert|text)")
_MAX_TABULAR_ROWS = 40  # about a page
_MAX_LATEX_WIDTH = 66  # characters across a page of the article class


@dataclass(frozen=True)
class TableShape:
    """What a style needs to know before the first row."""

    names: tuple[str, ...]
    formulas: tuple[str, ...]  # the headings in LaTeX
    row_count: int
    samples: list[Block]
    about: dict[str, object]

    def widths(self) -> list[tuple[int, int]]:
        """For each column, the room before the decimal point and the room from it on."""
        widths = []
        for place in range(len(self.names)):
            cells = [cell for block in self.samples for cell in block[place]]
            points = list(map(_point, cells))
            after = max(len(cell) - point for cell, point in zip(cells, points, strict=True))
            widths.append((max(points), after))
        return widths


def _point(cell: str) -> int:
    position = cell.find(".")
    return position if position >= 0 else len(cell.partition("e")[0])


def _aligned(layout: TableShape, blocks: Iterable[Block], least: int = 0) -> Iterator[Block]:
    """The header, then every block, padded so that decimal points line up."""
    widths = [
        (max(before, len(name) - after, least - after), after)
        for name, (before, after) in zip(layout.names, layout.widths(), strict=True)
    ]
    yield [[name.rjust(sum(width))] for name, width in zip(layout.names, widths, strict=True)]
    for block in blocks:
        yield [
            [(" " * (before - _point(cell)) + cell).ljust(before + after) for cell in cells]
            for cells, (before, after) in zip(block, widths, strict=True)
        ]


def _text(layout: TableShape, blocks: Iterable[Block]) -> Iterator[str]:
    for block in _aligned(layout, blocks):
        yield joined([*block[:-1], [cell.rstrip() for cell in block[-1]]], "  ")


def _csv(layout: TableShape, blocks: Iterable[Block]) -> Iterator[str]:
    yield ",".join(map(_csv_heading, layout.names)) + "\n"
    for block in blocks:
        yield joined(block, ",")


def _csv_heading(name: str) -> str:
    if name[0] in "=+-@":  # a spreadsheet would run it as a formula
        name = f"({name})"
    return '"' + name.replace('"', '""') + '"' if re.search('[,"]', name) else name


def _markdown(layout: TableShape, blocks: Iterable[Block]) -> Iterator[str]:
    names = tuple(map(_markdown_heading, layout.names))
    aligned = _aligned(replace(layout, names=names), blocks, least=3)
    header = next(aligned)
    ruled = [[name, ":".rjust(len(name), "-")] for (name,) in header]
    yield joined(ruled, " | ", "| ", " |")
    for block in aligned:
        yield joined(block, " | ", "| ", " |")


def _markdown_heading(name: str) -> str:
    """A bar would end the cell, and two stars or underscores would set italics."""
    return re.sub(
        r"[\\|<$*_]", lambda m: "\\" * (m[0] not in "*_" or name.count(m[0]) > 1) + m[0], name
    )


def _json(layout: TableShape, blocks: Iterable[Block]) -> Iterator[str]:
    yield json.dumps({**layout.about, "columns": layout.names})[:-1] + ', "rows": ['
    keys = (json.dumps(name).replace("%", "%%") for name in layout.names)
    fields = ", ".join(key + (": %s" if key == '"N"' else ': "%s"') for key in keys)
    template, separator = "  {" + fields + "}", "\n"
    for block in blocks:
        yield separator + ",\n".join(template % row for row in zip(*block, strict=True))
        separator = ",\n"
    yield "\n]}\n"


def _html(layout: TableShape, blocks: Iterable[Block]) -> Iterator[str]:
    cell = '<td style="white-space:pre;font-family:monospace">'
    aligned = _aligned(layout, blocks)
    headings = "".join(f"<th>{html.escape(name)}</th>" for (name,) in next(aligned))
    yield f"<table>\n<tr>{headings}</tr>\n"
    for block in aligned:
        yield joined(block, "</td>" + cell, "<tr>" + cell, "</td></tr>")
    yield "</table>\n"


def _latex(layout: TableShape, blocks: Iterable[Block]) -> Iterator[str]:
    widths = layout.widths()
    is_wide = sum(sum(width) + 2 for width in widths) > _MAX_LATEX_WIDTH
    is_long = layout.row_count > _MAX_TABULAR_ROWS or is_wide
    environment = "longtable" if is_long else "tabular"
    packages = "amsmath, " * any(map(_FROM_AMSMATH.search, layout.formulas))
    packages += "booktabs, longtable" if is_long else "booktabs"
    passes = ", and a second run to align the columns" * is_long
    kinds = _wrapping(widths) if is_wide else ["r" if name == "N" else "l" for name in layout.names]
    signed = [
        any(cell[0] == "-" for block in layout.samples for cell in block[k])
        for k in range(len(widths))
    ]
    heads = [rf"\multicolumn{{1}}{{c}}{{${formula}$}}" for formula in layout.formulas]
    yield f"% Needs \\usepackage{{{packages}}}{passes}\n"
    yield f"\\begin{{{environment}}}{{{''.join(kinds)}}}\n"
    yield "\\toprule\n" + " & ".join(heads) + " \\\\\n\\midrule\n"
    yield "\\endhead\n\\bottomrule\n\\endfoot\n" * is_long
    for block in blocks:
        cells = [
            [_latex_cell(cell, kinds[k], widths[k][0], signed[k]) for cell in column]
            for k, column in enumerate(block)
        ]
        yield joined(cells, " & ", end=r" \\")
    yield "\\bottomrule\n" * (not is_long) + f"\\end{{{environment}}}\n"


def _wrapping(widths: list[tuple[int, int]]) -> list[str]:
    """Short columns keep their size; long ones share the rest of the line and wrap."""
    short = [sum(width) <= 10 for width in widths]
    used = sum(sum(width) + 2 for width, is_short in zip(widths, short, strict=True) if is_short)
    share = (1 - used / _MAX_LATEX_WIDTH) / max(1, short.count(False))
    wrapped = rf"p{{\dimexpr{share:.2f}\linewidth-2\tabcolsep}}"
    return ["r" if is_short else wrapped for is_short in short]


def _latex_cell(cell: str, kind: str, before: int, signed: bool) -> str:
    """``before`` is the room before the point, a sign included if the column is ``signed``."""
    number = latex_number(cell)
    if kind == "r":
        return f"${number}$"
    if kind != "l":
        digits, mark, power = number.partition(" ")
        breakable = re.sub(r"(\d{5})(?=\d)", r"\1\\allowbreak ", digits)
        return rf"\parbox[t]{{\hsize}}{{\raggedright${breakable}{mark}{power}$\strut}}"
    needs_sign = signed and cell[0] != "-"
    padding = "-" * needs_sign + "0" * (before - _point(cell) - needs_sign)
    if padding and cell[0] == "-":
        number = f"{{{number}}}"  # or TeX would space the sign as a subtraction
    return rf"$\phantom{{{padding}}}{number}$" if padding else f"${number}$"


STYLES: dict[str, Callable[[TableShape, Iterable[Block]], Iterator[str]]] = {
    "text": _text,
    "csv": _csv,
    "json": _json,
    "markdown": _markdown,
    "latex": _latex,
    "html": _html,
}
