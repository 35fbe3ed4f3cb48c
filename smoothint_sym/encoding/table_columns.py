"""What a table of a family holds, whether it is written or read: quantities, rows and origin."""

import re
from collections.abc import Iterable

from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.printing import plain
from smoothint_sym.language.quantity_names import short_name
from smoothint_sym.series.family import Family
from smoothint_sym.tabular.sheet import Sheet

COLUMNS = ("N", "a", "S", "tail", "I")


def typed_columns(columns: str | Iterable[str]) -> list[str]:
    """Each column by its short name, or as the expression that was typed.

    In text, commas outside brackets separate the columns, and so do spaces between names.
    """
    items = _at_commas(columns) if isinstance(columns, str) else list(columns)
    if not all(isinstance(item, str) for item in items):
        raise SmoothintError('a column is a name or an expression as text, such as "N*S(N)"')
    found = []
    for item in items:
        names = [short_name(word) for word in item.split()]
        is_list = isinstance(columns, str) or len(names) == 1
        are_names = is_list and set(names) <= {*COLUMNS, "total", "skip"}
        found += names if are_names else [" ".join(item.split())]
    return found


def _at_commas(text: str) -> list[str]:
    """Unlike in a list of numbers, the comma in "N^2,100/N" never marks thousands."""
    items, depth = [""], 0
    for piece in re.findall(r"\\.|.", text, re.DOTALL):  # LaTeX's thin space is no comma
        depth += (piece in "([{") - (piece in ")]}")
        if piece == "," and depth <= 0:
            items.append("")
        else:
            items[-1] += piece
    return items


def column_names(columns: str | Iterable[str], known: tuple[str, ...] = COLUMNS) -> list[str]:
    """The short names of the columns, where no expression is allowed."""
    names = typed_columns(columns)
    for name in names:
        if name not in known:
            raise SmoothintError(f"unknown column {quoted(name)}: use {', '.join(known)}")
    return names


def least_index(family: Family, name: str) -> int:
    """The first N of a column. The sums begin one before the terms, with the empty sum."""
    return family.first_index - (name != "a")


def origin_of(code: IntegralMap) -> dict[str, object]:
    """The settings that a table's JSON records. It leaves out a first index of 1."""
    first = code.family.first_index
    start = {} if first == 1 else {"first_index": first}
    return {"family": str(code.family), "delta": plain(code.delta), **start}


def origin_notes(sheet: Sheet, code: IntegralMap) -> list[str]:
    """A note for each setting that the file gives otherwise than this run."""
    given = {"first_index": "1"} | sheet.about if "family" in sheet.about else sheet.about
    return [
        f"the file gives {name} as {quoted(given[name])}, but {quoted(used)} was used: "
        f"see --{name.replace('_', '-')}"
        for name, used in ({"first_index": 1} | origin_of(code)).items()
        if name in given and given[name] != str(used)
    ]
