"""What the plot needs of each family in an atlas, from the object or from its CSV or JSON file."""

import math
import os
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.output.plots.numbers import exponents
from smoothint_sym.tabular import read_table
from smoothint_sym.tabular.numerals import NumberStyle, is_missing
from smoothint_sym.tabular.sheet import Cell, Sheet, heading_key
from smoothint_sym.verification.classification.atlas import Atlas

AtlasLike: TypeAlias = Atlas | str | os.PathLike[str]
Status: TypeAlias = Literal["admissible", "best", "diverges", "not one to one", "undecided"]

_NUMBERS = ("alpha", "beta", "gamma", "relative_radius", "rank")
_QUESTIONS = ("admissible", "converges", "injective")
# A spreadsheet saves true and false in its own language.
_YES = "true yes y t 1 1.0 wahr vrai verdadero vero verdadeiro waar sant prawda истина"
_NO = "false no n f 0 0.0 falsch faux falso onwaar falskt fałsz ложь"
_ANSWERS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)


class Member(NamedTuple):
    point: dict[str, Decimal]  # without beta where none makes the total zero
    status: Status
    radius: float  # log₁₀ of the relative noise radius; nan unless admissible


def members_of(source: AtlasLike) -> list[Member]:
    if isinstance(source, Atlas):
        return [_member(row) for row in source]
    if not isinstance(source, str | os.PathLike):
        raise SmoothintError(f"the plot needs an atlas or its file, not {type(source).__name__}")
    try:
        return [_member(row) for row in _rows(read_table(source, _NUMBERS))]
    except SmoothintError as error:
        name = quoted(Path(source).name)
        raise SmoothintError(
            f"{name} is not the CSV or JSON that 'smoothint atlas' writes: {error}"
        ) from None


def _rows(sheet: Sheet) -> list[dict[str, Any]]:
    """The rows of a file, with the values that an ``Atlas`` would hold."""
    cells = {name: _cells(sheet, name) for name in (*_NUMBERS, *_QUESTIONS)}
    rows = []
    for k, (place, _) in enumerate(cells["alpha"]):
        row: dict[str, Any] = {name: _decimal(cells[name][k]) for name in _NUMBERS}
        row |= {name: _answer(cells[name][k]) for name in _QUESTIONS}
        if row["alpha"] is None or row["gamma"] is None:
            raise SmoothintError(f"{place}: alpha or gamma is missing")
        if row["admissible"] and not (row["relative_radius"] or 0) > 0:
            raise SmoothintError(f"{place}: an admissible family has a positive relative_radius")
        rows.append(row)
    return rows


def _cells(sheet: Sheet, name: str) -> list[Cell]:
    key = name.replace("_", "")
    found = [cells for _, head, cells in sheet.columns if heading_key(head).replace("_", "") == key]
    if len(found) != 1:
        raise SmoothintError(f"it has {len(found) or 'no'} columns named {quoted(name)}")
    return found[0]


def _decimal(cell: Cell) -> Decimal | None:
    """An atlas groups no thousands, so a comma is a decimal mark, even among cells with points."""
    numeral = NumberStyle("," if "," in cell.text else ".", has_thousands=False).read(cell)
    try:
        return None if numeral is None else Decimal(str(numeral))
    except ArithmeticError:
        raise SmoothintError(f"{cell.place}: {quoted(cell.text)} is not a usable decimal") from None


def _answer(cell: Cell) -> bool | None:
    if not is_missing(cell.text) and cell.text.lower() not in _ANSWERS:
        raise SmoothintError(f"{cell.place}: {quoted(cell.text)} is neither true nor false")
    return _ANSWERS.get(cell.text.lower())


def _member(row: Mapping[str, Any]) -> Member:
    point = {name: Decimal(str(row[name])) for name in _NUMBERS[:3] if row[name] is not None}
    if row["admissible"]:
        (radius,) = exponents([str(row["relative_radius"]).lower()])
        return Member(point, "best" if row["rank"] == 1 else "admissible", radius)
    if row["converges"] is False:
        return Member(point, "diverges", math.nan)
    return Member(point, "not one to one" if row["injective"] is False else "undecided", math.nan)
