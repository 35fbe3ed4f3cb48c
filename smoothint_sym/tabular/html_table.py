"""The rows of an HTML table."""

import re
from html.parser import HTMLParser

from smoothint_sym.errors import SmoothintError
from smoothint_sym.tabular.sheet import Row
from smoothint_sym.tabular.typesetting import plain_cell

# Marks such as <![if …]> hold no cell, and the HTML parser fails on those that it does not know.
_MARKED_SECTION = re.compile(r"<!\[(?!CDATA\[)[^<>]*>?")


def rows_of(text: str) -> list[Row] | None:
    """None if the text holds no table element."""
    tables = len(re.findall(r"<table[\s>]", text, re.IGNORECASE))
    if not tables:
        return None
    if tables > 1:
        raise SmoothintError(f"the input holds {tables} tables: give one at a time")
    parser = _Rows()
    parser.feed(_MARKED_SECTION.sub(lambda mark: "\n" * mark[0].count("\n"), text))
    parser.close()
    return [
        Row(line, [plain_cell(" ".join(cell.replace("−", "-").split())) for cell in cells])
        for line, cells in parser.rows
    ]


class _Rows(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self._in_cell = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        line = self.getpos()[0]
        if tag == "tr":
            self.rows.append(Row(line, []))
            self._in_cell = False
        elif tag in ("td", "th") and self.rows:
            if any(name in ("colspan", "rowspan") and size != "1" for name, size in attrs):
                raise SmoothintError(f"line {line}: a cell spans several: split it")
            self.rows[-1].cells.append("")
            self._in_cell = True
        elif tag in ("sup", "sub", "br"):
            self.handle_data({"sup": "^", "sub": "_", "br": " "}[tag])

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._in_cell = False

    def handle_data(self, data: str) -> None:
        if self._in_cell:
            self.rows[-1].cells[-1] += data
