"""A table as read: columns of text, each cell with its place in the file."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from smoothint_sym.errors import quoted

_SUMMARY = re.compile(
    r"(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|mean|average|avg|median|std|stdev|min|max|count"
    r"|Σ|\\sum|\\Sigma)\b(?: ?\(.*\)| of .*| all)?[.:]?",
    re.IGNORECASE,
)


class Hints(NamedTuple):
    """What the caller knows of a file before it is read."""

    headings: frozenset[str]  # as ``heading_key`` writes them
    decimal_mark: str | None
    has_header: bool


class Row(NamedTuple):
    """The texts of one row of a file, with its line number."""

    line: int
    cells: list[str]


class Cell(NamedTuple):
    """The text of one cell, with words that say where it stands."""

    place: str  # "line 3", or "row 3" in JSON
    text: str


class Column(NamedTuple):
    """One column of a table, with its heading."""

    number: int  # from 1
    heading: str  # empty if it has none
    cells: list[Cell]

    @property
    def may_count_rows(self) -> bool:
        """Whether it is headed i and holds only whole numbers, so that it is an index and not I."""
        return self.heading == "i" and all(
            cell.text.isdecimal() for cell in self.cells if cell.text
        )

    def __str__(self) -> str:
        return f"column {self.number}" + (f" ({quoted(self.heading, 30)})" if self.heading else "")


@dataclass(frozen=True)
class Sheet:
    """Columns of equal length. Those with nothing in them, and pandas' row labels, are left out."""

    columns: list[Column]
    place: str  # of the header, or of the first row if there is none
    declared_mark: str | None  # the decimal mark, if the caller or the format gives it
    usual_mark: str = "."  # the one that goes with the file's separator
    notes: list[str] = field(default_factory=list)  # on what was not taken as data
    about: dict[str, str] = field(default_factory=dict)  # what JSON holds beside the rows
    row_labels: Column | None = None

    @property
    def choices(self) -> str:
        """The columns, for a message that asks for one."""
        return ", ".join(
            quoted(heading, 30) if heading else str(number) for number, heading, _ in self.columns
        )

    def without_summary_rows(self) -> "Sheet":
        """The table without the rows labelled Total, Mean and so on, and a note on each."""
        labels = self.columns[0].cells if len(self.columns) > 1 else []
        left_out = {k: cell for k, cell in enumerate(labels) if _SUMMARY.fullmatch(cell.text)}
        last_texts = [
            cell for *_, cells in self.columns for cell in cells[-1:] if cell.text[:1].isalpha()
        ]
        if labels and len(last_texts) == 1 and _SUMMARY.fullmatch(last_texts[0].text):
            left_out[len(labels) - 1] = last_texts[0]  # in the last row it may stand in any column
        if len(left_out) in (0, len(labels)):
            return self

        def kept(column: Column) -> Column:
            cells = [cell for k, cell in enumerate(column.cells) if k not in left_out]
            return column._replace(cells=cells)

        notes = [
            f"{place} was skipped as a summary of other rows: {quoted(text)}"
            for place, text in left_out.values()
        ]
        return replace(
            self,
            columns=list(map(kept, self.columns)),
            row_labels=self.row_labels and kept(self.row_labels),
            notes=[*self.notes, *notes],
        )


def heading_key(heading: str) -> str:
    """A heading without the case and the spaces in which its spellings differ."""
    return "".join(heading.split()).casefold()
