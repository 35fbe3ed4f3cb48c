"""A table in JSON: this package's own, JSON Lines, a list of values, or what pandas writes."""

import json
import re
from typing import Any

from smoothint_sym.errors import SmoothintError
from smoothint_sym.tabular.sheet import Cell, Column, Hints, Sheet

_ROW_KEYS = ("rows", "families", "results", "data")
_START = re.compile(r'\s*(?:\{\s*(?:"|\}|$)|\[\s*(?:[-0-9"\[\]{]|null|NaN|$))')
_SPACE = re.compile(r"\s*")
# Numbers stay text, as a float would change their digits.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)


def is_json(text: str) -> bool:
    return _START.match(text) is not None


def sheet_of(text: str, hints: Hints) -> Sheet:
    documents = _documents(text)
    document = documents[0] if len(documents) == 1 else documents
    about = document if isinstance(document, dict) else {}
    records = _records(document)
    if not records:
        raise SmoothintError("the JSON holds no rows")
    keys = dict.fromkeys(key for record in records for key in record)
    columns = [
        Column(
            number,
            key.strip() if isinstance(key, str) else "",
            [Cell(f"row {k}", _text(record.get(key))) for k, record in enumerate(records, start=1)],
        )
        for number, key in enumerate(keys, start=1)
    ]
    texts = {key: value for key, value in about.items() if isinstance(value, str)}
    return Sheet(columns, "row 1", hints.decimal_mark, about=texts)


def _documents(text: str) -> list[Any]:
    documents, at = [], len(text) - len(text.lstrip())
    try:
        while at < len(text):
            document, at = _DECODER.raw_decode(text, at)
            documents.append(document)
            at = space.end() if (space := _SPACE.match(text, at)) else at
    except json.JSONDecodeError as error:
        raise SmoothintError(f"line {error.lineno}: the JSON is damaged: {error.msg}") from None
    except RecursionError:
        raise SmoothintError("the JSON is nested too deeply") from None
    return documents


def _records(document: Any) -> list[dict[Any, Any]]:
    """A dict for each row, by heading or else by position."""
    if isinstance(document, list):
        return [_record(row, []) for row in document]
    for key in _ROW_KEYS:
        if isinstance(document.get(key), list):
            names = document.get("columns")
            headings = list(map(_text, names)) if isinstance(names, list) else []
            return [_record(row, headings) for row in document[key]]
    columns = {
        key: cells if isinstance(cells, dict) else dict(enumerate(cells))
        for key, cells in document.items()
        if isinstance(cells, list | dict)
    }
    if not columns:
        is_series = all(key.isdecimal() for key in document)
        return [{0: value} for value in document.values()] if is_series else [document]
    labels = dict.fromkeys(label for cells in columns.values() for label in cells)
    return [{key: cells.get(label) for key, cells in columns.items()} for label in labels]


def _record(row: Any, headings: list[str]) -> dict[Any, Any]:
    if isinstance(row, dict):
        return row
    cells = row if isinstance(row, list) else [row]
    is_named = len(set(headings)) == len(headings) == len(cells)
    return dict(zip(headings, cells, strict=True) if is_named else enumerate(cells))


def _text(value: Any) -> str:
    if isinstance(value, list | dict):
        return "[…]"
    return "" if value is None else str(value).strip()
