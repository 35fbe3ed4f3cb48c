"""What one proof knows: its reader, the sequences and sums met so far, and the bound names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

import sympy
from sympy import Expr

from smoothint_sym.algebra import NormalForm
from smoothint_sym.language.expression import Expression
from smoothint_sym.language.node import Node
from smoothint_sym.language.recurrences.definition import Recurrence
from smoothint_sym.language.recurrences.polynomials import as_fraction
from smoothint_sym.prover.recurrences.domains import discharged, require_nonzero
from smoothint_sym.prover.recurrences.sectors import Sector
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.series.family import Family
from smoothint_sym.summation.relations import Relation, Relations, Unsupported


class SideReader(Protocol):
    """The reader of a statement's sides: a dataclass with these fields."""

    @property
    def values(self) -> Mapping[str, Expr]: ...
    @property
    def index(self) -> str | None: ...
    @property
    def family(self) -> Family: ...
    @property
    def multiples(self) -> Mapping[str, tuple[str, Expr]]: ...
    def read(self, node: Node) -> Expression: ...


class TelescopedSum(NamedTuple):
    """How a sum was summed: for each sector its term f, and the G whose difference is used."""

    node: Node
    index: sympy.Symbol
    parts: list[tuple[NormalForm, NormalForm]]
    relation: Relation | None = None  # its recurrence, if it was not summed directly


@dataclass
class Knowledge:
    """What has been found in the course of one proof."""

    reader: SideReader
    whole_names: frozenset[str] = frozenset()  # parameters that stand in an index of a sequence
    relations: Relations = field(default_factory=Relations)
    sums: dict[object, Relation] = field(default_factory=dict)
    certificates: dict[Node, TelescopedSum] = field(default_factory=dict)
    rearranged: dict[Node, Node] = field(default_factory=dict)  # double sums, in the other order
    # For each binomial with parameters in both places, those above; and all that stand below.
    above: list[set[sympy.Symbol]] = field(default_factory=list)
    below: set[sympy.Symbol] = field(default_factory=set)
    _checked: set[str] = field(default_factory=set)

    def new_name(self) -> str:
        """A name for a sum that no sequence or parameter has."""
        taken = {*self.relations.by_name, *self.reader.values, *self.reader.family.sequences}
        names = [*"TUVWXYZ", *(f"T{j}" for j in range(2, len(taken) + 3))]
        return next(name for name in names if name not in taken)

    def sequence(self, recurrence: Recurrence) -> Relation:
        self.relations.of_recurrence(recurrence)
        self.check_sequences()
        return self.relations.by_name[recurrence.name]

    def check_sequences(self) -> None:
        """Raise the start of each new sequence to where its recurrence can be applied."""
        for name, relation in list(self.relations.by_name.items()):
            if (known := relation.recurrence) is None or name in self._checked:
                continue
            self._checked.add(name)
            if relation.is_reversible:
                continue
            for tree in (*known.coefficients, known.forcing):
                is_plain = tree.symbols or as_fraction(tree)  # these were checked when read
                if not is_plain and first_exception(tree, (-1, 0, 1), known.start) is not None:
                    raise Unsupported(f"{name} does not have a value at every index")
            sector = Sector()
            *coefficients, forcing = (
                discharged(form, sector) for form in (*relation.coefficients, *relation.forcings)
            )
            require_nonzero(coefficients[-1], sector)
            start = max(relation.start, sector.start)
            self.relations.add(
                replace(relation, coefficients=coefficients, forcings=[forcing], start=start)
            )

    def reduced(self, forms: Sequence[NormalForm], sector: Sector) -> list[NormalForm]:
        """The forms through the lowest terms of each sequence, as they are in the sector."""

        def on_use(relation: Relation, index: Expr) -> None:
            if not relation.is_reversible:
                sector.require_at_least(index, relation.start)

        return [discharged(form, sector) for form in self.relations.reduced(forms, on_use)]

    def require_continuity(self) -> None:
        """binomial(x, y) jumps where x is a negative integer, unless x can move while y stays."""
        if any(symbols <= self.below for symbols in self.above):
            raise Unsupported("a binomial has the same parameters in both places")


@dataclass(frozen=True)
class Scope:
    """Where a piece of syntax is read: in a sector, with a line for each bound name."""

    knowledge: Knowledge
    sector: Sector
    bindings: Mapping[str, Expr]
    depth: int = 0  # how often the sum being read has been rearranged

    def with_name(self, name: str, line: Expr, sector: Sector | None = None) -> "Scope":
        return replace(self, sector=sector or self.sector, bindings={**self.bindings, name: line})

    def deeper(self) -> "Scope":
        return replace(self, depth=self.depth + 1)

    def moving_names(self, node: Node) -> list[str]:
        """The bound names in the syntax whose lines are not constant."""
        names = node.free_names()
        return [name for name, line in self.bindings.items() if name in names and line.free_symbols]
