"""The rows of a Markdown table, alone or among prose."""

import re
from itertools import takewhile

from smoothint_sym.errors import SmoothintError
from smoothint_sym.tabular.sheet import Row
from smoothint_sym.tabular.typesetting import plain_cell

_RULE = re.compile(r"(?=.*\|)(?=.*-)[-:| \t]+")
_SUPERSCRIPT = re.compile(r"<sup>([^<>]*)</sup>")


def rows_of(text: str) -> list[Row] | None:
    """None unless a rule of dashes and bars stands under the first row of bars."""
    if "|" not in text:
        return None
    lines = [(k, line) for k, line in enumerate(text.split("\n"), start=1) if line.strip()]
    rules = [k for k, (_, line) in enumerate(lines) if k and _RULE.fullmatch(line)]
    heads = [k - 1 for k in rules if "|" in lines[k - 1][1]]
    if not heads:
        return None
    # A rule further down only divides the rows, unless prose or a gap stands above its row.
    for k in heads[1:]:
        if "|" not in lines[k - 1][1] or lines[k - 1][0] < lines[k][0] - 1:
            raise SmoothintError(
                f"tables begin on lines {lines[heads[0]][0]} and {lines[k][0]}: give one at a time"
            )
    first = heads[0]
    while first and lines[first - 1][0] == lines[first][0] - 1 and "|" in lines[first - 1][1]:
        first -= 1
    rest = lines[first:]
    table = list(takewhile(lambda item: "|" in item[1], rest))
    # Rows that go on after an interruption must not be lost.
    table += [item for item in rest[len(table) :] if item[1].lstrip().startswith("|")]
    return [Row(k, _cells(line)) for k, line in table if not _RULE.fullmatch(line)]


def _cells(line: str) -> list[str]:
    inner = _SUPERSCRIPT.sub(r"^\1", line).strip().removeprefix("|").removesuffix("|")
    return [plain_cell(cell.replace("\\_", "_")) for cell in re.split(r"(?<!\\)\|", inner)]
