"""Where in a region a property holds, and the places that show it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from smoothint_sym.encoding.regions.cells import Cell
from smoothint_sym.encoding.regions.crossings import place_text
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.verification.properties import Property


@dataclass(frozen=True, eq=False)
class Witness:
    """A point of the region, or a short segment that is proved to hold one, as a cell."""

    cell: Cell
    equation: str = ""  # what singles the point out, between backticks
    facts: Mapping[Property, bool] = field(default_factory=dict)  # known there without the cell

    @property
    def point(self) -> Box | None:
        return None if self.cell.box.names else self.cell.box

    @property
    def place(self) -> str:
        return place_text(self.cell.box) + f", where {self.equation}" * bool(self.equation)


@dataclass
class Extent:
    """``answer`` is proved for the whole region. It is None if that is mixed or undecided."""

    answer: bool | None = None
    obstacle: str = ""  # why it is undecided
    witnesses: dict[bool, Witness] = field(default_factory=dict)  # of each answer that was met

    @property
    def is_mixed(self) -> bool:
        return len(self.witnesses) == 2
