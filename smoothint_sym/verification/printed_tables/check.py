"""Reading the entries of a printed table, and judging each."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, islice
from typing import NamedTuple

from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.encoding.decoding.observed import float_tolerance, is_printed_float
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.table_columns import origin_notes
from smoothint_sym.errors import SmoothintError, UndecidedError, suppress_undecided
from smoothint_sym.exact.printing import plain
from smoothint_sym.language import inputs
from smoothint_sym.tabular import read_table
from smoothint_sym.tabular.numerals import NumberStyle, Numeral, is_missing, is_number, notation_of
from smoothint_sym.tabular.sheet import Cell, Sheet
from smoothint_sym.tabular.text import Source
from smoothint_sym.verification.printed_tables.columns import HEADINGS, Checked, checked_columns
from smoothint_sym.verification.printed_tables.entries import (
    EntryVerdict,
    is_proved_fractional,
    judged,
    judged_exactly,
)
from smoothint_sym.verification.printed_tables.result import Entry, TableCheck
from smoothint_sym.verification.printed_tables.true_values import TrueValues

_LEFT_OUT = re.compile(r"\.\.+|[…⋮⋯]")
_NAMES_A_CONSTANT = re.compile(r"[^\W\d]|√")


class _Printed(NamedTuple):
    place: str
    n: int | None
    quantity: str
    numeral: Numeral
    is_exact: bool
    constant: Expr | None = None  # of an entry such as π²/6, whose numeral is only its text


def check_table(
    code: IntegralMap,
    source: Source,
    columns: str | Iterable[str] | None = None,
    rows: Sequence[range] | None = None,
    decimal: str | None = None,
    header: bool = False,
    progress: Callable[[int, int], object] | None = None,
) -> TableCheck:
    """``rows`` picks among the N of the file, or supplies them if it has none."""
    sheet = read_table(source, HEADINGS, decimal=decimal, header=header).without_summary_rows()
    checked = checked_columns(sheet, columns)
    printed, blanks = _read(sheet, checked, rows)
    if not printed:
        raise SmoothintError("the table has no entries" + " in those rows" * (rows is not None))
    values, entries = TrueValues(code), []
    for item in printed:
        entries.append(_entry(values, item))
        if progress:
            progress(len(entries), len(printed))
    used = {
        column.number for found in checked for column in (found.values, found.indices) if column
    }
    notes = [*sheet.notes, *origin_notes(sheet, code), *_float_hint(entries)]
    notes += _integer_hint(values, printed, entries)
    if unused := [str(column) for column in sheet.columns if column.number not in used]:
        notes.append(f"not checked: {', '.join(unused)}")
    if blanks:
        notes.append(f"entries without a value: {len(blanks)}, the first at {blanks[0].place}")
    held = tuple((found.values.number, found.quantity) for found in checked)
    origin = (str(code.family), code.family.first_index, plain(code.delta))
    return TableCheck(tuple(entries), *origin, held, tuple(notes))


def _read(
    sheet: Sheet, checked: list[Checked], rows: Sequence[range] | None
) -> tuple[list[_Printed], list[Cell]]:
    """The entries row by row, and the cells that have an N but no value."""
    notation = notation_of(sheet, [cell for found in checked for cell in found.values.cells])
    height = len(checked[0].values.cells)
    supplied = [] if checked[0].indices else _supplied(sheet, rows, height)
    with_fractions = {
        quantity
        for quantity, values, _ in checked
        if any("/" in cell.text and is_number(cell.text) for cell in values.cells)
    }
    printed, blanks = [], []
    for k in range(height):
        for quantity, values, indices in checked:
            cell = values.cells[k]
            if (constant := _closed_form(cell.text)) is not None:
                numeral: Numeral | None = Numeral(cell.text)
            else:
                numeral = None if _LEFT_OUT.fullmatch(cell.text) else notation.read(cell)
            if indices and numeral is None and not is_number(indices.cells[k].text):
                continue  # a group that is shorter than its neighbours, or rows left out
            n = _index(indices.cells[k], notation) if indices else supplied[k]
            if rows is not None and (n is None or not any(n in part for part in rows)):
                continue
            if numeral is None:
                blanks.append(cell)
                continue
            is_exact = quantity in with_fractions if numeral.is_integer else numeral.denominator
            is_exact = bool(is_exact) or constant is not None
            printed.append(_Printed(cell.place, n, quantity, numeral, is_exact, constant))
    return printed, blanks


def _closed_form(text: str) -> Expr | None:
    """The constant in a cell such as π²/6 or ln 2. One with decimals may be a damaged number."""
    if is_number(text) or is_missing(text) or not _NAMES_A_CONSTANT.search(text):
        return None
    with suppress_undecided(SmoothintError):
        return None if re.search(r"\d[.,]\d|\d[eE]", text) else inputs.exact(text, "an entry")
    return None


def _supplied(sheet: Sheet, rows: Sequence[range] | None, height: int) -> list[int]:
    if rows is None:
        raise SmoothintError(
            f"{sheet.place}: no column is headed N: name it in --columns, or give the N of the "
            f"{height} rows, such as 1..{height}"
        )
    indices = list(islice(chain.from_iterable(rows), height + 1))
    if len(indices) != height:
        raise SmoothintError(f"the table has {height} rows and no column N: give as many N")
    return indices


def _index(cell: Cell, notation: NumberStyle) -> int | None:
    """N as printed: 8, 8.0, 1,000, 10^6 or 2^10, and None for infinity."""
    if is_missing(cell.text):
        raise SmoothintError(f"{cell.place}: a value has no N")
    if re.fullmatch(r"[0-9]{1,18}", cell.text):
        return int(cell.text)
    text = cell.text
    if is_number(text):  # N is whole, so the other mark can only group thousands
        text = str(notation._replace(has_thousands=True).read(cell))
    try:
        return inputs.index_or_infinity(text, "N", -limits.MAX_INDEX)
    except SmoothintError as error:
        raise SmoothintError(f"{cell.place}: {error}") from None


def _entry(values: TrueValues, item: _Printed) -> Entry:
    correct: str | None
    try:
        true = values.at(item.quantity, item.n)
        if item.constant is None:
            verdict, correct = judged(item.numeral, true, item.is_exact)
        else:
            verdict, correct = judged_exactly(str(item.numeral), item.constant, true)
    except UndecidedError:
        verdict, correct = EntryVerdict.UNDECIDED, None
    except SmoothintError as error:
        raise type(error)(f"{item.place}: {error}") from None
    return Entry(item.place, item.n, item.quantity, str(item.numeral), verdict, correct)


def _integer_hint(values: TrueValues, printed: list[_Printed], entries: list[Entry]) -> list[str]:
    """Warn if an integer passes only as a rounded value: a b-file means it exactly."""
    for item, entry in zip(printed, entries, strict=True):
        passes = entry.verdict in (EntryVerdict.RIGHT, EntryVerdict.TRUNCATED)
        is_rounded = passes and item.numeral.is_integer and not item.is_exact
        if is_rounded and is_proved_fractional(values.at(item.quantity, item.n)):
            return [f"integers were taken as rounded: the true value of {item.place} is no integer"]
    return []


def _float_hint(entries: list[Entry]) -> list[str]:
    wrong = [entry.printed for entry in entries if entry.verdict == EntryVerdict.WRONG]
    if wrong and all(is_printed_float(text) and float_tolerance(text) for text in wrong):
        return ["the wrong entries look like float64 numbers, with more digits than those hold"]
    return []
