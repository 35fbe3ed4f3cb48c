"""Tables of certified values, computed block by block as they are written."""

import io
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, TextIO, TypeAlias, overload

from smoothint_sym import limits
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.table_columns import COLUMNS, least_index, origin_of, typed_columns
from smoothint_sym.encoding.vocabulary import Values, read_point
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric.column import Column
from smoothint_sym.numeric.rounding import Precision, precision_of
from smoothint_sym.numeric.texts import index_texts
from smoothint_sym.output import table_styles
from smoothint_sym.output.files import format_of, replacing
from smoothint_sym.output.table_styles import Block, TableShape
from smoothint_sym.series.family import FamilyLike, require_convergent
from smoothint_sym.tabular.text import Source

if TYPE_CHECKING:
    import pandas  # type: ignore[import-untyped]

    from smoothint_sym.output.expression_column import ExpressionColumn
    from smoothint_sym.verification.printed_tables.result import TableCheck

Rows: TypeAlias = str | Iterable[Number]

_BLOCK_DIGITS = 500_000
_MAX_BLOCK_ROWS = 8192
_PREVIEW_ROWS = 60
_EXPRESSION_ROWS = 256  # in a block, as each is certified on its own
_FLOAT_EXPONENTS = range(-307, 308)
_HEADINGS = {"N": "N", "a": "a_N", "S": "S(N)", "tail": r"\sum_{n>N} a_n", "I": "I(N)"}


@with_default_settings
@dataclass(frozen=True, repr=False)
class Table:
    """Rows of correctly rounded decimals. Iterating gives a tuple of texts for each row.

    ``pandas.DataFrame(table)`` has the same cells, and ``to_pandas`` has them as numbers.
    """

    columns: tuple[str, ...]
    _code: IntegralMap
    _ranges: tuple[range, ...]
    _precision: Precision
    _values: Values = ()  # of names that only the columns have

    @property
    def row_count(self) -> int:
        return sum((part[-1] - part[0]) // part.step + 1 for part in self._ranges)

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        for block in self._blocks():
            yield from map(_row_type(self.columns), zip(*block, strict=True))

    def write(
        self,
        stream: TextIO | str | os.PathLike[str],
        format: str | None = None,
        progress: Callable[[int], object] | None = None,
    ) -> None:
        """Write to a path or an open file as text, csv, json, markdown, latex or html.

        Without ``format``, the ending of a path chooses it, and otherwise it is text. A path is
        replaced only when the table is complete. ``progress`` is called with the number of rows in
        each block written.
        """
        if not isinstance(stream, str | os.PathLike):
            self._write(stream, format or "text", progress)
            return
        format = format or format_of(Path(stream), table_styles.STYLES) or "text"
        with (
            replacing(Path(stream)) as draft,
            open(draft, "w", encoding="utf-8", newline="") as file,
        ):
            self._write(file, format, progress)

    def _write(self, stream: TextIO, format: str, progress: Callable[[int], object] | None) -> None:
        if format not in table_styles.STYLES:
            known = ", ".join(table_styles.STYLES)
            raise SmoothintError(f"unknown format {quoted(format)}: use {known}")
        blocks = self._blocks()
        first = next(blocks)
        # Widths come from a sample, which also meets any error before a byte is written.
        layout = TableShape(
            self.columns,
            tuple(_HEADINGS.get(name) or self._expression(name).latex for name in self.columns),
            self.row_count,
            [first] if len(first[0]) == self.row_count else [first, self._block(self._probes())],
            origin_of(self._code),
        )

        def reported() -> Iterator[Block]:
            block: Block | None = first
            while block is not None:
                yield block
                if progress:
                    progress(len(block[0]))
                block = next(blocks, None)

        stream.writelines(table_styles.STYLES[format](layout, reported()))

    def render(self, format: str = "text") -> str:
        """What ``write`` writes, as a string."""
        buffer = io.StringIO()
        self.write(buffer, format)
        return buffer.getvalue()

    def latex(self) -> str:
        """A tabular or longtable. Its first line names the packages that it needs."""
        return self.render("latex")

    def to_pandas(self) -> "pandas.DataFrame":
        """A data frame with N as integers and the other columns as floats.

        A column with a value outside the range of floats holds ``Decimal`` numbers instead.
        """
        try:
            import pandas
        except ImportError:
            raise SmoothintError("to_pandas needs pandas: pip install pandas") from None
        cells = zip(self.columns, zip(*self, strict=True), strict=True)
        return pandas.DataFrame({name: _numbers(name, texts) for name, texts in cells})

    def __str__(self) -> str:
        return self.render().rstrip("\n")

    def __repr__(self) -> str:
        return f"<Table of {', '.join(self.columns)}: {self.row_count} rows>"

    def _repr_html_(self) -> str:
        if self.row_count <= _PREVIEW_ROWS:
            return self.render("html")
        shown = [n for part in self._ranges[:_PREVIEW_ROWS] for n in part[:_PREVIEW_ROWS]]
        ranges = tuple(range(n, n + 1) for n in shown[:_PREVIEW_ROWS])
        preview = replace(self, _ranges=ranges).render("html")
        return f"{preview}<p>The first {_PREVIEW_ROWS} of {self.row_count} rows.</p>"

    def _blocks(self) -> Iterator[Block]:
        size = max(16, min(_MAX_BLOCK_ROWS, _BLOCK_DIGITS // (self._precision.count + 1)))
        if not set(self.columns) <= set(COLUMNS):
            size = min(size, _EXPRESSION_ROWS)
        for part in self._ranges:
            while part:
                yield self._block(part[:size])
                part = part[size:]

    def _probes(self) -> list[int]:
        """Indices of both parities, spread over each range on a logarithmic scale."""
        probes: set[int] = set()
        for part in self._ranges:
            reach = ((part[-1] - part[0]) // part.step + 1).bit_length()
            for exponent in range(10, reach, max(2, reach // 16)):
                probes.update(part[2**exponent : 2**exponent + 2])
            probes.update(part[:2], part[-2:])
        return sorted(probes)

    def _block(self, indices: Sequence[int]) -> Block:
        return [
            index_texts(indices) if name == "N" else self._column(name).texts(indices)
            for name in self.columns
        ]

    def _column(self, name: str) -> "Column | ExpressionColumn":
        family, precision = self._code.family, self._precision
        if name not in COLUMNS:
            return self._expression(name)
        if name == "I":
            return Column("S", family, precision, self._code.scale)
        return Column("a" if name == "a" else "S" if name == "S" else "tail", family, precision)

    def _expression(self, name: str) -> "ExpressionColumn":
        from smoothint_sym.output.expression_column import read_column

        first = min(min(part[0], part[-1]) for part in self._ranges)
        return read_column(name, self._code, self._values, first, self._precision)


def _numbers(name: str, texts: Sequence[str]) -> Sequence[int | float | Decimal]:
    if name == "N":
        return [int(text) for text in texts]
    decimals = [Decimal(text) for text in texts]
    fit = all(not number or number.adjusted() in _FLOAT_EXPONENTS for number in decimals)
    return [float(number) for number in decimals] if fit else decimals


@cache
def _row_type(columns: tuple[str, ...]) -> type[tuple[str, ...]]:
    class Row(tuple[str, ...]):
        """A tuple that prints and pickles as a plain one. pandas reads its ``_fields``."""

        __slots__ = ()
        _fields = columns

        def __reduce__(self) -> tuple[object, ...]:
            return tuple, (tuple(self),)

    return Row


@overload
def table(
    family: FamilyLike,
    ns: Rows,
    digits: int | None = None,
    *,
    places: int | None = None,
    columns: str | Iterable[str] | None = None,
    delta: Number = ...,
) -> Table: ...


@overload
def table(
    family: FamilyLike,
    ns: Rows | None = None,
    *,
    columns: str | Iterable[str] | None = None,
    delta: Number = ...,
    against: Source,
    decimal: str | None = None,
    header: bool = False,
    progress: Callable[[int, int], object] | None = None,
) -> "TableCheck": ...


def table(
    family: FamilyLike,
    ns: Rows | None = None,
    digits: int | None = None,
    *,
    places: int | None = None,
    columns: str | Iterable[str] | None = None,
    delta: Number = limits.DEFAULT_DELTA,
    against: Source | None = None,
    decimal: str | None = None,
    header: bool = False,
    progress: Callable[[int, int], object] | None = None,
) -> "Table | TableCheck":
    """A table over ``ns``: a range, a list, or text such as "1..30", "0..100:10" or "1,10^6".

    ``columns`` are any of a, S, tail and I (the default), or expressions in N such as
    "N*abs(S(N))". N comes first unless it is among them.

    >>> print(table("paper", range(1, 4), places=4, columns=["S", "I"]))
    N        S        I
    1  -0.5000  -0.2507
    2   0.1250   0.0627
    3  -0.1667  -0.0836

    With ``against``, a path or an open file, the table printed there is checked instead, to the
    digits that each entry shows. ``columns`` then says what the file's columns hold, where their
    headings do not. ``decimal`` ("point" or "comma") and ``header`` settle how the file is read,
    and ``progress`` is called with the number of entries done and of all.

    >>> table("1/n", against=io.StringIO("1 1\\n2 3/2\\n3 1.84"), columns="N,S")
    <TableCheck of 3 entries: 2 right, 1 wrong>
    """
    code, values = read_point(family, delta)
    if against is not None:
        from smoothint_sym.verification.printed_tables.check import check_table

        if digits is not None or places is not None:
            raise SmoothintError("each entry is checked to the digits it shows: give no precision")
        rows = None if ns is None else _ranges(ns, least_index(code.family, "S"))
        return check_table(code, against, columns, rows, decimal, header, progress)
    if decimal or header or progress:
        raise SmoothintError("decimal, header and progress need a file to check against")
    names = typed_columns("I" if columns is None else columns)
    if "tail" in names:
        require_convergent(code.family)
    ranges = _ranges(ns, least_index(code.family, "a" if "a" in names else "S"))
    ordered = dict.fromkeys(names if "N" in names else ["N", *names])
    found = Table(tuple(ordered), code, ranges, precision_of(digits, places), values)
    used = [found._expression(name).syntax for name in ordered if name not in COLUMNS]
    if unused := set(dict(values)).difference(*(tree.free_names() for tree in used)):
        raise SmoothintError(f"neither the family nor a column has the name {quoted(min(unused))}")
    return found


def _ranges(ns: Rows | None, least: int) -> tuple[range, ...]:
    if isinstance(ns, str):
        ranges = [_typed_range(part, least) for part in inputs.comma_separated(ns)]
    elif isinstance(ns, range):
        for end in (*ns[:1], *ns[-1:]):
            inputs.index(end, "N", least)
        ranges = [ns] if ns else []
    elif isinstance(ns, Iterable):
        ranges = [range(n, n + 1) for n in (inputs.index(value, "N", least) for value in ns)]
    else:
        raise SmoothintError("the rows are a range, a list of N, or text such as '1..30'")
    if not ranges:
        raise SmoothintError("the table has no rows")
    return tuple(ranges)


def _typed_range(text: str, least: int) -> range:
    low, high, step = inputs.range_parts(text)
    first, last = inputs.index(low, "N", least), inputs.index(high, "N", least)
    if last < first:
        raise SmoothintError(f"the range {quoted(text)} ends before it starts")
    return range(first, last + 1, inputs.index(step, "the step", 1))
