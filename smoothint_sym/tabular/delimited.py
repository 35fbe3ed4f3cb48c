"""The rows of CSV and its relatives, whose separator is found from the text."""

import csv
import io
import re

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.tabular.header import header_index
from smoothint_sym.tabular.numerals import is_number
from smoothint_sym.tabular.sheet import Hints, Row, heading_key
from smoothint_sym.tabular.typesetting import plain_cell

_NO_SEPARATOR = "\0"
_SEPARATORS = ("\t", ";", "|", "&", ",", " ", _NO_SEPARATOR)  # a comma may also be a decimal mark
_SAMPLED_LINES = 200
_DECLARATION = re.compile(r'\A"?sep=(.)"?[;,\t]*$', re.IGNORECASE | re.MULTILINE)
# Neither the heading of a column of row numbers nor a spreadsheet's #N/A or #DIV/0! is a comment.
_COMMENT = re.compile(r"^ *#(?![,;\t|]|N/A|NV\b|[A-Z/0]+[!?]|#+$).*", re.MULTILINE)
_SPACED_POWER = re.compile(r"(?<=[0-9]) (?:([×x*·⋅]) ?(?=10[\^⁻⁰¹²³⁴-⁹])|(?=E-?[0-9]))")
_ONE_DECIMAL = re.compile(r"[-+]?(?:[0-9]*[.,])?[0-9]+(?:[eE][-+]?[0-9]+)?")
_NOT_TWO_INTEGERS = re.compile(r"-0,|[-+]?[0-9]*,0[0-9]|[-+]?,")


def rows_of(text: str, hints: Hints) -> tuple[list[Row], str]:
    """The rows, and the separator of their cells."""
    declared = _DECLARATION.match(text)
    text = _without_comments(text[declared.end() :] if declared else text, hints)
    text = _SPACED_POWER.sub(r"\1", text)
    separator = declared[1] if declared else _separator(text, hints)
    return _split(text, separator), separator


def _without_comments(text: str, hints: Hints) -> str:
    """NumPy and gnuplot write the header as the last comment above the data, and that one stays."""
    lines, bare = text.split("\n"), _COMMENT.sub("", text).split("\n")
    first = next((k for k, line in enumerate(bare) if line.strip()), 0)
    if first:
        comment = lines[first - 1].lstrip("# ")
        words, cells = (re.split(r"[\s,;]+", line.strip()) for line in (comment, bare[first]))
        is_named = not hints.headings.isdisjoint(map(heading_key, words))
        if is_named and len(words) == len(cells) > 1 and all(map(is_number, cells)):
            bare[first - 1] = comment
    return "\n".join(bare)


def _split(text: str, separator: str) -> list[Row]:
    if separator == " ":
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    lines, rows, line = text.split("\n"), [], 1
    try:
        for raw in reader:
            cells = list(map(plain_cell, raw))
            is_rule = not any(cell.strip("-:=,;+") for cell in cells) and cells != ["-"]
            # An empty line is no row, so a lone missing value is written as "".
            if not is_rule or lines[line - 1].strip() == '""':
                rows.append(Row(line, cells))
            if any(_swallows_rows(cell, separator) for cell in raw):
                raise SmoothintError(f"line {line}: a quotation mark is not closed")
            line = reader.line_num + 1
    except csv.Error as error:
        raise SmoothintError(f"line {line}: {error}") from None
    return rows


def _swallows_rows(cell: str, separator: str) -> bool:
    later = cell.split("\n")[1:]
    return any(is_number(part.strip()) for line in later for part in line.split(separator))


def _separator(text: str, hints: Hints) -> str:
    """The first separator that leaves a number in most of the rows where any does."""
    sample = [line.strip(" ") for line in text.split("\n") if line.strip()][:_SAMPLED_LINES]
    scores = {
        separator: sum(
            any(is_number(plain_cell(cell.strip(' \t"'))) for cell in line.split(separator))
            for line in sample
            if separator in line + _NO_SEPARATOR
        )
        for separator in _SEPARATORS
    }
    best = max(scores.values())
    separator = next(mark for mark, score in scores.items() if 2 * score > best or not best)
    undivided = sum(_ONE_DECIMAL.fullmatch(line.strip(' \t"')) is not None for line in sample)
    if separator == " " and undivided >= scores[" "]:
        return _NO_SEPARATOR  # the spaces are in a title or in a few damaged values
    if separator != ",":
        return separator
    if 2 * scores[" "] > best and re.search(r"[0-9] +[-+]?[0-9]+,[0-9]", sample[-1]):
        return " "  # only spaces stand between two numbers of the last line
    is_open = 2 * undivided > best and sample[0] != ",0"  # which is the header of a pandas Series
    return _NO_SEPARATOR if is_open and _is_one_column(text, hints) else ","


def _is_one_column(text: str, hints: Hints) -> bool:
    """Whether rows such as 1,5 hold one number with a decimal comma, and not two numbers."""
    if hints.decimal_mark is not None:
        return hints.decimal_mark == ","
    rows = _split(text, _NO_SEPARATOR)
    at = header_index(rows, hints)
    heading, body = rows[at].cells[0] if at >= 0 else "", rows[at + 1 :]
    if any(_NOT_TWO_INTEGERS.match(row.cells[0]) for row in body):
        return True
    if heading_key(heading) in hints.headings:
        return True
    parts = heading.split(",")
    if re.search(r"\S,\S", heading) or not hints.headings.isdisjoint(map(heading_key, parts)):
        return False
    with_comma = [row for row in body if "," in row.cells[0]]
    if not with_comma:  # the commas are in a title
        return True
    line, cells = with_comma[0]
    raise SmoothintError(
        f"line {line}: {quoted(cells[0])} may be one number or two columns: "
        "give --decimal comma for one, or --decimal point for two"
    )
