"""Many families (α, β, γ) classified and ranked."""

import csv
import html
import io
import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.parallel import Progress, Workers, run_jobs
from smoothint_sym.printing.tables import latex_table
from smoothint_sym.verification.classification.atlas_row import COLUMNS, Row, atlas_row
from smoothint_sym.verification.classification.grid import Axis, points

_MAX_BATCH = 8
_LEAST_BATCHES = 64  # so that a small grid still reaches every worker
_SUMMARY = ("rank", "alpha", "beta", "gamma", "zero_sum", "noise_radius", "relative_radius")
_SUMMARY_ROWS = 10
_GREEK = {"alpha": "`α`", "beta": "`β`", "gamma": "`γ`"}


@with_default_settings
@dataclass(frozen=True, repr=False)
class Atlas:
    """One dict a family: the admissible ones by rank, then the others in the grid's order."""

    rows: tuple[Row, ...]
    n_max: int
    delta: str

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def to_dict(self) -> dict[str, object]:
        return {"n_max": self.n_max, "delta": self.delta, "families": list(self.rows)}

    def render(self, format: str = "text") -> str:
        """Every row as csv or json, or the best ones as text."""
        if format == "json":
            return json.dumps(self.to_dict(), indent=2) + "\n"
        if format == "csv":
            buffer = io.StringIO()
            csv.writer(buffer, lineterminator="\n").writerows(self._cells(COLUMNS, self.rows))
            return buffer.getvalue()
        if format != "text":
            raise SmoothintError(f"unknown format {quoted(format)}: use text, csv or json")
        cells = self._best()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in cells] if cells[1:] else []
        return "\n".join([*self._heading(), *[""] * bool(lines), *lines]) + "\n"

    def latex(self) -> str:
        """The best families as a table."""
        headings, *rows = self._best()
        names = [_GREEK.get(name, name.replace("_", " ")) for name in headings]
        return latex_table(names, rows)

    def _heading(self) -> list[str]:
        ranked = [row for row in self.rows if row["admissible"]]
        noted = sum(row["note"] is not None for row in self.rows)
        lines = [
            f"{len(self)} families: {len(ranked)} admissible (convergent and injective), "
            f"{noted} with an open question."
        ]
        if ranked:
            limit = ranked[0]["equal_spacing_limit"]
            lines.append(f"For N ≤ {self.n_max}, equal spacing has the relative radius {limit}.")
        return lines

    def _best(self) -> list[list[str]]:
        best = tuple(row for row in self.rows[:_SUMMARY_ROWS] if row["admissible"])
        return self._cells(_SUMMARY, best)

    @staticmethod
    def _cells(columns: tuple[str, ...], rows: tuple[Row, ...]) -> list[list[str]]:
        def cell(value: object) -> str:
            return (
                json.dumps(value)
                if isinstance(value, bool)
                else ""
                if value is None
                else str(value)
            )

        return [list(columns), *([cell(row[name]) for name in columns] for row in rows)]

    def __str__(self) -> str:
        return self.render().rstrip("\n")

    def __repr__(self) -> str:
        return f"<Atlas of {len(self)} families, N up to {self.n_max}>"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


def atlas(
    alpha: Axis = "1/2",
    beta: Axis | None = None,
    gamma: Axis = 1,
    *,
    zero_sum: bool = False,
    n_max: Number = 30,
    delta: Number = limits.DEFAULT_DELTA,
    time_limit: Number = limits.DEFAULT_ATLAS_SECONDS,
    executor: Workers = None,
    progress: Progress | None = None,
) -> Atlas:
    """Classify the families (αⁿ + β(-1)ⁿ)/n^γ on a grid, and rank them by relative noise radius.

    An axis is a number, a list, or text such as "0.1..0.9:0.1"; β is 1 unless given. With
    ``zero_sum`` it is instead the value that makes each total zero. ``time_limit`` is in seconds
    for each family. The work is done in this process, or on ``executor``, which may also be a Dask
    client. ``progress`` is called with the number of families done and the number in all.

    >>> [row["alpha"] for row in atlas(alpha="0.5, 0.2", zero_sum=True)]
    ['0.2', '0.5']
    """
    if zero_sum and beta is not None:
        raise SmoothintError("on the zero-sum surface beta follows from alpha and gamma: omit it")
    grid = points(alpha, None if zero_sum else 1 if beta is None else beta, gamma)
    last, width = inputs.index(n_max, "n_max", 2), plain(inputs.width(delta))
    seconds = float(Real.of(inputs.positive(time_limit, "the time limit")))
    rows = run_jobs(
        partial(atlas_row, n_max=last, delta=width, seconds=seconds),
        grid,
        executor,
        progress=progress,
        batch_size=min(_MAX_BATCH, 1 + len(grid) // _LEAST_BATCHES),
    )
    return Atlas(_ranked(rows), last, width)


def _ranked(rows: list[Row]) -> tuple[Row, ...]:
    def size(row: Row) -> tuple[int, float]:
        """By the printed digits; the exponent apart, as it can be beyond a float's."""
        mantissa, _, exponent = row["relative_radius"].partition("e")
        return int(exponent or 0), float(mantissa)

    best = sorted((row for row in rows if row["admissible"]), key=size, reverse=True)
    for rank, row in enumerate(best, start=1):
        row["rank"] = rank
    return (*best, *(row for row in rows if not row["admissible"]))
