"""Tables of certified values, computed block by block as they are written."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TextIO

from smoothint_sym import limits
from smoothint_sym.encoding.integral_map import IntegralMap, read_code
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.printing import plain
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric.column import Column
from smoothint_sym.numeric.rounding import Precision, precision_of
from smoothint_sym.output import table_styles
from smoothint_sym.output.table_styles import Block, Layout
from smoothint_sym.series.family import FamilyLike, require_convergent

_COLUMNS = ("N", "a", "S", "tail", "I")
_BLOCK_DIGITS = 250_000
_MAX_BLOCK_ROWS = 2048
_PREVIEW_ROWS = 60


@dataclass(frozen=True, repr=False)
class Table:
    """Rows of correctly rounded decimals. Iterating gives a tuple of texts for each row."""

    columns: tuple[str, ...]
    _code: IntegralMap
    _ranges: tuple[range, ...]
    _precision: Precision

    @property
    def row_count(self) -> int:
        return sum((part[-1] - part[0]) // part.step + 1 for part in self._ranges)

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        for block in self._blocks():
            yield from zip(*block, strict=True)

    def write(
        self, stream: TextIO, format: str = "text", progress: Callable[[int], object] | None = None
    ) -> None:
        """Write as text, csv, json, markdown, latex or html, in constant memory.

        ``progress`` is called with the number of rows in each block written.
        """
        if format not in table_styles.STYLES:
            known = ", ".join(table_styles.STYLES)
            raise SmoothintError(f"unknown format {quoted(format)}: use {known}")
        blocks = self._blocks()
        first = next(blocks)
        # Widths come from a sample, which also meets any error before a byte is written.
        layout = Layout(
            self.columns,
            self.row_count,
            [first] if len(first[0]) == self.row_count else [first, self._block(self._probes())],
            {"family": str(self._code.family), "delta": plain(self._code.delta)},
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

    def __str__(self) -> str:
        return self.render().rstrip("\n")

    def __repr__(self) -> str:
        return f"<Table of {', '.join(self.columns)}: {self.row_count} rows>"

    def _repr_html_(self) -> str:
        if self.row_count <= _PREVIEW_ROWS:
            return self.render("html")
        shown = [n for part in self._ranges[:_PREVIEW_ROWS] for n in part[:_PREVIEW_ROWS]]
        ranges = tuple(range(n, n + 1) for n in shown[:_PREVIEW_ROWS])
        preview = Table(self.columns, self._code, ranges, self._precision).render("html")
        return f"{preview}<p>The first {_PREVIEW_ROWS} of {self.row_count} rows.</p>"

    def _blocks(self) -> Iterator[Block]:
        size = max(16, min(_MAX_BLOCK_ROWS, _BLOCK_DIGITS // (self._precision.count + 1)))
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
            [f"{n}" for n in indices] if name == "N" else self._column(name).texts(indices)
            for name in self.columns
        ]

    def _column(self, name: str) -> Column:
        family, precision = self._code.family, self._precision
        if name == "I":
            return Column("S", family, precision, self._code.scale)
        return Column("a" if name == "a" else "S" if name == "S" else "tail", family, precision)


def table(
    family: FamilyLike,
    ns: str | Iterable[Number],
    digits: int | None = None,
    *,
    places: int | None = None,
    columns: str | Iterable[str] = "I",
    delta: Number = limits.DEFAULT_DELTA,
) -> Table:
    """A table over ``ns``: a range, a list, or text such as "1..30", "0..100:10" or "1,10^6".

    ``columns`` are any of a, S, tail and I. N comes first unless it is placed among them.

    >>> print(table("paper", range(1, 4), places=4, columns=["S", "I"]))
    N        S        I
    1  -0.5000  -0.2507
    2   0.1250   0.0627
    3  -0.1667  -0.0836
    """
    code = read_code(family, delta)
    names = _column_names(columns)
    if "tail" in names:
        require_convergent(code.family)
    return Table(names, code, _ranges(ns, 1 if "a" in names else 0), precision_of(digits, places))


def _column_names(columns: str | Iterable[str]) -> tuple[str, ...]:
    names = columns.replace(",", " ").split() if isinstance(columns, str) else list(columns)
    for name in names:
        if name not in _COLUMNS:
            raise SmoothintError(f"unknown column {quoted(name)}: use {', '.join(_COLUMNS)}")
    return tuple(dict.fromkeys(names if "N" in names else ["N", *names]))


def _ranges(ns: str | Iterable[Number], least: int) -> tuple[range, ...]:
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
