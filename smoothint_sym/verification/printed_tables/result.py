"""What the check of a printed table returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.printing.markup import text_latex
from smoothint_sym.printing.tables import latex_table
from smoothint_sym.verification.printed_tables.entries import EntryVerdict

_LABELS = {"a": "a_N", "S": "S(N)", "tail": "tail(N)", "I": "I(N)"}
_FAULT_HEADINGS = ("place", "entry", "verdict", "printed", "correct")


class Entry(NamedTuple):
    """One number of the table."""

    place: str  # "line 3", or "row 3" in JSON
    N: int | None  # None in a row for infinity
    quantity: str
    printed: str
    verdict: EntryVerdict
    correct: str | None  # None if undecided


@with_default_settings
@dataclass(frozen=True, repr=False)
class TableCheck:
    """The entries of a printed table, each with its verdict. Iterating gives them in order."""

    entries: tuple[Entry, ...]
    family: str
    first_index: int
    delta: str
    columns: tuple[tuple[int, str], ...]  # the number of each checked column, and its quantity
    notes: tuple[str, ...]  # on how the file was read, and what was not checked

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)

    @property
    def counts(self) -> dict[str, int]:
        """The number of entries with each verdict."""
        return {kind.value: sum(entry.verdict == kind for entry in self) for kind in EntryVerdict}

    @property
    def verdict(self) -> EntryVerdict:
        """The worst among the entries: wrong, undecided, truncated or right."""
        worst_first = ("wrong", "undecided", "truncated", "right")
        return EntryVerdict(next(kind for kind in worst_first if self.counts[kind]))

    def to_dict(self) -> dict[str, object]:
        return {
            "verdict": self.verdict.value,
            "counts": self.counts,
            "family": self.family,
            "first_index": self.first_index,
            "delta": self.delta,
            "columns": [{"column": number, "quantity": name} for number, name in self.columns],
            "entries": [entry._asdict() | {"verdict": entry.verdict.value} for entry in self],
            "notes": list(self.notes),
        }

    def __str__(self) -> str:
        rows = [_FAULT_HEADINGS, *faults] if (faults := self._faults()) else []
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([self._subject(), *lines, self._summary()])

    def __repr__(self) -> str:
        return f"<TableCheck of {self._summary()}>"

    def latex(self) -> str:
        """What was checked, a table of the entries that are not right, and the counts."""
        table = [latex_table(_FAULT_HEADINGS, faults)] if (faults := self._faults()) else []
        return "\n\n".join([text_latex(self._subject()), *table, text_latex(self._summary())])

    def _faults(self) -> list[tuple[str, ...]]:
        return [
            (entry.place, _label(entry), entry.verdict.value, entry.printed, entry.correct or "")
            for entry in self
            if entry.verdict != EntryVerdict.RIGHT
        ]

    def _subject(self) -> str:
        numbers: dict[str, list[str]] = {}
        for number, name in self.columns:
            numbers.setdefault(name, []).append(str(number))
        held = (
            f"{_LABELS[name]} in column{'s' * (len(found) > 1)} {', '.join(found)}"
            for name, found in numbers.items()
        )
        width = f", delta = {self.delta}" * ("I" in numbers)
        start = f" from n = {self.first_index}" * (self.first_index != 1)
        return f"a_n = {self.family}{start}{width}: {'; '.join(held)}"

    def _summary(self) -> str:
        counts = ", ".join(f"{count} {kind}" for kind, count in self.counts.items() if count)
        return f"{len(self)} {'entry' if len(self) == 1 else 'entries'}: {counts}"


def _label(entry: Entry) -> str:
    return f"{entry.quantity}({'inf' if entry.N is None else entry.N})"
