"""Which quantity each column of a printed table holds, and which column gives its N."""

from collections.abc import Iterable
from typing import NamedTuple

from smoothint_sym.encoding.table_columns import COLUMNS, column_names
from smoothint_sym.errors import SmoothintError
from smoothint_sym.tabular.sheet import Column, Sheet, heading_key

SKIP = "skip"
_SPELLINGS = {
    "N": "N",
    "a": "a a_n a(n) aₙ term coefficient",
    "S": r"S S_n S(n) Sₙ sum partialsum partial_sum partial-sum",
    "tail": r"tail tail_n tail(n) remainder \sum_n>Na_n",
    "I": "I I_n I(n) Iₙ integral",
}
HEADINGS = {heading_key(x): name for name, known in _SPELLINGS.items() for x in known.split()}


class Checked(NamedTuple):
    """A column of values, with the column of its N if the file has one."""

    quantity: str
    values: Column
    indices: Column | None


def checked_columns(sheet: Sheet, columns: str | Iterable[str] | None) -> list[Checked]:
    """The columns to check: by their headings, or as ``columns`` says."""
    headed = [_name_of(column, sheet) for column in sheet.columns]
    names = headed if columns is None else _as_given(sheet, headed, columns)
    if set(names) <= {"N", SKIP}:
        raise SmoothintError(
            f"{sheet.place}: no heading says which quantity a column holds: give --columns, such "
            f"as N,S, with one of {', '.join(COLUMNS)} or {SKIP} for each of {sheet.choices}"
        )
    groups = _groups(list(zip(names, sheet.columns, strict=True)))
    checked = []
    for group in groups:
        indices = next((column for name, column in group if name == "N"), None)
        values = [Checked(name, column, indices) for name, column in group if name in COLUMNS[1:]]
        quantities = [found.quantity for found in values]
        if columns is None and len(set(quantities)) < len(quantities):
            raise SmoothintError(
                f"{sheet.place}: two columns have one heading and one N: give --columns, "
                f"with a name or {SKIP} for each of {sheet.choices}"
            )
        checked += values
    return checked


def _name_of(column: Column, sheet: Sheet) -> str:
    if column.may_count_rows and all(other.heading != "n" for other in sheet.columns):
        return SKIP
    return HEADINGS.get(heading_key(column.heading), SKIP)


def _as_given(sheet: Sheet, headed: list[str], columns: str | Iterable[str]) -> list[str]:
    """A name for each column of the file, from a list that picks headings or goes by position."""
    given, width = column_names(columns, (*COLUMNS, SKIP)), len(headed)
    if set(given) <= {"N", SKIP}:
        raise SmoothintError(f"the columns name no quantity: use {', '.join(COLUMNS[1:])}")
    if "N" in given and len(given) == width:
        return given
    if SKIP not in given and set(headed) >= {"N", *given}:
        return [name if name in ("N", *given) else SKIP for name in headed]
    if len(given) == width:  # the file has no N
        return given
    group = given if "N" in given else ["N", *given]
    headings = [column.heading for column in sheet.columns]
    repeats = width // len(group)
    if headings[: len(group)] * repeats == headings and repeats * len(group) == width:
        return group * repeats
    raise SmoothintError(
        f"{sheet.place}: the table has {width} columns, not {len(group)}: "
        f"give --columns a name or {SKIP} for each of {sheet.choices}"
    )


def _groups(named: list[tuple[str, Column]]) -> list[list[tuple[str, Column]]]:
    """Side-by-side groups, each with one N, which has the same position in all of them."""
    starts = [k for k, (name, _) in enumerate(named) if name == "N"]
    if len(starts) < 2:
        return [named]
    cuts = [k - starts[0] for k in starts]
    if all(name == SKIP for name, _ in named[: starts[0]]):
        cuts = starts
    return [named[a:b] for a, b in zip(cuts, [*cuts[1:], len(named)], strict=True)]
